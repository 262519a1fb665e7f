#include "report/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "base/text.hpp"
#include "report/style.hpp"

namespace color::detail {
namespace {

// In SVG units. Narrow enough that the text can be read on a phone.
constexpr double kWidth = 400;
constexpr double kLeft = 62;
constexpr double kRight = 386;
constexpr double kTop = 10;
constexpr std::size_t kMostMarkers = 300;
constexpr std::size_t kMostCorners = 1100;

struct Look {
  const char* name;
  const char* marker;  // a path about the current point
};

Look look_of(Pen pen) {
  constexpr std::array<Look, 6> kLooks{{{"red", "m-2.5-2.5h5v5h-5z"},
                                        {"green", "m0-3.2l3 5.4h-6z"},
                                        {"blue", "m0-3.3l3.3 3.3-3.3 3.3-3.3-3.3z"},
                                        {"amber", "m-3 0h6m-3-3v6"},
                                        {"ink", "m-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0"},
                                        {"guide", "m-3-3l6 6m0-6l-6 6"}}};
  return kLooks[static_cast<std::size_t>(pen)];
}

bool is_finite(XY point) { return std::isfinite(point.x) && std::isfinite(point.y); }

// An axis that ends on round ticks, and maps values to SVG coordinates.
struct Axis {
  Axis(double least, double most, double start, double end, double least_step = 0) : from(start), to(end) {
    const double span = std::max({most - least, 1e-6 * std::abs(most), 1e-6});
    step = std::pow(10, std::floor(std::log10(span / 5)));
    for (const double factor : {2.0, 2.5, 2.0}) step *= span / step > 6.5 ? factor : 1;
    if (least_step > 0) step = std::ceil(step / least_step) * least_step;
    first = std::floor(least / step + 0.05);
    ticks = std::max(static_cast<int>(std::ceil(most / step - 0.05) - first), 1);
  }

  [[nodiscard]] double place(double value) const {
    return std::lerp(from, to, (value / step - first) / ticks);
  }
  [[nodiscard]] double tick(int i) const { return (first + i) * step + 0.0; }

  double from;
  double to;
  double step;
  double first;
  int ticks;
};

std::string path_of(const Series& series, const Axis& x, const Axis& y) {
  const Look look = look_of(series.pen);
  const std::size_t stride = series.points.size() / (series.markers ? kMostMarkers : kMostCorners) + 1;
  std::vector<XY> shown;
  // Each run of points is shown by its lowest and its highest, so that no outlier is hidden.
  for (std::size_t i = 0; i < series.points.size(); i += stride) {
    const std::span run(&series.points[i], std::min(stride, series.points.size() - i));
    const auto [lowest, highest] = std::ranges::minmax_element(run, {}, &XY::y);
    shown.push_back(*std::min(lowest, highest));
    if (lowest != highest) shown.push_back(*std::max(lowest, highest));
  }
  std::string path;
  for (const XY point : shown) {
    if (!is_finite(point)) continue;
    path += fmt::format("{}{:.1f} {:.1f}{}", series.markers || path.empty() ? 'M' : 'L', x.place(point.x),
                        y.place(point.y), series.markers ? look.marker : "");
  }
  return fmt::format("<path class=\"{} {}\" d=\"{}\"/>\n",
                     series.markers ? "marks" : (series.filled ? "bars" : "line"), look.name, path);
}

// A series' mark in a legend, 32 wide and 10 high.
std::string key_of(const Series& series) {
  const Look look = look_of(series.pen);
  return fmt::format(R"(<path class="{} {}" d="{}"/>)", series.markers ? "marks" : "line", look.name,
                     series.markers ? std::string("M16 5") + look.marker : "M0 5H32");
}

std::string legend_of(const std::vector<Series>& all) {
  std::string out = "<p class=\"legend\">";
  for (const Series& series : all) {
    if (series.name.empty()) continue;
    out += fmt::format(R"(<span><svg viewBox="0 0 32 10" aria-hidden="true">{}</svg>{}</span> )",
                       key_of(series), escape_markup(series.name));
  }
  return out + "</p>\n";
}

double bottom_of(const Chart& chart) { return chart.square ? kTop + kRight - kLeft : 236; }

double height_of(const Chart& chart) { return bottom_of(chart) + 44; }

// The axes and the series.
std::string drawing_of(const Chart& chart) {
  XY low = chart.low;
  XY high = chart.high;
  for (const Series& series : chart.series) {
    for (const XY point : series.points) {
      if (!is_finite(point)) continue;
      low = {std::min(low.x, point.x), std::min(low.y, point.y)};
      high = {std::max(high.x, point.x), std::max(high.y, point.y)};
    }
  }
  const double bottom = bottom_of(chart);
  const Axis x(low.x, high.x, kLeft, kRight);
  const Axis y(low.y, high.y, bottom, kTop, chart.log_y ? 1 : 0);
  std::string out;
  for (int i = 0; i <= x.ticks; ++i) {
    out += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4:.6g}</text>)",
        x.place(x.tick(i)), kTop, bottom, bottom + 17, x.tick(i));
  }
  for (int i = 0; i <= y.ticks; ++i) {
    out += fmt::format(
        R"(<path class="grid" d="M{1} {0:.1f}H{2}"/><text x="{3}" y="{0:.1f}" dy="4" text-anchor="end">{4:.6g}</text>)",
        y.place(y.tick(i)), kLeft, kRight, kLeft - 6, chart.log_y ? std::pow(10, y.tick(i)) : y.tick(i));
  }
  out += fmt::format("\n<text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>", (kLeft + kRight) / 2,
                     bottom + 37, escape_markup(chart.x_label));
  out += fmt::format("<text transform=\"translate(13 {})rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
                     (kTop + bottom) / 2, escape_markup(chart.y_label));
  for (const Series& series : chart.series) out += path_of(series, x, y);
  return out;
}

}  // namespace

std::string figure_of(const Chart& chart) {
  return fmt::format(
      "<figure><h3>{0}</h3>\n<svg viewBox=\"0 0 {1} {2}\" role=\"img\" aria-label=\"{0}\">\n{3}</svg>\n"
      "{4}<figcaption>{5}</figcaption></figure>\n",
      escape_markup(chart.title), kWidth, height_of(chart), drawing_of(chart), legend_of(chart.series),
      escape_markup(chart.caption));
}

std::string image_of(const std::vector<Chart>& charts) {
  constexpr double kLine = 22;
  constexpr double kKeysInLine = 3;
  std::string body;
  double width = 0;
  double height = 0;
  for (const Chart& chart : charts) {
    body += fmt::format(
        R"svg(<g transform="translate({} {})"><text x="{}" y="-4" font-weight="bold">{}</text>)svg", width,
        kLine, kLeft, escape_markup(chart.title));
    body += drawing_of(chart);
    double keys = 0;
    for (const Series& series : chart.series) {
      const double top = height_of(chart) + 4 + kLine * std::floor(keys / kKeysInLine);
      body += fmt::format(R"svg(<g transform="translate({} {})">{}<text x="38" y="9">{}</text></g>)svg",
                          kLeft + std::fmod(keys++, kKeysInLine) * (kRight - kLeft) / kKeysInLine, top,
                          key_of(series), escape_markup(series.name));
      height = std::max(height, top + 2 * kLine);
    }
    body += "</g>\n";
    width += kWidth;
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" class="libcolor" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(style="{2};font-family:sans-serif"><style>{3}</style><rect width="{0}" height="{1}" fill="#fff"/>{4}</svg>)",
      width, height, kLightColours, kPlotStyle, body);
}

}  // namespace color::detail
