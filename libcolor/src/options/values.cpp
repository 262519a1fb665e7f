// An option's value as the kind that the option takes.
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "options/data.hpp"

namespace color::detail {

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

int whole_number_of(const OptionValue& value, int least, int most) {
  const double number = number_of(value, least, most);
  if (number != std::floor(number)) throw Error(quoted_value(text_of(value)) + " is not a whole number", {});
  return static_cast<int>(number);
}

std::size_t index_among(std::string_view words, const OptionValue& value) {
  const std::string given = text_of(value);
  const std::size_t at = fmt::format("|{}|", words).find(fmt::format("|{}|", lower(given)));
  if (at == kNowhere || given.find('|') != kNowhere)
    throw Error(fmt::format("{} is not one of {}", quoted_value(given), words), {});
  return static_cast<std::size_t>(std::ranges::count(words.substr(0, at), '|'));
}

}  // namespace color::detail
