// Keeping ramps loaded while monitors come and go.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "device/loader_state.hpp"

namespace color {
namespace detail {
namespace {

using Kept = LoaderState::Kept;

constexpr std::chrono::milliseconds kRound{250};
// A Windows driver can go on reporting a ramp that the hardware has lost, so reload anyway every 3 s.
constexpr long kRoundsBetweenReloads = 12;

class Keeper {
 public:
  Keeper(LoaderState& state, const KeepOptions& options, bool lasts)
      : state_(state), options_(options), lasts_(lasts) {
    // Monitors that are present from the start, and are to be left alone, are not announced.
    if (options.for_others) return;
    for (const Monitor& monitor : state.system->monitors()) present_.insert(monitor.id);
  }

  void round(bool reload) {
    const std::vector<Monitor> monitors = state_.system->monitors();
    for (const Monitor& monitor : monitors) {
      if (!present_.contains(monitor.id) && !is_kept(monitor)) greet(monitor);
    }
    present_.clear();
    for (const Monitor& monitor : monitors) present_.insert(monitor.id);

    for (Kept& kept : state_.kept) {
      // Match by id alone: the name and number may by now be another monitor's.
      const auto now = std::ranges::find(monitors, kept.monitor.id, &Monitor::id);
      if (now != monitors.end()) {
        const bool mode_changed = now->mode != kept.monitor.mode;
        kept.monitor = *now;
        tend(kept, reload || (options_.watch && mode_changed));
      } else if (!std::exchange(kept.away, true)) {
        tell(kept.monitor.name + " is gone. Its ramp is loaded again when it returns.");
      }
    }
  }

 private:
  void tell(const std::string& sentence) const {
    if (options_.tell) options_.tell(printable(sentence));
  }

  [[nodiscard]] bool is_kept(const Monitor& monitor) const {
    return std::ranges::any_of(state_.kept, [&](const Kept& kept) { return kept.monitor.id == monitor.id; });
  }

  void greet(const Monitor& monitor) {
    if (!options_.for_others) return tell(monitor.name + " is another monitor, and is left as it is.");
    try {
      const OnLimit on_limit = state_.kept.empty() ? OnLimit::kRefuse : state_.kept.front().on_limit;
      state_.kept.push_back({monitor, options_.for_others(monitor), on_limit, {}, {}, true});
    } catch (const Error& error) {
      tell(error.what());
    }
  }

  void tend(Kept& kept, bool reload) {
    // Under Wayland, a retry would take the table back from the program that now holds it.
    if (!lasts_ && !kept.problem.empty() && !kept.away) return;
    const bool returned = std::exchange(kept.away, false);
    const bool again = returned || !kept.problem.empty();
    try {
      const bool changed = (options_.watch || !lasts_) && state_.system->read(kept.monitor) != kept.taken;
      if (!again && !changed && !reload) return;
      state_.load(kept, nullptr);
      kept.problem.clear();
      if (again || !lasts_) tell("The ramp is loaded on " + kept.monitor.name + ".");
    } catch (const Error& error) {
      const std::vector<Monitor> left = state_.system->monitors();
      if (std::ranges::find(left, kept.monitor.id, &Monitor::id) == left.end()) return;
      // With a lasting table, the monitor is asleep or a game holds it, and the next round tries again.
      const bool is_news = std::exchange(kept.problem, error.what()) != error.what();
      if (!lasts_ && std::ranges::none_of(state_.kept, &std::string::empty, &Kept::problem)) throw;
      if (is_news) tell(error.what());
    }
  }

  LoaderState& state_;
  const KeepOptions& options_;
  bool lasts_;
  std::set<std::string> present_;
};

}  // namespace
}  // namespace detail

void Loader::keep(const KeepOptions& options) {
  using namespace detail;
  Keeper keeper(*state_, options, lasts());
  const bool blind = options.watch && backend() == Backend::kWindows;
  const double rounds = options.seconds.value_or(HUGE_VAL) * 1000 / kRound.count();
  for (long done = 1; static_cast<double>(done - 1) < rounds; ++done) {
    state_->system->wait(kRound);
    keeper.round(blind && done % kRoundsBetweenReloads == 0);
  }
}

}  // namespace color
