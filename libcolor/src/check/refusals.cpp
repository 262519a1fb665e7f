#include "check/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "curve/data.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

using ChannelWords = GdiRamp::value_type;

// What is wrong with one channel, and where.
struct Flaw {
  std::size_t entry;
  std::string what;
};

std::optional<Flaw> gdi_flaw(const ChannelWords& words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] < gdi_lowest(i) || words[i] > gdi_highest(i))
      return Flaw{i, "is further than 32768 from the identity"};
  }
  return std::nullopt;
}

// DXVK's d3d9_swapchain.cpp, validateGammaRamp.
std::optional<Flaw> dxvk_flaw(const ChannelWords& words) {
  if (words.back() <= words.front()) return Flaw{255, "is flat or inverted"};
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i] < words[i - 1]) return Flaw{i, "falls"};
    if (words[i] - words[i - 1] >= 32767) return Flaw{i, "steps by 32767 or more"};
  }
  return std::nullopt;
}

// Wine's xvidmode.c, ComputeGammaFromRamp, which estimates a gamma from each entry, give or take 128 steps.
std::optional<Flaw> wine_flaw(const ChannelWords& words) {
  const double black = words.front();
  const double white = words.back();
  if (white <= black) return Flaw{255, "is flat or inverted"};
  double sum = 0;
  double count = 0;
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  for (std::size_t i = 1; i < 255; ++i) {
    if (words[i] < black || words[i] > white) return Flaw{i, "goes below its black or above its white"};
    if (words[i] == words.front()) continue;
    const double depth = -std::log(static_cast<double>(i) / 255);
    const double gamma = -std::log((words[i] - black) / (white - black)) / depth;
    const double doubt = 128 / ((words[i] - black) * depth);
    least = std::min(least, gamma + doubt);
    most = std::max(most, gamma - doubt);
    sum += gamma;
    ++count;
  }
  if (count == 0) return Flaw{254, "is black up to its last entry"};
  if (black > 65536 * std::pow(255, -sum / count)) return Flaw{0, "has a raised black"};
  if (most - least > 12.8) return Flaw{254, "is far from any one gamma"};
  if (sum / count < 0.2) return Flaw{1, "is brighter than a gamma of 0.2"};
  return std::nullopt;
}

}  // namespace

std::optional<std::size_t> entries_of(const Ramp& ramp) {
  if (const auto* table = only_stage<EvenTable>(ramp[0])) return table->size;
  if (const auto* table = only_stage<PointTable>(ramp[0])) return table->x.size();
  return std::nullopt;
}

std::optional<Error> broken_rule(const Ramp& ramp, const Capabilities& output) {
  const std::string remedy = fmt::format("Convert it with this output's {}", option("caps"));
  const std::span<const double> positions = output.grid.positions();
  if (const auto entries = entries_of(ramp); entries && *entries != positions.size()) {
    return Error(fmt::format("it has {} entries, and the output takes {}", *entries, positions.size()),
                 remedy, fmt::format("entry {}", std::min(*entries, positions.size())));
  }
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < positions.size() && !output.scale_and_offset; ++i) {
      if (positions[i] < 0 || positions[i] > 1) continue;
      const double height = ramp[c](positions[i]);
      const auto place = [&] { return fmt::format("{} entry {}", kChannelNames[c], i); };
      if (height < output.min - 1e-6 || height > output.max + 1e-6)
        return Error(fmt::format("{:g} is outside {:g}..{:g}", height, output.min, output.max), remedy,
                     place());
      if (output.never_falls && i > 0 && height < ramp[c](positions[i - 1]) - 1e-9)
        return Error("the table falls there", remedy, place());
    }
  }
  return std::nullopt;
}

std::optional<Error> refusal_by(RefusalRule rule, const Table& table) {
  struct Test {
    std::optional<Flaw> (*flaw_in)(const ChannelWords&);
    bool needs_all;  // whether one sound channel saves the ramp
    const char* verdict;
    const char* remedy;
  };
  constexpr std::array<Test, 3> kTests{{
      {gdi_flaw, false, "GDI refuses a ramp that", "Use a milder ramp"},
      {dxvk_flaw, true, "DXVK's Direct3D 9 drops a ramp when no channel is sound, and this one",
       "Let one channel rise steadily from black to white"},
      {wine_flaw, false, "Wine refuses a ramp that",
       "Use a ramp that rises from 0, or load it outside Wine with `gammalut load`"},
  }};
  const Test& test = kTests.at(static_cast<std::size_t>(rule));
  const GdiRamp words = make_gdi_ramp(to_ramp(table), OnLimit::kIgnore);
  std::optional<Error> first;
  for (std::size_t c = 0; c < 3; ++c) {
    const std::optional<Flaw> flaw = test.flaw_in(words[c]);
    if (!flaw && test.needs_all) return std::nullopt;
    if (flaw && !first)
      first = Error(fmt::format("{} {}", test.verdict, flaw->what), test.remedy,
                    fmt::format("{} entry {}", kChannelNames[c], flaw->entry));
  }
  return first;
}

std::optional<Error> refusal_of(const Table& table, const WriteOptions& options) {
  if (!options.capabilities) return std::nullopt;
  for (const RefusalRule rule : options.capabilities->refusal_rules) {
    if (rule == RefusalRule::kGdi && options.on_limit != OnLimit::kRefuse) continue;
    if (auto refusal = refusal_by(rule, table)) return refusal;
  }
  return std::nullopt;
}

OnLimit on_limit(const WriteOptions& options) {
  if (!options.capabilities) return options.on_limit;
  const std::vector<RefusalRule>& rules = options.capabilities->refusal_rules;
  const bool limited = rules.empty() || std::ranges::find(rules, RefusalRule::kGdi) != rules.end();
  return limited || options.on_limit == OnLimit::kClamp ? options.on_limit : OnLimit::kIgnore;
}

}  // namespace color::detail
