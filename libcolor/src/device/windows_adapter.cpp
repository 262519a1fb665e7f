// What a game calls: GDI on top of the loader, and Direct3D 9 and DXGI in its own full screen.
#include "color/windows.hpp"

#include <d3d9.h>
#include <dxgi.h>
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/errors.hpp"
#include "device/installed.hpp"
#include "device/read_back.hpp"
#include "device/windows_monitor.hpp"
#include "output/rules.hpp"

namespace color::windows {
namespace {

using detail::no_gamma_control;
using detail::require_local_session;

void require_success(HRESULT result, const char* call) {
  if (SUCCEEDED(result)) return;
  if (result == DXGI_ERROR_UNSUPPORTED || result == E_NOTIMPL) throw no_gamma_control(call);
  throw Error(fmt::format("the call failed with 0x{:08X}", static_cast<std::uint32_t>(result)),
              "Enter full screen first", call);
}

// A game's own ramp is loaded in any mode, since full screen may take the monitor out of it.
void warn_of_mode(HMONITOR handle, FindingSink findings) {
  if (!findings) return;
  for (const detail::Attached& each : detail::attached_monitors()) {
    if (each.handle == handle) detail::warn_of_mode(each.monitor, findings);
  }
}

}  // namespace

HMONITOR handle_of(const Monitor& monitor) { return detail::find_attached(monitor).handle; }

GdiRamp loaded_ramp(HMONITOR monitor) {
  const detail::Words words = detail::open_system({})->read(detail::find_attached(monitor).monitor);
  GdiRamp ramp{};
  for (std::size_t c = 0; c < 3; ++c) std::ranges::copy(words[c], ramp[c].begin());
  return ramp;
}

void load_ramp(HMONITOR monitor, const GdiRamp& ramp, FindingSink findings) {
  const Ramp curves{detail::curve_of_words(ramp[0]), detail::curve_of_words(ramp[1]),
                    detail::curve_of_words(ramp[2])};
  Loader().load(detail::find_attached(monitor).monitor, curves, OnLimit::kIgnore, findings);
}

Ramp installed_calibration(HMONITOR monitor, FindingSink findings) {
  return detail::calibration_for_game(detail::find_attached(monitor).monitor.name, findings).ramp;
}

void load_ramp(IDirect3DDevice9& device, const Ramp& ramp, FindingSink findings) {
  require_local_session();
  D3DCAPS9 capabilities{};
  require_success(device.GetDeviceCaps(&capabilities), "GetDeviceCaps");
  if ((capabilities.Caps2 & D3DCAPS2_FULLSCREENGAMMA) == 0) throw no_gamma_control("SetGammaRamp");
  const auto words = std::bit_cast<D3DGAMMARAMP>(make_gdi_ramp(ramp, OnLimit::kIgnore, findings));
  device.SetGammaRamp(0, D3DSGR_NO_CALIBRATION, &words);
  if (IDirect3D9* direct3d = nullptr; SUCCEEDED(device.GetDirect3D(&direct3d))) {
    warn_of_mode(direct3d->GetAdapterMonitor(capabilities.AdapterOrdinal), findings);
    direct3d->Release();
  }
}

Capabilities capabilities_of(IDXGIOutput& output) {
  require_local_session();
  DXGI_GAMMA_CONTROL_CAPABILITIES reported{};
  require_success(output.GetGammaControlCapabilities(&reported), "GetGammaControlCapabilities");
  if (reported.NumGammaControlPoints < 2) throw no_gamma_control("GetGammaControlCapabilities");
  detail::require_dxgi_points(reported.NumGammaControlPoints);
  const float* positions = std::data(reported.ControlPointPositions);
  return {.grid = Grid({positions, positions + reported.NumGammaControlPoints}),
          .min = reported.MinConvertedValue,
          .max = reported.MaxConvertedValue,
          .scale_and_offset = reported.ScaleAndOffsetSupported != FALSE};
}

void load_ramp(IDXGIOutput& output, const Ramp& ramp, FindingSink findings) {
  const auto control = std::bit_cast<DXGI_GAMMA_CONTROL>(
      detail::to_dxgi_control(make_table(ramp, capabilities_of(output), findings)));
  if (FAILED(output.SetGammaControl(&control)))
    require_success(output.SetGammaControl(&control), "SetGammaControl");
  if (DXGI_OUTPUT_DESC screen{}; SUCCEEDED(output.GetDesc(&screen))) warn_of_mode(screen.Monitor, findings);
}

}  // namespace color::windows
