// CLF's piecewise-linear nodes: LUT1D, Range and a diagonal Matrix.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/bytes.hpp"
#include "base/limits.hpp"
#include "formats/clf_node.hpp"
#include "formats/rows.hpp"

namespace color::detail {
namespace {

struct Array {
  std::vector<std::string_view> words;
  std::size_t rows = 0;
  std::size_t columns = 0;
};

Array array_of(const ClfNode& node) {
  const pugi::xml_node element = child_named(node.xml, "Array");
  const auto dimensions = split_words(element.attribute("dim").value());
  if (dimensions.size() < 2) node.reject("the node has no Array with a dim");
  Array array{
      {}, count_at(dimensions[0], node.line, 2, kMaxEntries), count_at(dimensions[1], node.line, 1, 4)};
  for (const pugi::xml_node part : element.children()) {
    for (const Line& line : content_lines(part.value())) {
      const auto more = split_words(line.text);
      array.words.insert(array.words.end(), more.begin(), more.end());
      require_within(array.words.size(), 4 * kMaxEntries, "values");
    }
  }
  if (array.words.size() != array.rows * array.columns) {
    throw Error(
        fmt::format("the Array has {} values, not {} x {}", array.words.size(), array.rows, array.columns),
        "Correct its dim", at_line(node.line));
  }
  return array;
}

// A step that clamps its input to low..high, then applies the curve.
ClfStep clamped_step(const Curve& curve, double low, double high) {
  return {[=](double x) { return curve(std::clamp(x, low, high)); }, curve};
}

ClfStep linear_step(double slope, double offset, double low = -kLargestHalf, double high = kLargestHalf) {
  return {[=](double x) { return slope * std::clamp(x, low, high) + offset; },
          Curve::points({low, high}, {slope * low + offset, slope * high + offset})};
}

// The rows of a half domain are bit patterns. These are the finite ones in ascending order, with one zero.
// Tables often leave the negative halves undefined, so those end at the first non-finite row.
std::vector<std::size_t> half_rows(const Array& array, bool raw) {
  const auto is_finite = [&](std::string_view word) {
    const auto value = to_number(word);
    return raw ? value >= 0.0 && value < 65536.0 &&
                     std::isfinite(half_to_double(static_cast<std::size_t>(value.value_or(0))))
               : value && std::abs(*value) < 1e37;
  };
  std::vector<std::size_t> rows;
  for (std::size_t row = 0x8001; row < 0xFC00; ++row) {
    if (!std::ranges::all_of(std::span(array.words).subspan(row * array.columns, array.columns), is_finite))
      break;
    rows.push_back(row);
  }
  std::ranges::reverse(rows);
  for (std::size_t row = 0; row < 0x7C00; ++row) rows.push_back(row);
  return rows;
}

// CLF 2's pairs of input@index, which say where inputs fall in the table.
std::optional<ClfStep> index_map(const ClfNode& node, std::size_t rows) {
  const pugi::xml_node element = child_named(node.xml, "IndexMap");
  if (element.empty()) return std::nullopt;
  std::string text = element.child_value();
  std::ranges::replace(text, '@', ' ');
  const auto words = split_words(text);
  if (words.size() != 2 * count_at(element.attribute("dim").value(), node.line, 2, kMaxEntries))
    node.reject("the IndexMap does not have the pairs that its dim announces");
  std::vector<double> inputs;
  std::vector<double> places;
  for (std::size_t i = 0; i < words.size(); i += 2) {
    inputs.push_back(number_at(words[i], node.line) / node.scale("inBitDepth"));
    places.push_back(number_at(words[i + 1], node.line) / static_cast<double>(rows - 1));
  }
  const Curve curve = Curve::points(inputs, places);
  return clamped_step(curve, inputs.front(), inputs.back());
}

bool is_set(const ClfNode& node, const char* attribute) { return node.xml.attribute(attribute).as_bool(); }

std::optional<double> limit_of(const ClfNode& node, std::string_view name, const char* depth) {
  const pugi::xml_node child = child_named(node.xml, name);
  if (child.empty()) return std::nullopt;
  return number_at(trim(child.child_value()), node.line) / node.scale(depth);
}

}  // namespace

ClfSteps clf_lut(const ClfNode& node) {
  if (!node.text("hueAdjust").empty()) node.refuse("a LUT1D with hueAdjust");
  const Array array = array_of(node);
  const bool half_domain = is_set(node, "halfDomain");
  const bool raw = is_set(node, "rawHalfs");
  if (array.columns % 2 == 0 || (half_domain && array.rows != 65536))
    node.reject("a LUT1D has 1 or 3 columns, and 65536 rows with halfDomain");
  const double top = node.scale("outBitDepth");
  const std::vector<std::size_t> halves = half_domain ? half_rows(array, raw) : std::vector<std::size_t>{};
  Channels channels;
  std::vector<double> positions;
  for (std::size_t i = 0; i < (half_domain ? halves.size() : array.rows); ++i) {
    const std::size_t row = half_domain ? halves[i] : i;
    if (half_domain) positions.push_back(half_to_double(row));
    for (std::size_t c = 0; c < 3; ++c) {
      const std::string_view word = array.words[row * array.columns + c % array.columns];
      channels[c].push_back(
          (raw ? half_to_double(count_at(word, node.line, 0, 65535)) : number_at(word, node.line)) / top);
    }
  }
  const Ramp ramp = half_domain ? ramp_through(positions, std::move(channels), nullptr)
                                : ramp_over(0, 1, std::move(channels));
  const std::optional<ClfStep> map = index_map(node, array.rows);
  if (map && half_domain) node.reject("a LUT1D with halfDomain has an IndexMap");
  ClfSteps steps;
  for (std::size_t c = 0; c < 3; ++c) {
    steps[c] = half_domain ? clamped_step(ramp[c], positions.front(), positions.back())
                           : clamped_step(ramp[c], 0, 1);
    if (!map) continue;
    steps[c].apply = [first = map->apply, then = steps[c].apply](double x) { return then(first(x)); };
    steps[c].lines = map->lines.value_or(Curve()).then(ramp[c]);
  }
  return steps;
}

ClfSteps clf_range(const ClfNode& node) {
  const auto low_in = limit_of(node, "minInValue", "inBitDepth");
  const auto high_in = limit_of(node, "maxInValue", "inBitDepth");
  const auto low_out = limit_of(node, "minOutValue", "outBitDepth");
  const auto high_out = limit_of(node, "maxOutValue", "outBitDepth");
  const bool clamps = !same_word(node.text("style"), "noClamp");
  if (clamps && !node.text("style").empty() && !same_word(node.text("style"), "Clamp"))
    node.reject("a Range's style is Clamp or noClamp");
  if (low_in.has_value() != low_out.has_value() || high_in.has_value() != high_out.has_value() ||
      (!low_in && !high_in))
    node.reject("a Range needs its limits in pairs of in and out");
  ClfStep step;
  if (low_in && high_in && low_out && high_out) {
    if (*low_in >= *high_in) node.reject("a Range's minInValue must be below its maxInValue");
    const double slope = (*high_out - *low_out) / (*high_in - *low_in);
    const double offset = *low_out - slope * *low_in;
    step = clamps ? linear_step(slope, offset, *low_in, *high_in) : linear_step(slope, offset);
  } else {
    const double shift =
        low_out.value_or(0) - low_in.value_or(0) + high_out.value_or(0) - high_in.value_or(0);
    if (!clamps || std::abs(shift) > 1e-5)
      node.reject("a Range with one limit only clamps, and needs equal in and out values");
    step = linear_step(1, 0, low_in.value_or(-kLargestHalf), high_in.value_or(kLargestHalf));
  }
  return {step, step, step};
}

ClfSteps clf_matrix(const ClfNode& node) {
  const Array array = array_of(node);
  if (array.columns < 3 || array.rows != 3) node.refuse("a Matrix of this size");
  ClfSteps steps;
  for (std::size_t c = 0; c < 3; ++c) {
    std::array<double, 4> row{};
    for (std::size_t k = 0; k < array.columns; ++k)
      row[k] = number_at(array.words[c * array.columns + k], node.line) / node.scale("outBitDepth");
    if (row[(c + 1) % 3] != 0 || row[(c + 2) % 3] != 0) node.refuse("a Matrix that mixes the channels");
    steps[c] = linear_step(row[c] * node.scale("inBitDepth"), row[3]);
  }
  return steps;
}

}  // namespace color::detail
