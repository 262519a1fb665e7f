// Where a game's slider goes as its swap chain enters and leaves full screen.
#include "color/windows.hpp"

#include <dxgi.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "curve/compare.hpp"
#include "device/windows_monitor.hpp"

namespace color::windows {
namespace {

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

bool is_in_hdr(HMONITOR handle) {
  return std::ranges::any_of(detail::attached_monitors(), [&](const detail::Attached& each) {
    const Monitor::Mode mode = each.monitor.mode;
    return each.handle == handle && (mode == Monitor::Mode::kHdr || mode == Monitor::Mode::kHdrOrManaged);
  });
}

}  // namespace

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
  // Whether the ramp or the adjustments were set after the last update().
  bool is_new = true;
  // At the last update(); nothing in a window.
  std::optional<Mode> mode{};
  // Whether the table holds the latest ramp, and whether it holds any of ours.
  bool loaded = false;
  bool in_table = false;
  // DXGI's table is write-only, but GDI drives the same one and can read it.
  HMONITOR monitor = nullptr;
  std::optional<GdiRamp> found{};

  // The adjustments alone, and what the shader has of them.
  Ramp slider{};
  Ramp shader{};
  bool uses_shader = false;
  std::uint64_t revision = 1;

  void restore() noexcept {
    try {
      const OutputPointer output = in_table ? full_screen_output(swap_chain) : nullptr;
      if (output && Mode(swap_chain, *output).monitor == monitor)
        load_ramp(*output, found ? to_ramp(*found) : Ramp{});
      if (std::exchange(in_table, false) && found && loaded_ramp(monitor) != *found)
        load_ramp(monitor, *found);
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

  void leave_table(FindingSink findings) {
    restore();
    if (adjustments || detail::is_identity(ramp)) return;
    findings.warn(FindingCode::kMonitor, "The game is in a window, where its ramp has no effect.",
                  "For a slider in a window too, use set_adjustments() and shader_curve().");
  }

  // `has_moved` says that `slider` is new.
  void settle_shader(bool has_moved) {
    const bool wants_shader = adjustments && !in_table;
    if (wants_shader == uses_shader && !(wants_shader && has_moved)) return;
    uses_shader = wants_shader;
    shader = wants_shader ? slider : Ramp{};
    ++revision;
  }
};

FullScreenGamma::FullScreenGamma(IDXGISwapChain& swap_chain, Ramp ramp)
    : state_(new State{swap_chain, std::move(ramp)}) {}

FullScreenGamma::~FullScreenGamma() { state_->restore(); }

void FullScreenGamma::set_ramp(Ramp ramp) {
  state_->ramp = std::move(ramp);
  state_->adjustments.reset();
  state_->home = nullptr;
  state_->is_new = true;
}

void FullScreenGamma::set_adjustments(const Adjustments& adjustments) {
  state_->adjustments = adjustments;
  state_->is_new = true;
}

bool FullScreenGamma::update(FindingSink findings) {
  State& state = *state_;
  const OutputPointer output = full_screen_output(state.swap_chain);
  const std::optional<State::Mode> mode =
      output ? std::optional(State::Mode(state.swap_chain, *output)) : std::nullopt;
  const bool is_new = std::exchange(state.is_new, false);
  if (!is_new && mode == state.mode) return state.loaded;
  const bool was_in_window = !std::exchange(state.mode, mode);
  state.loaded = false;
  try {
    if (is_new) state.slider = adjust({}, state.adjustments.value_or(Adjustments{}));
    if (mode && (was_in_window || mode->monitor != state.monitor)) state.move_to(mode->monitor);
    if (mode && !(state.adjustments && is_in_hdr(mode->monitor))) {
      load_ramp(*output, state.wanted(findings), findings);
      state.loaded = state.in_table = true;
    } else {
      state.leave_table(findings);
    }
  } catch (const Error&) {
    state.restore();
    state.settle_shader(is_new);
    throw;
  }
  state.settle_shader(is_new);
  return state.loaded;
}

bool FullScreenGamma::uses_shader() const { return state_->uses_shader; }
const Ramp& FullScreenGamma::shader_curve() const { return state_->shader; }
std::uint64_t FullScreenGamma::shader_revision() const { return state_->revision; }

}  // namespace color::windows
