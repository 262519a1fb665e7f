#include "icc/lcms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "base/bytes.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

ToneResponse sampled_curve(std::string_view tag) {
  const std::size_t count = big_endian(tag, 8);
  if (count < 2) {
    const double gamma = count == 0 ? 1 : big_endian(tag, 12, 2) / 256.0;
    return {fmt::format("gamma {:.4g}", gamma), Curve::power(gamma)};
  }
  require_within(count, kMaxEntries, "entries");
  const std::string_view data = slice(tag, 12, 2 * count);
  std::vector<std::uint16_t> words(count);
  for (std::size_t i = 0; i < count; ++i) words[i] = static_cast<std::uint16_t>(big_endian(data, 2 * i, 2));
  return {fmt::format("table of {} entries", count), curve_of_words(words)};
}

ToneResponse parametric_curve(std::string_view tag) {
  constexpr std::array<std::size_t, 5> kCounts{1, 3, 4, 5, 7};
  const std::size_t type = big_endian(tag, 8, 2);
  if (type >= kCounts.size())
    throw Error(fmt::format("parametric curve type {} is unknown", type), kExportAgain);
  std::array<double, 7> p{1, 1, 0, 0, 0, 0, 0};
  for (std::size_t i = 0; i < kCounts[type]; ++i) p[i] = fixed_point(tag, 12 + 4 * i);
  // Type 2's fourth parameter is an offset, where the later types' is the toe's slope.
  const Parametric form = type == 2 ? Parametric{.gamma = p[0], .a = p[1], .b = p[2], .e = p[3]}
                                    : Parametric{p[0], p[1], p[2], p[3], p[4], p[5], p[6]};
  return {type == 0 ? fmt::format("gamma {:.4g}", p[0])
                    : fmt::format("parametric type {}, exponent {:.4g}", type, p[0]),
          Curve::parametric(form)};
}

// From the bytes, since lcms2 evaluates curves to 16 bits only.
ToneResponse decode_curve(std::string_view tag, std::string_view signature) {
  try {
    if (tag.starts_with("curv")) return sampled_curve(tag);
    if (tag.starts_with("para")) return parametric_curve(tag);
    throw Error("the tag is not a curve", kExportAgain);
  } catch (const Error& error) {
    throw Error(error.problem(), error.remedy(), fmt::format("tag {}", signature));
  }
}

bool is_near(const Xyz& a, const Xyz& b, double tolerance) {
  return std::hypot(chromaticity(a).x - chromaticity(b).x, chromaticity(a).y - chromaticity(b).y) < tolerance;
}

}  // namespace

LcmsContext::LcmsContext() : context_(cmsCreateContext(nullptr, &logged_)) {
  if (context_ == nullptr) throw std::bad_alloc();
  cmsSetLogErrorHandlerTHR(context_, [](cmsContext context, cmsUInt32Number, const char* text) {
    *static_cast<std::string*>(cmsGetContextUserData(context)) = text;
  });
}

LcmsContext::~LcmsContext() { cmsDeleteContext(context_); }

Error LcmsContext::failure(std::string_view problem, std::string place) const {
  return {logged_.empty() ? std::string(problem) : fmt::format("{} (lcms2: {})", problem, logged_),
          kExportAgain, std::move(place)};
}

Profile::Profile(std::string_view bytes)
    : tags_(bytes),
      handle_(cmsOpenProfileFromMemTHR(context_->get(), bytes.data(),
                                       static_cast<cmsUInt32Number>(bytes.size()))) {
  if (!handle_) throw context_->failure("the profile is damaged");
}

const void* Profile::read(std::string_view signature) const {
  if (!tags_.find(signature)) return nullptr;
  const void* value = cmsReadTag(handle(), static_cast<cmsTagSignature>(big_endian(signature, 0)));
  if (value == nullptr) throw context_->failure("the tag is damaged", fmt::format("tag {}", signature));
  return value;
}

std::string Profile::description() const {
  const auto* text = static_cast<const cmsMLU*>(read("desc"));
  std::array<wchar_t, 512> wide{};
  if (text != nullptr) cmsMLUgetWide(text, "en", "US", wide.data(), sizeof wide);
  // Whatever wchar_t's size, lcms2 puts one UTF-16 unit in each.
  std::string utf16 = "\xFE\xFF";
  for (const wchar_t unit : std::wstring_view(wide.data())) {
    // A byte past ASCII in an old text tag comes with its sign extended.
    const auto bits = static_cast<std::uint32_t>(static_cast<std::int32_t>(unit));
    append_big_endian(utf16, bits > 0x7FFF'FFFF ? bits & 0xFF : std::max<std::uint32_t>(bits, ' '), 2);
  }
  return printable(trim(decode_text(utf16).value_or("")));
}

std::optional<Xyz> Profile::xyz(std::string_view signature) const {
  const auto* value = static_cast<const cmsCIEXYZ*>(read(signature));
  if (value == nullptr) return std::nullopt;
  return Xyz{value->X, value->Y, value->Z};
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
  Matrix matrix{};
  for (std::size_t row = 0; row < 3; ++row) matrix[row] = {(*red)[row], (*green)[row], (*blue)[row]};
  return matrix;
}

std::optional<std::array<ToneResponse, 3>> Profile::tone_response() const {
  std::array<ToneResponse, 3> curves;
  for (std::size_t c = 0; c < 3; ++c) {
    const std::string signature = tags_.has("kTRC") ? "kTRC" : std::string(1, "rgb"[c]) + "TRC";
    const auto tag = tags_.find(signature);
    if (!tag) return std::nullopt;
    curves[c] = decode_curve(*tag, signature);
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
  if (const auto* values = static_cast<const double*>(read("chad"))) {
    Matrix chad{};
    for (std::size_t i = 0; i < 9; ++i) chad[i / 3][i % 3] = values[i];
    const Matrix undo = invert(chad);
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
