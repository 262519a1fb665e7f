#include "output/rules.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "curve/kernels.hpp"

namespace color {
namespace detail {

constexpr int kGdiLimit = 32768;

void require_dxgi_points(std::size_t count) {
  if (count >= 2 && count <= kDxgiPoints) return;
  throw Error(fmt::format("DXGI takes 2 to {} control points, not {}", kDxgiPoints, count),
              "Use the capabilities that the output reports");
}

DxgiControl to_dxgi_control(const Table& table) {
  require_dxgi_points(table.grid.size());
  DxgiControl control;
  std::ranges::copy(table.scale, control.begin());
  std::ranges::copy(table.offset, control.begin() + 3);
  const std::size_t count = table.grid.size();
  float_kernels().interleave({table.heights[0].data(), table.heights[1].data(), table.heights[2].data()},
                             count, &control[6]);
  std::fill(control.begin() + static_cast<std::ptrdiff_t>(6 + 3 * count), control.end(), 0);
  return control;
}

int gdi_lowest(std::size_t entry) { return std::max(static_cast<int>(entry) * 257 - kGdiLimit, 0); }
int gdi_highest(std::size_t entry) { return std::min(static_cast<int>(entry) * 256 + kGdiLimit, 65535); }

GdiRamp to_gdi_ramp(const Table& table, OnLimit on_limit, FindingSink findings) {
  GdiRamp words{};
  std::size_t clamped = 0;
  std::string first;
  for (std::size_t c = 0; c < 3; ++c) {
    quantize(table.heights[c], words[c]);
    for (std::size_t i = 0; on_limit != OnLimit::kIgnore && i < words[c].size(); ++i) {
      const int allowed = std::clamp(int{words[c][i]}, gdi_lowest(i), gdi_highest(i));
      if (allowed == words[c][i]) continue;
      if (clamped++ == 0) first = fmt::format("{} entry {}", kChannelNames[c], i);
      if (on_limit == OnLimit::kRefuse) {
        throw Error(fmt::format("{} is past GDI's limit of {} from the identity ({}..{} here)", words[c][i],
                                kGdiLimit, gdi_lowest(i), gdi_highest(i)),
                    "Windows would refuse the ramp. " +
                        advice("on_limit",
                               fmt::format("Use {} to hold it inside, or {} for Direct3D 9",
                                           option("on_limit", "clamp"), option("on_limit", "ignore")),
                               "Use milder adjustments, or a DXGI table, which has no such limit"),
                    first);
      }
      words[c][i] = static_cast<std::uint16_t>(allowed);
    }
  }
  if (clamped > 0) {
    findings.warn(Code::kAdapted,
                  fmt::format("{} entries, from {} on, were held within GDI's limit of {} from the identity.",
                              clamped, first, kGdiLimit));
  }
  return words;
}

Table to_table(const GdiRamp& words) {
  return make_table({curve_of_words(words[0]), curve_of_words(words[1]), curve_of_words(words[2])},
                    {.grid = Grid::even(256)});
}

Words to_words(const Table& table) {
  Words words;
  for (std::size_t c = 0; c < 3; ++c) {
    words[c].resize(table.grid.size());
    quantize(table.heights[c], words[c]);
  }
  return words;
}

Curve curve_of_words(std::span<const std::uint16_t> words) {
  EvenTable table = blank_table(words.size());
  std::ranges::transform(words, table.values.begin(),
                         [](std::uint16_t word) { return static_cast<float>(word) / 65535; });
  return curve_of(std::move(table));
}

}  // namespace detail

GdiRamp make_gdi_ramp(const Ramp& ramp, OnLimit on_limit, FindingSink findings) {
  return detail::to_gdi_ramp(make_table(ramp, {.grid = Grid::even(256)}, findings), on_limit, findings);
}

Ramp to_ramp(const GdiRamp& words, FindingSink findings) {
  bool direct3d_default = true;
  for (const auto& channel : words) {
    for (std::size_t i = 0; i < channel.size(); ++i) direct3d_default &= channel[i] == i;
  }
  if (direct3d_default) {
    findings.note(
        detail::Code::kAssumed,
        "This is Direct3D 9's default ramp, 0..255, which stands for the identity and is read as it.");
    return {};
  }
  return {detail::curve_of_words(words[0]), detail::curve_of_words(words[1]),
          detail::curve_of_words(words[2])};
}

}  // namespace color
