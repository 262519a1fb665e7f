// Loading ramps through DXGI, Direct3D 9 and GDI.
//
// A game needs only the `color-core` library for this header and for curve.hpp, table.hpp and adjust.hpp.
// It is free of lcms2, Eigen and OpenEXR, and links gdi32, user32 and mscms. Every function that loads throws
// Error on a remote desktop, and for an adapter without gamma control.
#pragma once

#include <windows.h>

#include <cstdint>
#include <filesystem>
#include <memory>

#include "color/adjust.hpp"
#include "color/formats.hpp"
#include "color/loader.hpp"
#include "color/read.hpp"
#include "color/run.hpp"

struct IDirect3DDevice9;
struct IDXGIOutput;
struct IDXGISwapChain;

namespace color::windows {

// Throws Error where the monitor is no longer connected.
COLOR_API HMONITOR handle_of(const Monitor& monitor);

// The vcgt or MS00 of the profile that is installed for a monitor. Otherwise the identity, with a warning
// that says why: Windows itself applies MHC2 tables, and the profile under HDR and automatic colour
// management. Put a brightness slider on top of it with adjust().
COLOR_API Ramp installed_calibration(HMONITOR monitor, FindingSink findings = {});
// The ramp in a profile, a .cal, or a gdi, dxgi, csv or json table.
COLOR_API Ramp read_ramp(const std::filesystem::path& path, const ReadOptions& options = {},
                         FindingSink findings = {});
// read_ramp(), keeping the signal and any matrix, for adjusted() and prepare_for_monitor().
COLOR_API Calibration read_calibration(const std::filesystem::path& path, const ReadOptions& options = {},
                                       FindingSink findings = {});
// Writes one of those tables, or a .cal, by the path's extension.
COLOR_API void write_ramp(const std::filesystem::path& path, const GdiRamp& ramp);

// GDI: the ramp stays after the program ends. Windows may claim success for a ramp that it dropped, so the
// ramp is read back, and tried once more. Throws Error while HDR is on, where the others only warn.
COLOR_API void load_ramp(HMONITOR monitor, const GdiRamp& ramp, FindingSink findings = {});
COLOR_API GdiRamp loaded_ramp(HMONITOR monitor);

// Direct3D 9, in full screen. Call it again after each Reset.
COLOR_API void load_ramp(IDirect3DDevice9& device, const Ramp& ramp, FindingSink findings = {});

// DXGI, in full screen. The capabilities differ by monitor and by mode, so loading asks for them each time.
COLOR_API Capabilities capabilities_of(IDXGIOutput& output);
COLOR_API void load_ramp(IDXGIOutput& output, const Ramp& ramp, FindingSink findings = {});

// Puts a game's slider in one place. In exclusive full screen that is the monitor's table, on top of the
// calibration. In a window, and in HDR mode, the desktop keeps the calibration, and the slider is in
// shader_curve(). On leaving full screen, and at its end, it restores the ramp that it found. The swap chain
// must outlive it.
class COLOR_API FullScreenGamma {
 public:
  FullScreenGamma(IDXGISwapChain& swap_chain, Ramp ramp);
  ~FullScreenGamma();
  FullScreenGamma(const FullScreenGamma&) = delete;
  FullScreenGamma& operator=(const FullScreenGamma&) = delete;

  // Takes effect at the next update(). The ramp follows full screen to another monitor, with a warning. It
  // may hold a calibration, so it never goes to the shader.
  void set_ramp(Ramp ramp);
  // In place of a ramp: these on top of the installed calibration of whichever monitor it is on.
  void set_adjustments(const Adjustments& adjustments);
  // Call it once a frame, before drawing. It loads on entering full screen and on a change of mode, monitor
  // or ramp, and returns whether the ramp is in the table. A failure is thrown once, leaves the slider to the
  // shader, and is tried again at the next change.
  bool update(FindingSink findings = {});

  // Whether the adjustments are the shader's to apply, since the last update().
  [[nodiscard]] bool uses_shader() const;
  // For the game's last pass: the adjustments alone where uses_shader(), and otherwise the identity.
  [[nodiscard]] const Ramp& shader_curve() const;
  // Starts at 1, and rises whenever shader_curve() changes, so that a game knows when to fill its texture.
  [[nodiscard]] std::uint64_t shader_revision() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace color::windows
