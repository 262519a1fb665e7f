// The tag in which Windows' "Calibrate display color" keeps its result, as XML.
//
// The few elements are found by a scan, because Debian has no XML parser that the Windows loader could link.
#include <fmt/core.h>

#include "base/bytes.hpp"
#include "base/finding.hpp"
#include "base/text.hpp"
#include "curve/data.hpp"
#include "tags/calibration.hpp"

namespace color::detail {
namespace {

constexpr std::array<std::string_view, 3> kCurveElements{"RedTRC", "GreenTRC", "BlueTRC"};

struct Element {
  std::string_view attributes;
  std::string_view content;
};

// The first element of that name, under any namespace prefix.
std::optional<Element> find_element(std::string_view xml, std::string_view name) {
  for (std::size_t open = xml.find('<'); open != kNowhere; open = xml.find('<', open)) {
    const bool comment = xml.substr(open).starts_with("<!--");
    const std::size_t close = comment ? xml.find("-->", open) : xml.find('>', open);
    if (close == kNowhere) throw Error("its XML is cut off", kExportAgain);
    const std::string_view inside = xml.substr(open + 1, close - open - 1);
    const std::string_view qualified = inside.substr(0, inside.find_first_of(" \t\n/"));
    open = close;
    if (qualified.substr(qualified.find(':') + 1) != name) continue;
    const std::size_t end =
        inside.ends_with('/') ? close + 1 : xml.find("</" + std::string(qualified), close);
    if (end == kNowhere) throw Error("its XML is cut off", kExportAgain);
    return Element{inside.substr(qualified.size()), xml.substr(close + 1, end - close - 1)};
  }
  return std::nullopt;
}

Element require_element(std::string_view xml, std::string_view name) {
  if (const auto element = find_element(xml, name)) return *element;
  throw Error(fmt::format("its calibration has no {}", name), kExportAgain);
}

std::optional<double> attribute(const Element& element, std::string_view name) {
  std::string_view rest = element.attributes;
  for (std::size_t equals = rest.find('='); equals != kNowhere; equals = rest.find('=')) {
    const std::string_view key = trim(rest.substr(0, equals));
    rest = trim(rest.substr(equals + 1));
    const std::size_t close = rest.empty() ? kNowhere : rest.find(rest.front(), 1);
    if (close == kNowhere) break;
    if (key == name) return number_at(trim(rest.substr(1, close - 1)), 0);
    rest.remove_prefix(close + 1);
  }
  return std::nullopt;
}

// Microsoft's schema names the attributes but gives no formula. Gamma, Offset1 and Gain are read as
// DisplayCAL reads them: as a formula vcgt's gamma, minimum and maximum.
Curve parameterized_curve(const Element& element, FindingSink findings) {
  for (const std::string_view name : {"Offset2", "Offset3", "TransitionPoint"}) {
    if (attribute(element, name).value_or(0) != 0) {
      throw Error(fmt::format("it sets {}, whose meaning Microsoft does not document", name), kExportAgain);
    }
  }
  const auto gamma = attribute(element, "Gamma");
  if (!gamma) throw Error("a curve has no Gamma", kExportAgain);
  const double gain = attribute(element, "Gain").value_or(1);
  const double offset = attribute(element, "Offset1").value_or(0);
  if (offset != 0)
    findings.warn(Code::kAssumed,
                  "MS00's Offset1 is read as the level of black; Microsoft does not document it.");
  return Curve::power(*gamma, offset, gain);
}

std::vector<double> number_list(std::string_view xml, std::string_view name) {
  std::vector<double> numbers;
  for (const std::string_view word : split_words(require_element(xml, name).content))
    numbers.push_back(number_at(word, 0));
  return numbers;
}

}  // namespace

std::optional<CalibrationTag> decode_ms00(std::string_view tag) {
  const auto xml = plain_text(slice(tag, big_endian(tag, 8), big_endian(tag, 12)));
  if (!xml) throw Error("it holds no XML", kExportAgain);
  const auto configuration =
      find_element(require_element(*xml, "ColorDeviceModel").content, "AdapterGammaConfiguration");
  if (!configuration) return std::nullopt;

  const auto formulas = find_element(configuration->content, "ParameterizedCurves");
  const Element curves =
      formulas ? *formulas : require_element(configuration->content, "HDRToneResponseCurves");
  CalibrationTag result{.kind = formulas ? "formula" : "table", .bits = formulas ? 0 : 32};
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) {
    const Element element = require_element(curves.content, kCurveElements[c]);
    if (formulas) {
      ramp[c] = parameterized_curve(element, &result.findings);
    } else {
      std::vector<double> inputs = number_list(element.content, "Input");
      result.entries = inputs.size();
      ramp[c] = curve_through(std::move(inputs), number_list(element.content, "Output"));
    }
  }
  result.ramp = ramp;
  return result;
}

}  // namespace color::detail
