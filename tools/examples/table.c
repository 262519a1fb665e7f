/* A game's brightness slider on top of the player's calibration, through the C interface.
 *
 *   table PROFILE GAMMA [OUTPUT.gdi]
 *
 * PROFILE is a file, or `installed` for the primary monitor's. It prints five points of the table, and writes
 * the ramp that SetDeviceGammaRamp would take. On Windows, load_with_dxgi() shows the same for a game that
 * has a DXGI output. */
#include <color/color.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Says what the last call had to say, and whether it worked. */
static int worked(color_status status) {
  fputs(color_warnings(), stderr);
  if (status != COLOR_OK) fprintf(stderr, "error %d: %s\n", (int)status, color_error_message());
  return status == COLOR_OK;
}

#ifdef _WIN32
#include <dxgi.h>

/* Loads the monitor's calibration, with a slider on top, into an output that is in exclusive full screen. */
int load_with_dxgi(IDXGIOutput* output, const color_calibration* calibration,
                   const color_adjustments* slider) {
  DXGI_GAMMA_CONTROL_CAPABILITIES capabilities;
  DXGI_GAMMA_CONTROL control;
  color_calibration* adjusted = NULL;
  const int filled = SUCCEEDED(output->lpVtbl->GetGammaControlCapabilities(output, &capabilities)) &&
                     worked(color_adjust(calibration, slider, &adjusted)) &&
                     worked(color_fill_dxgi(adjusted, &capabilities, &control));
  color_free(adjusted);
  return filled && SUCCEEDED(output->lpVtbl->SetGammaControl(output, &control));
}
#endif

static int print_points(const color_calibration* calibration) {
  const float positions[5] = {0, 0.125F, 0.25F, 0.5F, 1};
  float rgb[5][3];
  if (!worked(color_fill_floats(calibration, positions, 5, &rgb[0][0]))) return 0;
  for (int i = 0; i < 5; ++i) printf("%.3f %.6f %.6f %.6f\n", positions[i], rgb[i][0], rgb[i][1], rgb[i][2]);
  return 1;
}

static int write_gdi(const color_calibration* calibration, const char* path) {
  uint16_t ramp[3 * 256];
  if (!worked(color_fill_gdi(calibration, ramp))) return 0;
  FILE* file = fopen(path, "wb");
  const int written = file != NULL && fwrite(ramp, sizeof ramp, 1, file) == 1;
  if (file != NULL && fclose(file) == 0 && written) return 1;
  perror(path);
  return 0;
}

int main(int count, char** arguments) {
  if (count < 3) {
    fprintf(stderr, "usage: table PROFILE|installed GAMMA [OUTPUT.gdi] (libcolor %s)\n", color_version());
    return 2;
  }
  color_adjustments slider = COLOR_NO_ADJUSTMENTS;
  slider.gamma = strtod(arguments[2], NULL);

  color_calibration* calibration = NULL;
  color_calibration* adjusted = NULL;
  const int done =
      worked(strcmp(arguments[1], "installed") == 0 ? color_read_installed(NULL, &calibration)
                                                    : color_read_file(arguments[1], &calibration)) &&
      worked(color_adjust(calibration, &slider, &adjusted)) && print_points(adjusted) &&
      (count < 4 || write_gdi(adjusted, arguments[3]));
  color_free(adjusted);
  color_free(calibration);
  return done ? 0 : 1;
}
