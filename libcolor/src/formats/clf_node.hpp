// One process node of a CLF, as what it does to each channel.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>

#include "base/xml.hpp"
#include "color/curve.hpp"
#include "color/error.hpp"

namespace color::detail {

// A node's effect on one channel. Values are normalised to 0..1 whatever the bit depths, and may exceed that.
struct ClfStep {
  std::function<double(double)> apply;
  // `apply` as a Curve, where it is piecewise linear.
  std::optional<Curve> lines{};
};
using ClfSteps = std::array<ClfStep, 3>;

struct ClfNode {
  pugi::xml_node xml;
  std::size_t line = 0;

  [[nodiscard]] std::string_view text(const char* attribute) const {
    return xml.attribute(attribute).value();
  }
  // The full-scale value at inBitDepth or outBitDepth.
  [[nodiscard]] double scale(const char* attribute) const;

  // refuse() throws for what is valid but unsupported, and reject() for what the format forbids.
  [[noreturn]] void refuse(const std::string& what) const;
  [[noreturn]] void reject(const std::string& why) const;
};

ClfSteps clf_lut(const ClfNode& node);
ClfSteps clf_range(const ClfNode& node);
ClfSteps clf_matrix(const ClfNode& node);
ClfSteps clf_exponent(const ClfNode& node);
ClfSteps clf_log(const ClfNode& node);
ClfSteps clf_cdl(const ClfNode& node);

}  // namespace color::detail
