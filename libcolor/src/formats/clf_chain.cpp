// Reading a CLF: its chain of nodes, checked and made one ramp.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "formats/clf_node.hpp"
#include "formats/rows.hpp"

namespace color::detail {
namespace {

constexpr std::size_t kMostNodes = 64;
constexpr double kNewestVersion = 3;

ClfSteps steps_of(const ClfNode& node) {
  const std::string_view name = local_name(node.xml);
  if (name == "LUT1D") return clf_lut(node);
  if (name == "Range") return clf_range(node);
  if (name == "Matrix") return clf_matrix(node);
  if (name == "Exponent") return clf_exponent(node);
  if (name == "Log") return clf_log(node);
  if (name == "ASC_CDL") return clf_cdl(node);
  node.refuse("a " + quoted_value(name) + " node");
}

// Warns of violations of the specification that leave the meaning clear.
void warn_of_violations(const ClfNode& node, std::optional<double> version, FindingSink findings) {
  const auto violation = [&](std::string_view what) {
    findings.warn(Code::kInput, fmt::format("The CLF is not valid at line {}: {}.", node.line, what));
  };
  const std::string_view name = local_name(node.xml);
  if ((name == "Log" || name == "Exponent") && version && *version < 3)
    violation("this node needs version 3");
  if (!child_named(node.xml, "IndexMap").empty() && version >= 3.0) violation("version 3 has no IndexMap");
  for (const char* flag : {"halfDomain", "rawHalfs"}) {
    if (!node.text(flag).empty() && node.text(flag) != "true")
      violation(fmt::format("{} is true or absent", flag));
  }
}

// SMPTE's edition of version 3 gives its own name instead of a number.
std::optional<double> version_of(const ClfNode& list) {
  const std::string_view text = trim(list.text("compCLFversion"));
  if (text.empty()) return std::nullopt;
  const auto version = text.starts_with("ST2136-1")
                           ? kNewestVersion
                           : to_number(text.substr(0, text.find('.', text.find('.') + 1)));
  if (!version || *version > kNewestVersion) {
    throw Error(fmt::format("CLF version {} is not one that we read", quoted_value(text)),
                "Export it as version 3", at_line(list.line));
  }
  return version;
}

// A polyline over 0..1, bisected until it is within about 0.05 of a 16-bit step of the chain.
Curve sampled(const std::vector<ClfStep>& chain) {
  constexpr int kFirstLines = 4096;
  constexpr std::size_t kMostPoints = 131'072;
  const auto at = [&](double x) {
    for (const ClfStep& step : chain) x = step.apply(x);
    return x;
  };
  std::vector<double> positions{0};
  std::vector<double> values{at(0)};
  std::vector<double> ahead;
  for (int i = kFirstLines; i > 0; --i) ahead.push_back(static_cast<double>(i) / kFirstLines);
  while (!ahead.empty()) {
    const double end = at(ahead.back());
    const double middle = (positions.back() + ahead.back()) / 2;
    const double error = std::abs(at(middle) - (values.back() + end) / 2);
    if (error > 5e-7 * std::max(1.0, std::abs(end)) && middle - positions.back() > 1e-12) {
      ahead.push_back(middle);
      continue;
    }
    positions.push_back(ahead.back());
    values.push_back(end);
    ahead.pop_back();
    require_within(positions.size(), kMostPoints, "points to follow a CLF's formulas");
  }
  return Curve::points(std::move(positions), std::move(values));
}

Curve joined(const std::vector<ClfStep>& chain) {
  Curve curve;
  for (const ClfStep& step : chain) {
    if (!step.lines) return sampled(chain);
    curve = curve.then(*step.lines);
  }
  return curve;
}

}  // namespace

void ClfNode::refuse(const std::string& what) const {
  throw Error("the CLF has " + what + ", which we do not read", "Bake it into a plain LUT1D", at_line(line));
}

void ClfNode::reject(const std::string& why) const {
  throw Error("the CLF is not valid: " + why, "Correct it, or export the file again", at_line(line));
}

double ClfNode::scale(const char* attribute) const {
  constexpr std::array<std::pair<std::string_view, double>, 6> kScales{
      {{"8i", 255}, {"10i", 1023}, {"12i", 4095}, {"16i", 65535}, {"16f", 1}, {"32f", 1}}};
  for (const auto& [depth, top] : kScales) {
    if (text(attribute) == depth) return top;
  }
  if (text(attribute).empty())
    reject(fmt::format("the {} node has no {}", quoted_value(local_name(xml)), attribute));
  reject(fmt::format("{} {} is none of 8i, 10i, 12i, 16i, 16f and 32f", attribute,
                     quoted_value(text(attribute))));
}

Ramp read_clf(const Document& document, const ReadOptions& /*options*/, FindingSink findings) {
  const Xml xml(document.text);
  const ClfNode list{xml.root(), xml.line_of(xml.root())};
  const std::optional<double> version = version_of(list);
  if (list.text("id").empty() && child_named(list.xml, "Id").empty())
    findings.warn(Code::kInput, "The CLF is not valid: its ProcessList has no id.");
  constexpr std::array<std::string_view, 5> kNotes{"Description", "InputDescriptor", "OutputDescriptor",
                                                   "Info", "Id"};
  std::array<std::vector<ClfStep>, 3> chains;
  std::size_t nodes = 0;
  std::string_view depth;
  for (const pugi::xml_node child : list.xml.children()) {
    if (child.type() != pugi::node_element || std::ranges::find(kNotes, local_name(child)) != kNotes.end())
      continue;
    require_within(++nodes, kMostNodes, "process nodes");
    const ClfNode node{child, xml.line_of(child)};
    if (local_name(child) == "LUT3D") refuse_3d("CLF with a LUT3D node", node.line);
    if (!child.attribute("bypass").as_bool()) {
      const ClfSteps steps = steps_of(node);
      for (std::size_t c = 0; c < 3; ++c) chains[c].push_back(steps[c]);
    }
    for (const char* attribute : {"inBitDepth", "outBitDepth"}) static_cast<void>(node.scale(attribute));
    if (nodes > 1 && node.text("inBitDepth") != depth)
      node.reject(fmt::format("outBitDepth {} goes into inBitDepth {}", depth, node.text("inBitDepth")));
    depth = node.text("outBitDepth");
    warn_of_violations(node, version, findings);
  }
  if (nodes == 0) throw Error("the CLF has no process node", kExportAgain);
  return {joined(chains[0]), joined(chains[1]), joined(chains[2])};
}

}  // namespace color::detail
