// Line charts as inline SVG. Colours come from the page's style sheet, so that they follow dark mode.
#pragma once

#include <string>
#include <vector>

namespace color::detail {

struct XY {
  double x;
  double y;
};

// Each has a dash pattern and a marker of its own, beside its colour.
enum class Pen { kRed, kGreen, kBlue, kAmber, kInk, kGuide };

struct Series {
  std::string name;  // for the legend; empty leaves it out
  Pen pen;
  std::vector<XY> points{};
  bool markers = false;  // instead of a line
  bool filled = false;   // below the line
};

struct Chart {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::string caption;
  std::vector<Series> series{};
  // The axes cover at least this range, and all the points.
  XY low{0, 0};
  XY high{1, 0};
  bool square = false;
  // The points' y are logarithms, and the ticks are powers of ten.
  bool log_y = false;
};

// A <figure> with its legend and caption. Points that are not finite are left out.
std::string figure_of(const Chart& chart);

// The charts side by side with their legends, as an SVG file that needs no page around it.
std::string image_of(const std::vector<Chart>& charts);

}  // namespace color::detail
