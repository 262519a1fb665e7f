// Targets: their names, and the light that they ask for.
#include "signal/target.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "color/curve.hpp"

namespace color {
namespace detail {
namespace {

constexpr std::array<std::pair<std::string_view, Tone>, 6> kToneNames{{
    {"linear", Tone::linear()},
    {"srgb", Tone::srgb()},
    {"bt1886", Tone::bt1886()},
    {"lstar", Tone::lstar()},
    {"gsdf", Tone::gsdf()},
    {"pq", Tone::pq()},
}};

// In the order of Gamut, from IEC 61966-2-1, SMPTE EG 432-1, Adobe RGB (1998) and ITU-R BT.2020.
constexpr std::array<std::pair<std::string_view, Primaries>, 4> kGamuts{{
    {"sRGB", {{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}}}},
    {"P3", {{{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}}}},
    {"Adobe RGB", {{{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}}}},
    {"BT.2020", kBt2020Primaries},
}};

bool is_gamma(double gamma) { return gamma >= 0.2 && gamma <= 5; }
bool is_colour(Chromaticity white) { return white.x > 0 && white.y > 0 && white.x + white.y < 1; }

// The tone curve alone, from a signal to relative luminance, both in 0..1.
double relative_light(const Tone& tone, double signal) {
  static const Curve srgb = Curve::srgb();
  if (tone.kind == Tone::Kind::kSrgb) return srgb(signal);
  if (tone.kind == Tone::Kind::kLstar) return lstar_light(signal);
  return std::pow(signal, tone.kind == Tone::Kind::kBt1886 ? 2.4 : tone.exponent);
}

double relative_signal(const Tone& tone, double light) {
  static const Curve srgb = Curve::srgb().inverse();
  if (tone.kind == Tone::Kind::kSrgb) return srgb(light);
  if (tone.kind == Tone::Kind::kLstar) return (116 * lab_root(light) - 16) / 100;
  return std::pow(light, 1 / (tone.kind == Tone::Kind::kBt1886 ? 2.4 : tone.exponent));
}

void require_valid(const Target& target) {
  if (target.tone.kind == Tone::Kind::kGamma && !is_gamma(target.tone.exponent)) {
    throw Error(fmt::format("gamma {} is out of range", target.tone.exponent), "Give a gamma from 0.2 to 5");
  }
  if (target.white && !is_colour(*target.white))
    throw Error("the white point is not a colour", "Give x,y such as 0.3127,0.329");
  if (!(target.black_offset >= 0 && target.black_offset <= 1))
    throw Error("the black offset is out of range", "Give 0 to 1");
  if (target.neutral_from && (*target.neutral_from < 0 || *target.neutral_from > 255))
    throw Error("the first neutral grey is out of range", "Give a code from 0 to 255");
  if (!target.greys.empty() && target.greys.size() != 3)
    throw Error("the target's greys are not three curves", "Give one each for X, Y and Z, or none");
  if (!(target.ambient >= 0)) throw Error("the ambient luminance is negative", "Give it in cd/m2");
  if (target.luminance && !(*target.luminance > 0))
    throw Error("the luminance is not positive", "Give it in cd/m2");
  if (target.black && !(*target.black >= 0))
    throw Error("the target's black is negative", "Give it in cd/m2");
  if (target.absolute && (target.tone.kind == Tone::Kind::kBt1886 || target.tone.kind == Tone::Kind::kGsdf ||
                          target.black_offset != 0))
    throw Error("an absolute curve cannot also start from black",
                "Give a gamma, srgb, lstar or pq, without a black offset");
}

}  // namespace

std::string tone_name(const Tone& tone) {
  if (tone.kind == Tone::Kind::kGamma) return fmt::format("{:g}", tone.exponent);
  return std::string(
      std::ranges::find(kToneNames, tone.kind, [](const auto& named) { return named.second.kind; })->first);
}

std::string gamut_name(const Primaries& gamut) {
  // A profile rounds its primaries.
  const auto is_same = [](Chromaticity a, Chromaticity b) { return xy_distance(a, b) < 2e-4; };
  for (const auto& [name, primaries] : kGamuts) {
    if (std::ranges::equal(gamut, primaries, is_same)) return std::string(name);
  }
  std::string numbers;
  for (const Chromaticity& corner : gamut) numbers += fmt::format(",{:.4g},{:.4g}", corner.x, corner.y);
  return numbers.substr(1);
}

void require_gamut_can_be_measured(const Target& target) {
  if (!target.gamut || target.tone.kind != Tone::Kind::kPq) return;
  throw Error(
      "measured colours are judged only for SDR, and not in a gamut for PQ",
      fmt::format("Give {} here. For a 3D LUT, measure a chart, and give its readings and the gamut to {}",
                  option("gamut", "native"), job(Job::kCalibrate)));
}

Matrix gamut_matrix(const Target& target, const Xyz& span) {
  Matrix matrix = rgb_matrix(target.gamut.value(), chromaticity(span));
  if (!(std::ranges::min(matrix[1]) > 0))
    throw Error("white lies outside the gamut that is asked for", "Choose another " + option("white"));
  for (Xyz& row : matrix) row = scaled(row, span[1]);
  return matrix;
}

ToneScale::ToneScale(const Target& target, double black, double white)
    : target_(target), black_(std::max({black, 0.0, target.black.value_or(0)})), white_(white) {
  require_valid(target);
  if (!(white_ > black_))
    throw Error("white would be no brighter than black", "Ask for more luminance, or a darker black");
  if (target.black > black) lift_ = (black_ - black) / (white_ - black);
  if (target.tone.kind == Tone::Kind::kGsdf) {
    low_ = gsdf_index(black_ + target.ambient);
    high_ = gsdf_index(white_ + target.ambient);
    if (high_ - low_ < 1)
      throw Error("the display lies outside the GSDF's 0.05..4000 cd/m2",
                  "Check " + option("white_luminance"));
  } else if (target.tone.kind != Tone::Kind::kPq) {
    // The part of black that is not added to the light is reached by starting the signal above 0.
    const double shifted = black_ * (target.tone.kind == Tone::Kind::kBt1886 ? 1 : target.black_offset);
    low_ = relative_signal(target.tone, shifted / (white_ - black_ + shifted));
  }
  at_black_ = unscaled(0);
  at_white_ = unscaled(1);
}

double ToneScale::unscaled(double signal) const {
  if (target_.tone.kind == Tone::Kind::kPq) return std::min(black_ + pq_luminance(signal), white_);
  if (!target_.greys.empty()) return target_.greys.at(1)(signal);
  const double shifted = std::lerp(low_, high_, signal);
  return target_.tone.kind == Tone::Kind::kGsdf ? gsdf_luminance(shifted)
                                                : relative_light(target_.tone, shifted);
}

double ToneScale::fraction(double signal) const {
  signal = std::clamp(signal, 0.0, 1.0);
  const bool is_pq = target_.tone.kind == Tone::Kind::kPq;
  double relative = (unscaled(signal) - at_black_) / (is_pq ? white_ - black_ : at_white_ - at_black_);
  if (target_.absolute) {
    const double light = is_pq ? pq_luminance(signal) : relative * white_;
    relative = (std::clamp(light, black_, white_) - black_) / (white_ - black_);
  }
  return std::lerp(lift_, 1.0, relative);
}

Xyz ToneScale::colour(double signal, const Xyz& black, const Xyz& white) const {
  Xyz fractions;
  fractions.fill(fraction(signal));
  for (std::size_t k = 0; k < 3; ++k) {
    if (const auto& own = target_.greys; !own.empty())
      fractions[k] += (1 - lift_) * (own.at(k)(signal) - own.at(1)(signal));
    fractions[k] = black[k] + fractions[k] * (white[k] - black[k]);
  }
  if (!target_.neutral_from) return fractions;
  // What is left of black's tint is taken out, at the same luminance: all from that code up, and less below.
  const double above = fraction(signal);
  const double held = fraction(*target_.neutral_from / 255.0);
  const Xyz tint = minus(black, scaled(white, black[1] / white[1]));
  return minus(fractions,
               scaled(tint, (1 - above) * (above > 0 && above >= held ? 1 : above / std::max(held, 1e-12))));
}

double target_difference(const Target& target, const Xyz& a, const Xyz& b, const Xyz& white, double scale,
                         bool has_chromaticity) {
  if (target.tone.kind != Tone::Kind::kPq) return difference(a, b, white, has_chromaticity);
  const auto absolute = [&](const Xyz& colour) {
    return scaled(has_chromaticity ? colour : to_xyz(kD65, colour[1]), scale);
  };
  return delta_e_itp(absolute(a), absolute(b));
}

double luminance_scale_for(const Target& target, std::optional<double> known) {
  if (known) return *known;
  if (target.tone.kind == Tone::Kind::kGsdf || target.tone.kind == Tone::Kind::kPq || target.luminance ||
      target.black) {
    throw Error("this target needs luminance in cd/m2, and the input holds only relative luminance",
                "Give the display's white with " + option("white_luminance"));
  }
  return 1;
}

}  // namespace detail

std::optional<Primaries> gamut_primaries(Gamut gamut) {
  if (gamut == Gamut::kNative) return std::nullopt;
  return detail::kGamuts.at(static_cast<std::size_t>(gamut) - 1).second;
}

Tone parse_tone(std::string_view text) {
  std::string name = detail::lower(text);
  if (const auto gamma = detail::to_number(name); gamma && detail::is_gamma(*gamma))
    return Tone::gamma(*gamma);
  std::erase(name, '.');
  for (const auto& [known, tone] : detail::kToneNames) {
    if (name == known) return tone;
  }
  throw Error(detail::quoted_value(text) + " is not a target",
              detail::did_you_mean(text, "srgb|bt1886|lstar|gsdf|linear") +
                  "Give a gamma from 0.2 to 5, or srgb, bt1886, lstar, gsdf, pq or linear");
}

std::optional<Chromaticity> parse_white(std::string_view text) {
  using detail::to_number;
  const std::string name = detail::lower(detail::trim(text));
  if (name == "native") return std::nullopt;
  if (name == "d65") return kD65;
  if (name == "d50") return kD50;
  if (const auto kelvin =
          to_number(detail::trim(name.substr(0, name.size() - (name.ends_with('k') ? 1 : 0))))) {
    return white_of_temperature(*kelvin);
  }
  if (const std::size_t comma = name.find(','); comma != std::string::npos) {
    const auto x = to_number(detail::trim(name.substr(0, comma)));
    const auto y = to_number(detail::trim(name.substr(comma + 1)));
    if (x && y && detail::is_colour({*x, *y})) return Chromaticity{*x, *y};
  }
  throw Error(detail::quoted_value(text) + " is not a white point",
              "Give native, D65, D50, a temperature such as 6500K, or x,y such as 0.3127,0.329");
}

namespace {

std::string white_as_typed(Chromaticity white) {
  constexpr double kRounding = 1e-12;
  if (detail::xy_distance(white, kD65) < kRounding) return "D65";
  if (detail::xy_distance(white, kD50) < kRounding) return "D50";
  // A Target holds only x, y. x falls with temperature on the black body's locus, and from 4000 K on
  // daylight's.
  for (auto [low, high] : {std::pair{1000, 3999}, {4000, 25000}}) {
    while (low < high) {
      const int middle = (low + high) / 2;
      white_of_temperature(middle).x > white.x + kRounding ? low = middle + 1 : high = middle;
    }
    if (detail::xy_distance(white, white_of_temperature(low)) < kRounding) return fmt::format("{}K", low);
  }
  return fmt::format("{:.4g},{:.4g}", white.x, white.y);
}

std::string white_as_xy(Chromaticity white) { return fmt::format("{:.4f},{:.4f}", white.x, white.y); }

std::string in_words(const Target& target, std::string (*white_text)(Chromaticity)) {
  std::string text =
      (target.tone.kind == Tone::Kind::kGamma ? "gamma " : "") + detail::tone_name(target.tone);
  if (!target.greys.empty()) text = "another display's greys (near " + text + ")";
  text += target.white ? ", white " + white_text(*target.white) : ", native white";
  if (target.luminance) text += fmt::format(", {:g} cd/m2", *target.luminance);
  if (target.black_offset != 0) text += fmt::format(", black offset {:g}", target.black_offset);
  if (target.black) text += fmt::format(", black {:g} cd/m2", *target.black);
  if (target.absolute) text += ", absolute";
  if (target.neutral_from) text += fmt::format(", neutral from {}", *target.neutral_from);
  if (target.ambient != 0) text += fmt::format(", ambient {:g} cd/m2", target.ambient);
  if (target.gamut) text += ", gamut of " + detail::gamut_name(*target.gamut);
  return text;
}

}  // namespace

std::string describe(const Target& target) { return in_words(target, white_as_xy); }
std::string detail::describe_as_typed(const Target& target) { return in_words(target, white_as_typed); }

double wanted_luminance(const Target& target, double signal, double black, double white) {
  return std::lerp(black, white, detail::ToneScale(target, black, white).fraction(signal));
}

}  // namespace color
