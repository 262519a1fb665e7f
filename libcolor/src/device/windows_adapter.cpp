// GDI, Direct3D 9 and DXGI.
#include "color/windows.hpp"

#include <d3d9.h>
#include <dxgi.h>
#include <fmt/core.h>

#include <bit>
#include <optional>

#include "device/read_back.hpp"
#include "device/windows_monitor.hpp"
#include "output/rules.hpp"

namespace color::windows {
namespace {

using detail::MonitorContext;

void require_local_session() {
  if (GetSystemMetrics(SM_REMOTESESSION) == 0) return;
  throw Error("a remote desktop has no gamma table",
              "Load the ramp at the computer itself, or apply it in a shader");
}

Error no_gamma_control(std::string place) {
  return {"the adapter has no gamma control", "Install its maker's driver, or apply the ramp in a shader",
          std::move(place)};
}

void require_success(HRESULT result, const char* call) {
  if (SUCCEEDED(result)) return;
  if (result == DXGI_ERROR_UNSUPPORTED || result == E_NOTIMPL) throw no_gamma_control(call);
  throw Error(fmt::format("the call failed with 0x{:08X}", static_cast<std::uint32_t>(result)),
              "Enter full screen first", call);
}

GdiRamp read_gdi(const MonitorContext& context) {
  GdiRamp words{};
  if (GetDeviceGammaRamp(context.get(), words.data()) == 0) throw no_gamma_control(context.name());
  return words;
}

struct Release {
  void operator()(IUnknown* object) const { object->Release(); }
};
using OutputPointer = std::unique_ptr<IDXGIOutput, Release>;

// Null outside full screen.
OutputPointer full_screen_output(IDXGISwapChain& swap_chain) {
  BOOL full_screen = FALSE;
  IDXGIOutput* target = nullptr;
  const HRESULT result = swap_chain.GetFullscreenState(&full_screen, &target);
  OutputPointer output(SUCCEEDED(result) ? target : nullptr);
  return full_screen != FALSE ? std::move(output) : nullptr;
}

// A change in any of these may have changed the capabilities, or dropped the ramp.
struct Mode {
  Mode(IDXGISwapChain& swap_chain, IDXGIOutput& output) {
    DXGI_SWAP_CHAIN_DESC chain{};
    DXGI_OUTPUT_DESC screen{};
    swap_chain.GetDesc(&chain);
    output.GetDesc(&screen);
    const DXGI_MODE_DESC& buffer = chain.BufferDesc;
    const RECT& desktop = screen.DesktopCoordinates;
    monitor = screen.Monitor;
    numbers = {buffer.Width,
               buffer.Height,
               buffer.RefreshRate.Numerator,
               buffer.RefreshRate.Denominator,
               buffer.Format,
               desktop.right - desktop.left,
               desktop.bottom - desktop.top};
  }
  bool operator==(const Mode&) const = default;

  HMONITOR monitor;
  std::array<std::int64_t, 7> numbers;
};

}  // namespace

GdiRamp loaded_ramp(HMONITOR monitor) {
  require_local_session();
  return read_gdi(MonitorContext(monitor));
}

void load_ramp(HMONITOR monitor, const GdiRamp& ramp, Warnings* warnings) {
  require_local_session();
  const MonitorContext context(monitor);
  GdiRamp words = ramp;  // the API takes no const
  detail::load_and_read_back(
      ramp, [&] { SetDeviceGammaRamp(context.get(), words.data()); }, [&] { return read_gdi(context); },
      context.name(), "Turn HDR off, close other calibration loaders, or use a milder ramp", warnings);
}

void load_ramp(IDirect3DDevice9& device, const Ramp& ramp, Warnings* warnings) {
  require_local_session();
  D3DCAPS9 capabilities{};
  require_success(device.GetDeviceCaps(&capabilities), "GetDeviceCaps");
  if ((capabilities.Caps2 & D3DCAPS2_FULLSCREENGAMMA) == 0) throw no_gamma_control("SetGammaRamp");
  const auto words = std::bit_cast<D3DGAMMARAMP>(make_gdi_ramp(ramp, OnLimit::kIgnore, warnings));
  device.SetGammaRamp(0, D3DSGR_NO_CALIBRATION, &words);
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

void load_ramp(IDXGIOutput& output, const Ramp& ramp, Warnings* warnings) {
  const auto control = std::bit_cast<DXGI_GAMMA_CONTROL>(
      detail::to_dxgi_control(make_table(ramp, capabilities_of(output), warnings)));
  if (FAILED(output.SetGammaControl(&control)))
    require_success(output.SetGammaControl(&control), "SetGammaControl");
}

struct FullScreenGamma::State {
  IDXGISwapChain& swap_chain;
  Ramp ramp;
  std::optional<Mode> tried{};
  bool loaded = false;
  // DXGI's table is write-only, but GDI drives the same one and can read it.
  HMONITOR monitor = nullptr;
  std::optional<GdiRamp> found{};

  void restore() noexcept {
    try {
      const OutputPointer output = loaded ? full_screen_output(swap_chain) : nullptr;
      if (output && Mode(swap_chain, *output).monitor == monitor)
        load_ramp(*output, found ? to_ramp(*found) : Ramp{});
      if (found && loaded_ramp(monitor) != *found) load_ramp(monitor, *found);
    } catch (const std::exception&) {
      // The monitor is gone, and Windows restores its ramp on leaving full screen in any case.
    }
  }

  void move_to(HMONITOR next) {
    restore();
    monitor = next;
    try {
      found = loaded_ramp(next);
    } catch (const Error&) {
      found.reset();
    }
  }
};

FullScreenGamma::FullScreenGamma(IDXGISwapChain& swap_chain, Ramp ramp)
    : state_(new State{swap_chain, std::move(ramp)}) {}

FullScreenGamma::~FullScreenGamma() { state_->restore(); }

void FullScreenGamma::set_ramp(Ramp ramp) {
  state_->ramp = std::move(ramp);
  state_->tried.reset();
}

bool FullScreenGamma::update(Warnings* warnings) {
  State& state = *state_;
  const OutputPointer output = full_screen_output(state.swap_chain);
  const std::optional<Mode> mode = output ? std::optional(Mode(state.swap_chain, *output)) : std::nullopt;
  if (mode && mode == state.tried) return state.loaded;
  state.tried = mode;
  state.loaded = false;
  if (!mode) return false;
  if (mode->monitor != state.monitor) state.move_to(mode->monitor);
  load_ramp(*output, state.ramp, warnings);
  state.loaded = true;
  return true;
}

}  // namespace color::windows
