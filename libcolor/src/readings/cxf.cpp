// X-Rite's Color Exchange Format, versions 2 and 3.
#include <fmt/core.h>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/xml.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

// What one object holds: levels, a measurement, or both.
struct Object {
  std::optional<Rgb> level;
  std::optional<Xyz> colour;
  std::size_t line = 0;
};

// The document, with the decimal mark of its measurements.
struct Cxf : Xml {
  explicit Cxf(std::string_view text) : Xml(text) {
    for (const std::string_view name : {"X", "Y", "Z", "x", "y"}) {
      for (const pugi::xml_node node : descendants_named(root(), name)) mark.see(trim(node.child_value()));
    }
  }
  DecimalMark mark;
};

// Replaces "Colour" with "Color", since element names come in both spellings.
std::string spelt_color(std::string_view text) {
  std::string out;
  for (std::size_t at = text.find("Colour"); at != std::string_view::npos; at = text.find("Colour")) {
    out.append(text.substr(0, at)).append("Color");
    text.remove_prefix(at + 6);
  }
  return out.append(text);
}

std::optional<Xyz> triple(const Cxf& xml, pugi::xml_node object, std::string_view element,
                          const std::array<std::string_view, 3>& names) {
  const auto found = descendants_named(object, element);
  if (found.empty()) return std::nullopt;
  Xyz values{};
  for (std::size_t k = 0; k < 3; ++k) {
    values[k] = xml.mark.required(trim(child_named(found.front(), names[k]).child_value()),
                                  xml.line_of(found.front()));
  }
  return values;
}

Object read_object(const Cxf& xml, pugi::xml_node node) {
  Object object{triple(xml, node, "ColorRGB", {"R", "G", "B"}), {}, xml.line_of(node)};
  if (!object.level) object.level = triple(xml, node, "ColorSpaceRGB", {"Red", "Green", "Blue"});
  for (const std::string_view element :
       {"ColorCIEXYZ", "ColorEmissiveCIEXYZ", "ColorSpaceEmissiveCIEXYZ", "ColorSpaceCIEXYZ"}) {
    if (!object.colour) object.colour = triple(xml, node, element, {"X", "Y", "Z"});
  }
  for (const std::string_view element : {"ColorCIExyY", "ColorEmissiveCIExyY"}) {
    const auto xyy = object.colour ? std::nullopt : triple(xml, node, element, {"x", "y", "Y"});
    if (xyy) object.colour = from_xyy((*xyy)[0], (*xyy)[1], (*xyy)[2]);
  }
  return object;
}

// Targets and their measurements are separate objects, which pair up in order.
struct CxfSeries {
  std::vector<Object> targets;
  std::vector<Object> measurements;
};

}  // namespace

RawReadings read_cxf_readings(std::string_view text, FindingSink /*findings*/) {
  const Cxf xml(spelt_color(text));
  RawReadings raw;
  std::vector<pugi::xml_node> nodes = descendants_named(xml.root(), "Object");
  raw.readings.format = nodes.empty() ? "CxF2" : "CxF3";
  if (nodes.empty()) {
    nodes = descendants_named(xml.root(), "Color");
  } else {
    const auto ranges = descendants_named(xml.root(), "MaxRange");
    raw.declared_white =
        ranges.empty() ? 255 : number_at(trim(ranges.front().child_value()), xml.line_of(ranges.front()));
  }

  // i1Profiler measures the bare display, then goes on in an "Opt" series while it tunes the calibration.
  std::array<CxfSeries, 2> series;
  for (const pugi::xml_node node : nodes) {
    const Object object = read_object(xml, node);
    CxfSeries& into =
        series[std::string_view(node.attribute("ObjectType").value()).starts_with("Opt") ? 1 : 0];
    if (object.level) into.targets.push_back(object);
    if (object.colour) into.measurements.push_back(object);
  }
  const bool has_first = !series[0].measurements.empty();
  const CxfSeries& used = series[has_first ? 0 : 1];
  if (used.measurements.empty())
    throw Error("nothing is measured in XYZ", "Export XYZ, not Lab or spectra alone");
  if (used.targets.size() != used.measurements.size()) {
    throw Error(
        fmt::format("{} RGB targets have {} measurements", used.targets.size(), used.measurements.size()),
        "Export the whole measurement");
  }
  if (has_first && !series[1].measurements.empty()) {
    raw.readings.assumptions.push_back(
        fmt::format("{} readings taken while the calibration was being tuned are left out",
                    series[1].measurements.size()));
  }
  for (std::size_t i = 0; i < used.targets.size(); ++i) {
    raw.readings.chart.push_back(*used.targets[i].level);
    raw.readings.rows.push_back(
        {*used.targets[i].level, *used.measurements[i].colour, used.measurements[i].line});
  }
  return raw;
}

}  // namespace color::detail
