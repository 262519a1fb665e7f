// A program as a meter, and a person.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/child.hpp"
#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "measure/instrument.hpp"
#include "measure/waiting.hpp"
#include "readings/correction.hpp"

namespace color::detail {
namespace {

class ProgramMeter : public Instrument {
 public:
  ProgramMeter(const MeterOptions& options, const Dialogue& dialogue)
      : options_(options),
        dialogue_(dialogue),
        child_(options.command, Child::Kind::kPlain,
               "Give the path of a program, and its arguments with " + option("meter_argument")) {}

  Sample read(const Rgb& level) override {
    child_.write(fmt::format("{:.7f}\n", fmt::join(level, " ")));
    const double end = now() + options_.timeout;
    while (trim(heard_).empty() || heard_.find('\n', heard_.find_first_not_of(" \r\n")) == kNowhere) {
      require_uninterrupted(dialogue_);
      if (now() > end)
        fail(fmt::format("gave no answer within {:g} s", options_.timeout),
             "See that it flushes each line, or allow more with " + option("meter_timeout"));
      if (heard_.size() > 4096) break;
      if (!child_.read(heard_)) fail("has ended", "See what it printed, and put that right");
    }
    // A second line would be taken for the next patch's, and so on to the end.
    const std::string answer(trim(std::exchange(heard_, {})));
    const std::optional<Sample> sample = answer.find('\n') == kNowhere ? sample_in(answer) : std::nullopt;
    if (!sample)
      fail(fmt::format("answered {}", quoted_value(answer)),
           "Have it answer each line with one line, X Y Z or Y, in cd/m2");
    return *sample;
  }

 private:
  [[noreturn]] void fail(const std::string& what, const std::string& remedy) const {
    throw Error("the meter's program " + what, remedy, {}, options_.command.front());
  }

  const MeterOptions& options_;
  const Dialogue& dialogue_;
  Child child_;
  std::string heard_;
};

class Person : public Instrument {
 public:
  Person(int top_code, const Dialogue& dialogue) : top_code_(top_code), dialogue_(dialogue) {}

  Sample read(const Rgb& level) override {
    const std::string patch = fmt::format("Patch {:.0f}. Its luminance in cd/m2, or `back`: ",
                                          fmt::join(scaled(level, top_code_), " "));
    for (std::string lead;; lead = "That is not a luminance. ") {
      std::optional<std::string> line = dialogue_.ask ? dialogue_.ask(lead + patch) : std::nullopt;
      require_uninterrupted(dialogue_);
      if (!line) throw Error("the input has ended, and readings are still to be typed", "");
      if (same_word(trim(*line), "back") || same_word(trim(*line), "b")) throw TakeBack{};
      // A decimal comma. One before three digits could mark thousands, and is asked for again.
      const std::string_view word = trim(*line);
      if (const std::size_t comma = word.find(','); word.find(' ') == kNowhere && comma == word.rfind(',') &&
                                                    (word.size() - comma != 4 || word.starts_with("0,")))
        std::ranges::replace(*line, ',', '.');
      if (const auto sample = sample_in(*line); sample && sample->xyz[1] >= 0) return *sample;
    }
  }

 private:
  int top_code_;
  const Dialogue& dialogue_;
};

class Corrected : public Instrument {
 public:
  Corrected(const Matrix& matrix, std::unique_ptr<Instrument> meter)
      : matrix_(matrix), meter_(std::move(meter)) {}

  Sample read(const Rgb& level) override {
    const Sample sample = meter_->read(level);
    require_correctable(sample.has_chromaticity);
    return {multiply(matrix_, sample.xyz)};
  }

 private:
  Matrix matrix_;
  std::unique_ptr<Instrument> meter_;
};

}  // namespace

std::optional<Sample> sample_in(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace(spaced, ',', ' ');
  std::vector<double> numbers;
  for (const std::string_view word : split_words(spaced)) {
    // No display is as bright or as far below black, but some meters report a fault so.
    if (const auto number = to_number(word); number > -10.0 && number < 1e6) {
      numbers.push_back(number.value_or(0));
    } else {
      return std::nullopt;
    }
  }
  if (numbers.size() == 1) return Sample{to_xyz(kD65, numbers[0]), false};
  if (numbers.size() == 3) return Sample{{numbers[0], numbers[1], numbers[2]}};
  return std::nullopt;
}

std::unique_ptr<Instrument> open_instrument(const MeterOptions& options, int top_code,
                                            Surroundings surroundings) {
  const std::optional<File> correction =
      options.correction.empty() ? std::nullopt : std::optional(read_file(options.correction));
  if (options.kind == MeterOptions::Kind::kSpotread) {
    // A matrix suits one mode of the meter, which only spotread can set, so it is only validated here.
    if (correction && !is_spectral_samples(*correction)) read_correction(*correction);
    return open_spotread(options, std::move(surroundings));
  }
  const std::optional<Matrix> matrix =
      correction ? std::optional(read_correction(*correction)) : std::nullopt;
  std::unique_ptr<Instrument> meter;
  if (options.kind == MeterOptions::Kind::kManual) {
    meter = std::make_unique<Person>(top_code, surroundings.dialogue);
  } else {
    meter = std::make_unique<ProgramMeter>(options, surroundings.dialogue);
  }
  return matrix ? std::make_unique<Corrected>(*matrix, std::move(meter)) : std::move(meter);
}

}  // namespace color::detail
