// CLF's nodes of formulas: Exponent, Log and ASC_CDL, as version 3 of its specification gives them.
#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"
#include "formats/clf_node.hpp"

namespace color::detail {
namespace {

using Function = std::function<double(double)>;

// An ExponentParams or LogParams element.
struct Params {
  const ClfNode& node;
  pugi::xml_node xml;

  [[nodiscard]] std::optional<double> operator[](const char* name) const {
    const pugi::xml_attribute attribute = xml.attribute(name);
    return attribute.empty() ? std::nullopt : std::optional(number_at(trim(attribute.value()), node.line));
  }
};

// Calls make(params) for each channel, with the element that names it or else the one that names none.
template <class Make>
ClfSteps for_channels(const ClfNode& node, std::string_view element, const Make& make) {
  ClfSteps steps;
  for (std::size_t c = 0; c < 3; ++c) {
    pugi::xml_node found;
    for (const pugi::xml_node each : descendants_named(node.xml, element)) {
      const std::string_view channel = each.attribute("channel").value();
      if (channel.size() > 1 || channel.find_first_not_of("RGB") != std::string_view::npos)
        node.reject("a channel is R, G or B, not " + quoted_value(channel));
      if (channel.starts_with("RGB"[c]) || (channel.empty() && found.empty())) found = each;
    }
    steps[c].apply = make(Params{node, found});
  }
  return steps;
}

std::string style_among(const ClfNode& node, std::initializer_list<std::string_view> styles) {
  std::string style = lower(node.text("style"));
  if (std::ranges::find(styles, style) == styles.end())
    node.reject(quoted_value(node.text("style")) + " is not a style of " + std::string(local_name(node.xml)));
  return style;
}

// CLF's monCurve: a power law with an offset, and a linear toe that is its tangent through the origin.
Function monitor_curve(double gamma, double offset, bool reverse) {
  gamma = std::max(gamma, 1 + 1e-6);
  offset = std::max(offset, 1e-6);
  const double knee = offset / (gamma - 1);
  const double height = std::pow((knee + offset) / (1 + offset), gamma);
  if (reverse)
    return [=](double y) {
      return y >= height ? (1 + offset) * std::pow(y, 1 / gamma) - offset : y * knee / height;
    };
  return
      [=](double x) { return x >= knee ? std::pow((x + offset) / (1 + offset), gamma) : x * height / knee; };
}

Function exponent_of(const Params& params, const std::string& style) {
  // A channel without parameters has an exponent of 1, and is still clamped at 0 where the style does that.
  if (params.xml.empty() && !style.starts_with("basic")) return std::identity{};
  const double gamma = params["exponent"].value_or(params.xml.empty() ? 1 : 0);
  const bool reverse = style.ends_with("rev");
  Function curve;
  if (style.starts_with("basic")) {
    if (gamma < 0.01 || gamma > 100 || params["offset"])
      params.node.reject("a basic Exponent needs an exponent in 0.01..100, and no offset");
    curve = [power = reverse ? 1 / gamma : gamma](double x) { return std::pow(std::max(x, 0.0), power); };
  } else {
    const double offset = params["offset"].value_or(-1);
    if (gamma < 1 || gamma > 10 || offset < 0 || offset > 0.9)
      params.node.reject("a monCurve needs an exponent in 1..10 and an offset in 0..0.9");
    curve = monitor_curve(gamma, offset, reverse);
  }
  if (style.find("mirror") != std::string::npos)
    return [curve](double x) { return std::copysign(curve(std::abs(x)), x); };
  if (style.find("passthru") != std::string::npos) return [curve](double x) { return x < 0 ? x : curve(x); };
  return curve;
}

// The logarithm's base is common to all channels, so any LogParams element may give it.
double base_of(const Params& params) {
  for (const pugi::xml_node each : params.xml.parent().children()) {
    if (const auto base = Params{params.node, each}["base"]) return *base;
  }
  return 2;
}

Function log_of(const Params& params, const std::string& style) {
  // Autodesk's CTF has other parameters under the same names of styles.
  if (params["gamma"] || params["refWhite"]) params.node.refuse("a Log with Cineon's parameters");
  const double base = style.ends_with("10") ? 10 : base_of(params);
  const double log_slope = params["logSideSlope"].value_or(1) / std::log(base);
  const double log_offset = params["logSideOffset"].value_or(0);
  const double slope = params["linSideSlope"].value_or(1);
  const double offset = params["linSideOffset"].value_or(0);
  if (!std::isnormal(log_slope) || slope == 0)
    params.node.reject("a Log needs a positive base other than 1, and slopes other than 0");
  const auto knee = params["linSideBreak"];
  if (style.starts_with("camera") != knee.has_value() || (!knee && params["linearSlope"]))
    params.node.reject("the camera styles of Log need linSideBreak, and only they take it or linearSlope");

  const auto encode = [=](double x) {
    return log_slope * std::log(std::max<double>(slope * x + offset, std::numeric_limits<float>::min())) +
           log_offset;
  };
  const auto decode = [=](double y) { return (std::exp((y - log_offset) / log_slope) - offset) / slope; };
  const bool decodes = style.starts_with("anti") || style.ends_with("tolin");
  if (!knee) return decodes ? Function(decode) : Function(encode);
  const double x0 = *knee;
  const double y0 = encode(x0);
  const double toe = params["linearSlope"].value_or(log_slope * slope / (slope * x0 + offset));
  if (decodes) return [=](double y) { return y <= y0 ? x0 + (y - y0) / toe : decode(y); };
  return [=](double x) { return x <= x0 ? y0 + toe * (x - x0) : encode(x); };
}

double cdl_value(const ClfNode& node, std::string_view name, std::size_t count, std::size_t index,
                 double neutral) {
  const auto found = descendants_named(node.xml, name);
  if (found.empty()) return neutral;
  const auto words = split_words(found.front().child_value());
  if (words.size() != count) node.reject(std::string(name) + " takes " + counted(count, "number"));
  return number_at(words[index], node.line);
}

}  // namespace

ClfSteps clf_exponent(const ClfNode& node) {
  const std::string style = style_among(
      node, {"basicfwd", "basicrev", "basicmirrorfwd", "basicmirrorrev", "basicpassthrufwd",
             "basicpassthrurev", "moncurvefwd", "moncurverev", "moncurvemirrorfwd", "moncurvemirrorrev"});
  if (child_named(node.xml, "ExponentParams").empty()) node.reject("the Exponent has no ExponentParams");
  return for_channels(node, "ExponentParams",
                      [&](const Params& params) { return exponent_of(params, style); });
}

ClfSteps clf_log(const ClfNode& node) {
  const std::string style = style_among(node, {"log10", "log2", "antilog10", "antilog2", "lintolog",
                                               "logtolin", "cameralintolog", "cameralogtolin"});
  const bool plain = style.find("lin") == std::string::npos;
  return for_channels(node, "LogParams", [&](const Params& params) {
    return log_of({node, plain ? pugi::xml_node() : params.xml}, style);
  });
}

ClfSteps clf_cdl(const ClfNode& node) {
  const std::string style = style_among(node, {"", "fwd", "rev", "fwdnoclamp", "revnoclamp"});
  if (cdl_value(node, "Saturation", 1, 0, 1) != 1)
    node.refuse("an ASC_CDL whose saturation mixes the channels");
  const auto clamp = [clamps = !style.ends_with("noclamp")](double x) {
    return clamps ? std::clamp(x, 0.0, 1.0) : x;
  };
  const auto raise = [clamp](double x, double power) { return clamp(x) < 0 ? x : std::pow(clamp(x), power); };
  ClfSteps steps;
  for (std::size_t c = 0; c < 3; ++c) {
    const double slope = cdl_value(node, "Slope", 3, c, 1);
    const double offset = cdl_value(node, "Offset", 3, c, 0);
    const double power = cdl_value(node, "Power", 3, c, 1);
    if (slope < 0 || power <= 0) node.reject("an ASC_CDL needs a slope from 0 and a power above it");
    steps[c].apply = [=](double x) { return raise(x * slope + offset, power); };
    if (style.starts_with("rev"))
      steps[c].apply = [=](double y) { return clamp((raise(y, 1 / power) - offset) / slope); };
  }
  return steps;
}

}  // namespace color::detail
