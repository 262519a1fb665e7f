// What a game calls: GDI on top of the loader, and Direct3D 9 and DXGI in its own full screen.
#include "color/windows.hpp"

#include <d3d9.h>
#include <dxgi.h>
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <optional>

#include "base/errors.hpp"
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
  const Monitor found = detail::find_attached(monitor).monitor;
  InstalledCalibration installed = Loader().installed(found, findings);
  if (!installed.found)
    findings.warn(FindingCode::kMonitor,
                  fmt::format("The calibration of {} is {}.", found.name, installed.origin));
  return std::move(installed.ramp);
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

struct FullScreenGamma::State {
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

  IDXGISwapChain& swap_chain;
  Ramp ramp;
  // With these, `ramp` is not used. The calibration is that of `monitor`, once it has been read.
  std::optional<Adjustments> adjustments{};
  std::optional<Ramp> calibration{};
  // The monitor that `ramp` was first loaded on.
  HMONITOR home = nullptr;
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
    calibration.reset();
    try {
      found = loaded_ramp(next);
    } catch (const Error&) {
      found.reset();
    }
  }

  Ramp wanted(FindingSink findings) {
    if (adjustments) {
      if (!calibration) calibration = installed_calibration(monitor, findings);
      return adjust(*calibration, *adjustments);
    }
    if (home == nullptr) home = monitor;
    if (home != monitor) {
      findings.warn(
          FindingCode::kMonitor,
          "Full screen has moved to another monitor, and the ramp with it. If the ramp holds the first "
          "one's calibration, give set_ramp() this one's, or use set_adjustments().");
    }
    return ramp;
  }
};

FullScreenGamma::FullScreenGamma(IDXGISwapChain& swap_chain, Ramp ramp)
    : state_(new State{swap_chain, std::move(ramp)}) {}

FullScreenGamma::~FullScreenGamma() { state_->restore(); }

void FullScreenGamma::set_ramp(Ramp ramp) {
  state_->ramp = std::move(ramp);
  state_->adjustments.reset();
  state_->home = nullptr;
  state_->tried.reset();
}

void FullScreenGamma::set_adjustments(const Adjustments& adjustments) {
  state_->adjustments = adjustments;
  state_->tried.reset();
}

bool FullScreenGamma::update(FindingSink findings) {
  State& state = *state_;
  const OutputPointer output = full_screen_output(state.swap_chain);
  const std::optional<State::Mode> mode =
      output ? std::optional(State::Mode(state.swap_chain, *output)) : std::nullopt;
  if (mode && mode == state.tried) return state.loaded;
  state.tried = mode;
  state.loaded = false;
  if (!mode) return false;
  if (mode->monitor != state.monitor) state.move_to(mode->monitor);
  load_ramp(*output, state.wanted(findings), findings);
  state.loaded = true;
  return true;
}

}  // namespace color::windows
