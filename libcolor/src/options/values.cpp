// Conversions of an OptionValue to the type that an option takes.
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "colorimetry/spaces.hpp"
#include "options/data.hpp"

namespace color::detail {
namespace {

// BT.709 has sRGB's primaries, and DCI-P3 has Display P3's. A gamut sets no white.
constexpr std::string_view kGamutNames = "native|srgb|rec709|bt709|p3|dci-p3|adobe-rgb|bt2020|rec2020";
constexpr std::array kNamedGamuts{Gamut::kNative, Gamut::kSrgb,     Gamut::kSrgb,   Gamut::kSrgb,  Gamut::kP3,
                                  Gamut::kP3,     Gamut::kAdobeRgb, Gamut::kBt2020, Gamut::kBt2020};

}  // namespace

std::string text_of(const OptionValue& value, std::string_view between) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "true" : "false";
  if (const auto* numbers = std::get_if<std::vector<double>>(&value))
    return fmt::format("{}", fmt::join(*numbers, between));
  if (std::get<std::string>(value).empty()) throw Error("the value is empty", {});
  return std::get<std::string>(value);
}

bool truth_of(const OptionValue& value) {
  const auto* numbers = std::get_if<std::vector<double>>(&value);
  return numbers != nullptr && numbers->size() == 1 ? numbers->front() != 0
                                                    : index_among("false|true", value) == 1;
}

std::vector<double> numbers_of(const OptionValue& value, double least, double most) {
  std::vector<double> numbers;
  if (const auto* given = std::get_if<std::vector<double>>(&value)) {
    numbers = *given;
  } else {
    const std::string text = text_of(value);
    for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
      end = std::min(text.find(',', start), text.size());
      numbers.push_back(to_number(trim(std::string_view(text).substr(start, end - start))).value_or(NAN));
    }
  }
  if (numbers.empty() ||
      !std::ranges::all_of(numbers, [&](double number) { return number >= least && number <= most; }))
    throw Error(
        fmt::format("{} is not a number from {:g} to {:g}", quoted_value(text_of(value)), least, most), {});
  return numbers;
}

double number_of(const OptionValue& value, double least, double most) {
  const std::vector<double> numbers = numbers_of(value, least, most);
  if (numbers.size() != 1)
    throw Error(
        fmt::format("{} is not a number from {:g} to {:g}", quoted_value(text_of(value)), least, most), {});
  return numbers.front();
}

int integer_of(const OptionValue& value, int least, int most) {
  const double number = number_of(value, least, most);
  if (number != std::floor(number)) throw Error(quoted_value(text_of(value)) + " is not a whole number", {});
  return static_cast<int>(number);
}

std::size_t index_among(std::string_view words, const OptionValue& value) {
  const std::string given = text_of(value);
  const std::size_t at = fmt::format("|{}|", words).find(fmt::format("|{}|", lower(given)));
  if (at == kNowhere || given.find('|') != kNowhere) {
    const std::string hint = did_you_mean(given, words);
    throw Error(fmt::format("{} is not one of {}", quoted_value(given), words),
                hint.empty() ? "" : hint + "Correct it");
  }
  return static_cast<std::size_t>(std::ranges::count(words.substr(0, at), '|'));
}

std::optional<Gamut> named_gamut(const OptionValue& value) {
  if (text_of(value).find_first_of("0123456789.+-") == 0) return std::nullopt;
  return kNamedGamuts.at(index_among(kGamutNames, value));
}

StatedPrimaries primaries_in(const OptionValue& value, bool allows_white) {
  if (allows_white && !to_number(text_of(value).substr(0, text_of(value).find(','))))
    index_among(kGamutNames.substr(kGamutNames.find('|') + 1), value);
  const auto name = named_gamut(value);
  if (const auto corners = gamut_primaries(name.value_or(Gamut::kNative))) return {*corners};
  const std::string remedy =
      fmt::format("Give the x,y of red, green and blue, as in 0.68,0.32,0.265,0.69,0.15,0.06{}",
                  allows_white ? "; white's may follow" : "");
  const std::vector<double> xy = name ? std::vector<double>{} : numbers_of(value, 0, 1);
  if (xy.size() != 6 && (xy.size() != 8 || !allows_white))
    throw Error(
        fmt::format("{} is not six numbers{}", quoted_value(text_of(value)), allows_white ? " or eight" : ""),
        remedy);
  StatedPrimaries stated{{{{xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}}}};
  if (xy.size() == 8) stated.white = Chromaticity{xy[6], xy[7]};
  if (const char* fault = fault_in(stated.primaries, stated.white.value_or(kD65)))
    throw Error(std::string("these primaries ") + fault, remedy);
  return stated;
}

}  // namespace color::detail
