#include "icc/profile.hpp"

#include <algorithm>

#include "base/errors.hpp"

namespace color::detail {
namespace {

bool is_near(const Xyz& a, const Xyz& b, double tolerance) {
  return xy_distance(chromaticity(a), chromaticity(b)) < tolerance;
}

}  // namespace

bool Draft::has(std::string_view signature) const {
  return std::ranges::count(tags, signature, &Tag::signature) > 0;
}

void Draft::set(std::string_view signature, Value value) {
  const auto tag = std::ranges::find(tags, signature, &Tag::signature);
  (tag != tags.end() ? *tag : tags.emplace_back(Tag{std::string(signature), {}})).value = std::move(value);
}

void Draft::remove(std::string_view signature) {
  std::erase_if(tags, [&](const Tag& tag) { return tag.signature == signature; });
}

// An ICC v2 name is read as ASCII, with '_' or '?' for other letters. Apple's dscm tag has the Unicode.
std::string Profile::description() const {
  std::string name = text("desc");
  if (name.find_first_of("_?") == std::string::npos || !tags_.has("dscm")) return name;
  return text("dscm");
}

std::optional<double> Profile::luminance() const {
  const auto value = xyz("lumi");
  if (!value || (*value)[1] <= 0) return std::nullopt;
  return (*value)[1];
}

std::optional<Matrix> Profile::colorants() const {
  const auto red = xyz("rXYZ");
  const auto green = xyz("gXYZ");
  const auto blue = xyz("bXYZ");
  if (!red || !green || !blue) return std::nullopt;
  return transposed({*red, *green, *blue});
}

std::optional<std::array<ToneResponse, 3>> Profile::tone_response() const {
  std::array<ToneResponse, 3> curves;
  for (std::size_t c = 0; c < 3; ++c) {
    auto found = curve(tags_.has("kTRC") ? "kTRC" : std::string(1, "rgb"[c]) + "TRC");
    if (!found) return std::nullopt;
    curves[c] = std::move(*found);
  }
  return curves;
}

Matrix Profile::to_display(const Xyz& connection_white) const {
  const Xyz white = xyz("wtpt").value_or(kPcsWhite);
  if (!(std::ranges::min(white) > 0))
    throw Error("the white point is not a colour", kExportAgain, "tag wtpt");
  // Some vendors store their colorants unadapted.
  if (!is_near(connection_white, kPcsWhite, 0.01) && is_near(connection_white, white, 0.01))
    return adaptation(white, white);
  if (const auto chad = matrix("chad")) {
    const Matrix undo = invert(*chad);
    const Xyz adapted_from = multiply(undo, kPcsWhite);
    if (!(std::ranges::min(adapted_from) > 0 && std::ranges::max(adapted_from) < 10)) {
      throw Error("the adaptation matrix has no inverse", kExportAgain, "tag chad");
    }
    // A wtpt that is not D50 is the display's own, and outranks a chad that disagrees with it.
    if (is_near(white, kPcsWhite, 0.001) || is_near(white, adapted_from, 0.002)) return undo;
  }
  return adaptation(kPcsWhite, scaled(white, 1 / white[1]));
}

}  // namespace color::detail
