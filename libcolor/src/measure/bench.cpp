#include "measure/bench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "base/errors.hpp"
#include "measure/waiting.hpp"
#include "model/statistics.hpp"

namespace color::detail {
namespace {

using Show = PatchOptions::Show;

// Seconds after the change at which black is read.
constexpr std::array kDelays{0.0, 0.06, 0.15, 0.35, 0.8, 1.8, 4.0};
// DisplayCAL's level for inserted grey.
constexpr double kRestingGrey = 0.15;

std::string readout_of(const Sample& white, const Target& target) {
  std::string text = fmt::format("{:.1f} cd/m2", white.xyz[1]);
  if (target.luminance) text += fmt::format(" (aim for {:g})", *target.luminance);
  if (!white.has_chromaticity) return text;
  const Chromaticity seen = chromaticity(white.xyz);
  text += fmt::format(", x {:.4f}, y {:.4f}", seen.x, seen.y);
  if (!target.white) return text;
  // As if the primaries were sRGB's, which gives the direction on any display.
  const Rgb has = to_linear_srgb(white.xyz);
  const Rgb wanted = to_linear_srgb(to_xyz(*target.white, white.xyz[1]));
  return text + fmt::format("; red {:+.1f}%, green {:+.1f}%, blue {:+.1f}%", 100 * (has[0] / wanted[0] - 1),
                            100 * (has[1] / wanted[1] - 1), 100 * (has[2] / wanted[2] - 1));
}

}  // namespace

void require_usable(const MeasureOptions& options, const Tone& tone) {
  const auto require = [](bool holds, const std::string& problem, const std::string& remedy) {
    if (!holds) throw OptionError(problem, remedy);
  };
  const MeterOptions& meter = options.meter;
  const PatchOptions& patches = options.patches;
  const bool is_program = meter.kind == MeterOptions::Kind::kProgram;
  require(is_program != meter.command.empty(), "a meter is a program or another kind",
          fmt::format("Give {} or {}", option("meter"), option("meter_command")));
  require(meter.kind == MeterOptions::Kind::kSpotread || (meter.number == 0 && meter.display_type.empty()),
          fmt::format("{} and {} are for spotread", option("meter_number"), option("display_type")),
          "Leave them out");
  require(patches.show != PatchOptions::Show::kNone || meter.kind != MeterOptions::Kind::kSpotread,
          "spotread shows no patches", "Choose another " + option("show"));
  require(patches.show != PatchOptions::Show::kWindow || tone.kind != Tone::Kind::kPq,
          "a window cannot show a PQ signal", "Give " + option("show", "resolve"));
  require(patches.bits == 0 || (patches.bits >= 8 && patches.bits <= 16), "patches have 8 to 16 bits",
          "Change " + option("patch_bits"));
}

Bench::Bench(const MeasureOptions& options, const Tone& tone, bool bares, FindingSink findings)
    : options_(options),
      bits_(options.patches.bits != 0 ? options.patches.bits : encoding_of(tone).bits),
      settle_(options.patches.settle.value_or(0)) {
  const PatchOptions& patches = options.patches;
  using Use = BorrowedTable::Use;
  const Use bare = tone.kind == Tone::Kind::kPq ? Use::kBarePq : Use::kBare;
  for (const char* name : kArgyllCorrections) {
    if (options.meter.kind == MeterOptions::Kind::kSpotread && std::getenv(name) != nullptr)
      findings.warn(Code::kUnused, fmt::format("The variable {} is passed over.", name),
                    fmt::format("Give its file with {}, which is recorded.", option("correction")));
  }
  if (patches.show == Show::kWindow) {
    const BorrowedTable& table = table_.emplace(patches, bares ? bare : Use::kWatch, findings);
    screen_ = open_window(table.monitor(), table.monitors(), patches);
    bits_ = screen_->bits();
  }
  const auto back_to = [this](const Rgb& level) {
    show(level);
    wait_until(now() + settle_, options_.dialogue);
  };
  const auto ask = [this, back_to](const std::string& question) {
    show(shown_, false);
    auto answer = options_.dialogue.ask ? options_.dialogue.ask(question) : std::nullopt;
    back_to(shown_);
    return answer;
  };
  const auto with_grey = [this, back_to](double level, const std::function<void()>& work) {
    const Rgb patch = shown_;
    back_to(scaled(kGreys, level));
    // The delay may not be known yet.
    if (!has_started_) wait_until(now() + 0.3, options_.dialogue);
    work();
    back_to(patch);
  };
  meter_ = open_instrument(options.meter, (1 << bits_) - 1, {options.dialogue, ask, with_grey});
  if (patches.show != Show::kResolve) return;
  screen_ = open_resolve(patches.listen, bits_, options.dialogue);
  if (!bares) return;
  if (screen_->is_local()) {
    table_.emplace(patches, bare, findings);
  } else {
    findings.warn(Code::kMonitor,
                  "The pattern generator is on another computer, so its display may not be bare.",
                  "Take any ramp, profile and night light off it there.");
  }
}

Monitor Bench::monitor() const {
  const PatchOptions& patches = options_.patches;
  return table_ && (patches.show == Show::kWindow || !patches.monitor.empty()) ? table_->monitor()
                                                                               : Monitor{};
}

std::string Bench::display() const {
  const Monitor shown = monitor();
  return shown.description.empty() ? shown.name : shown.description;
}

Rgb Bench::signal_for(const Rgb& level, bool video_levels) const {
  const VideoRange range{bits_};
  return video_levels ? Rgb{range.signal(level[0]), range.signal(level[1]), range.signal(level[2])} : level;
}

void Bench::show(const Rgb& level, bool may_cover) {
  const double top = (1 << bits_) - 1;
  Codes codes{};
  for (std::size_t c = 0; c < 3; ++c)
    shown_[c] = (codes[c] = static_cast<int>(std::lround(top * std::clamp(level[c], 0.0, 1.0)))) / top;
  const PatchOptions& patches = options_.patches;
  // A person who types must see the questions.
  const bool covers =
      may_cover && has_started_ && patches.area && options_.meter.kind != MeterOptions::Kind::kManual;
  if (screen_) screen_->show(codes, patches.area.value_or(0.1), covers);
  shown_at_ = now();
}

Sample Bench::read_after(double seconds) {
  wait_until(shown_at_ + seconds, options_.dialogue);
  // Some meters give zeros as a success.
  for (int attempt = 1;; ++attempt) {
    const Sample sample = meter_->read(shown_);
    ++readings_;
    if (screen_) screen_->require_showing();
    if (table_) table_->require_unchanged();
    if (sample.xyz[1] > 0 || std::ranges::max(shown_) < 0.3 || std::ranges::max(sample.xyz) > 0)
      return sample;
    if (attempt == 3)
      throw Error("the meter reads no light on a lit patch",
                  "See that it lies on the patch with its cover off, and that the screen is on");
    wait_until(now() + (has_started_ ? settle_ : 0.5) * attempt, options_.dialogue);
  }
}

void Bench::offer_readout(const Target& target) {
  show(kGreys);
  const auto& wants_more = options_.dialogue.before_start;
  for (std::string readout; wants_more && wants_more(readout);) readout = readout_of(read_after(0), target);
  readings_ = 0;
}

void Bench::find_delay(FindingSink findings) {
  const bool is_open =
      screen_ && !options_.patches.settle && options_.meter.kind != MeterOptions::Kind::kManual;
  double white = is_open ? read_after(0.3).xyz[1] : 0;
  has_started_ = true;
  rested_at_ = now();
  if (!is_open) return;
  // Whether two readings of black agree within 3%, plus 0.02% of white, and are far darker than white.
  const auto agree = [&](double sooner, double later) {
    return later < white / 4 && std::abs(sooner - later) < 2e-4 * white + 0.03 * later;
  };
  show({});
  // The longest delay that was too short, and the shortest that was enough, in seconds.
  double early = 0;
  double late = 0;
  double black = white;
  bool is_settled = false;
  for (const double delay : kDelays) {
    const double time = std::max(delay, now() - shown_at_);
    const double light = read_after(delay).xyz[1];
    white = std::max(white, light);
    is_settled = agree(std::exchange(black, light), light);
    if (is_settled) break;
    early = std::exchange(late, time);
  }
  if (!(black < white / 4))
    throw Error("the meter does not see the patches: black reads nearly as bright as white",
                "Put it on the patch, on the monitor that shows it");
  if (!is_settled) {
    findings.warn(Code::kDrift, fmt::format("Black was still changing {:.0f} s after white.", late),
                  "Turn off dynamic contrast and local dimming, or give " + option("settle") + ".");
  }
  // Each bisection step needs its own change from white to black, since a slow meter hides a quick display.
  for (int round = 0; round < 2 && is_settled && late - early > 0.1; ++round) {
    const double middle = early + (late - early) / (early < 0.01 ? 5 : 2);
    show(kGreys);
    read_after(late);
    show({});
    (agree(read_after(middle).xyz[1], black) ? late : early) = middle;
  }
  // A 25% margin, plus one frame for the patch to reach the screen.
  settle_ = 1.25 * late + 0.02;
}

Sample Bench::read(const Rgb& level) {
  double settle = settle_;
  if (const double rest = options_.patches.insert_grey; rest > 0 && now() > rested_at_ + rest) {
    show(scaled(kGreys, kRestingGrey));
    wait_until(rested_at_ = now() + rest, options_.dialogue);
    settle += 0.3 * rest;
  }
  show(level);
  return read_after(settle);
}

}  // namespace color::detail
