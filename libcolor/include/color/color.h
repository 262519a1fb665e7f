/* libcolor for C99, and for engines and languages that call C: from a monitor's calibration to its gamma
 * table.
 *
 * No exception crosses these functions. Those that return a color_status leave a message for the calling
 * thread, and write to their outputs only on success. A calibration never changes, so threads may share one.
 */
#ifndef COLOR_COLOR_H
#define COLOR_COLOR_H

#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && (defined(COLOR_BUILDING_DLL) || defined(COLOR_BUILDING_C_DLL))
#define COLOR_C_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define COLOR_C_API __attribute__((visibility("default")))
#else
#define COLOR_C_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming) */
typedef enum color_status {
  COLOR_OK = 0,
  COLOR_BAD_ARGUMENT = 1, /* a null pointer, or a number out of range */
  COLOR_BAD_INPUT = 2,    /* a file or a desktop that cannot be read, or a file of another kind */
  COLOR_REFUSED = 3,      /* the output would not take this ramp, or would show it wrongly */
  COLOR_OUT_OF_MEMORY = 4,
  COLOR_INTERNAL_ERROR = 5
} color_status;

/* Three curves, and the signal that they are for. */
typedef struct color_calibration color_calibration;

/* Adjustments act before the calibration, so greys stay grey. Start from color_no_adjustments(), or in C
 * from COLOR_NO_ADJUSTMENTS. */
typedef struct color_adjustments {
  size_t size;        /* of this struct, so that a later release can add to it */
  double gamma;       /* x^(1 / gamma), so above 1 is brighter. 0.1..10 */
  double contrast;    /* about mid-grey. 0..10 */
  double brightness;  /* a factor. 0..10 */
  double gain[3];     /* a further factor for red, green and blue */
  double temperature; /* a night light, in kelvin. 1000..25000 */
  int invert;
  int video_levels; /* squeezes the result into 16..235 of 255 */
} color_adjustments;
#define COLOR_NO_ADJUSTMENTS \
  { sizeof(color_adjustments), 1, 1, 1, {1, 1, 1}, 6500, 0, 0 }

/* From <dxgi.h>. */
struct DXGI_GAMMA_CONTROL;
struct DXGI_GAMMA_CONTROL_CAPABILITIES;
/* NOLINTEND(readability-identifier-naming) */

/* Such as "0.3.0". */
COLOR_C_API const char* color_version(void);

/* Of this thread's last call that returned a color_status: why it failed and what to do, and its warnings,
 * one a line. Each is UTF-8, is empty where there is nothing to say, and lasts until the thread's next such
 * call. */
COLOR_C_API const char* color_error_message(void);
COLOR_C_API const char* color_warnings(void);

/* From an ICC profile, a .cal, or a csv, json, dxgi or gdi table. A profile without a calibration gives the
 * identity, with a warning. MHC2 tables come with a warning too, since Windows applies them itself. The path
 * is UTF-8. */
COLOR_C_API color_status color_read_file(const char* path, color_calibration** calibration);
COLOR_C_API color_status color_read_bytes(const void* bytes, size_t size, color_calibration** calibration);
/* What belongs in a monitor's gamma table: the vcgt or MS00 of its installed profile. Otherwise the identity,
 * with a warning that says why. `monitor` is a name such as \\.\DISPLAY1 or HDMI-1, or null for the primary
 * monitor. On Linux this needs the whole library, and fails in the core. */
COLOR_C_API color_status color_read_installed(const char* monitor, color_calibration** calibration);
/* Sets every field to its neutral value. `size` is that of the caller's struct. */
COLOR_C_API color_status color_no_adjustments(color_adjustments* adjustments, size_t size);
/* A new calibration, with the adjustments on top of `base`. A null `base` is a monitor without one. */
COLOR_C_API color_status color_adjust(const color_calibration* base, const color_adjustments* adjustments,
                                      color_calibration** adjusted);
/* Null is allowed. */
COLOR_C_API void color_free(color_calibration* calibration);

/* Whether the calibration is for HDR mode's PQ signal, which color_fill_dxgi and color_fill_gdi refuse. */
COLOR_C_API int color_is_for_hdr(const color_calibration* calibration);

/* For IDXGIOutput::SetGammaControl, given what GetGammaControlCapabilities reported. */
COLOR_C_API color_status color_fill_dxgi(const color_calibration* calibration,
                                         const struct DXGI_GAMMA_CONTROL_CAPABILITIES* capabilities,
                                         struct DXGI_GAMMA_CONTROL* control);
/* For SetDeviceGammaRamp and Direct3D 9: 256 words of red, then green, then blue, where 65535 is 1. A ramp
 * past GDI's limit, 32768 from the identity, is refused. */
COLOR_C_API color_status color_fill_gdi(const color_calibration* calibration, uint16_t ramp[3 * 256]);
/* Red, green and blue for each of `count` rising positions, so 3 * count floats. Null positions are evenly
 * spaced over 0..1. */
COLOR_C_API color_status color_fill_floats(const color_calibration* calibration, const float* positions,
                                           size_t count, float* rgb);

#ifdef __cplusplus
}
#endif

#endif
