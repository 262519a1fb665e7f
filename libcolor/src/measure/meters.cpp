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
               "Give the path of a program, such as ./meter, and its arguments with " +
                   option("meter_argument")) {}

  Sample read(const Rgb& level) override {
    const bool follows_stray = drop_output(0);
    bool may_owe_answer = false;
    for (int attempt = 1;; ++attempt) {
      child_.write(fmt::format("{:.7f}\n", fmt::join(level, " ")));
      const std::string answer = next_answer();
      const bool is_one_line = answer.find('\n') == kNowhere;
      if (const std::optional<Sample> sample = is_one_line ? sample_in(answer) : std::nullopt) {
        // An answer that was owed is of this patch too, but the one after it must not pass for the next
        // patch's.
        if (may_owe_answer) drop_output(times_.silence() + 2);
        return {sample->xyz, sample->has_chromaticity, follows_stray};
      }
      if (attempt == 3)
        fail(fmt::format("answered {}", quoted_value(answer)),
             "Have it answer each line with one line, X Y Z or Y, in cd/m2");
      // The line was stray, or the reading failed. Either way the patch is asked for again.
      const bool has_more = drop_output(is_one_line ? std::max(times_.silence(), 1.0) : times_.silence());
      may_owe_answer |= is_one_line && !has_more;
    }
  }

  void flush() override { drop_output(times_.silence()); }

 private:
  // Until it has been silent for that long. Returns whether it said anything.
  bool drop_output(double silence) {
    bool has_spoken = false;
    const double limit = now() + options_.timeout;
    for (double end = now() + silence; now() < limit;) {
      require_uninterrupted(dialogue_);
      std::string text;
      if (!child_.read(text, silence > 0 ? kSlice : 0) || (text.empty() && now() >= end)) break;
      if (!text.empty()) end = now() + std::min(silence, times_.silence());
      has_spoken |= !trim(text).empty();
    }
    return has_spoken;
  }

  // A late answer is still of the patch on screen, so the timeout is allowed twice, as it is for spotread.
  std::string next_answer() {
    const double start = now();
    std::string heard;
    while (heard.size() <= 4096 &&
           (trim(heard).empty() || heard.find('\n', heard.find_first_not_of(" \r\n")) == kNowhere)) {
      require_uninterrupted(dialogue_);
      if (now() > start + 2 * options_.timeout)
        fail(fmt::format("gave no answer within {:g} s, nor in as long again", options_.timeout),
             "See that it flushes each line, or allow more with " + option("meter_timeout"));
      if (!child_.read(heard)) fail("has ended", "See what it printed, and put that right");
    }
    times_.add(now() - start);
    return std::string(trim(heard));
  }

  [[noreturn]] void fail(const std::string& what, const std::string& remedy) const {
    throw Error("the meter's program " + what, remedy, {}, options_.command.front());
  }

  const MeterOptions& options_;
  const Dialogue& dialogue_;
  Child child_;
  AnswerTimes times_;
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
    return {multiply(matrix_, sample.xyz), true, sample.follows_stray};
  }

  void flush() override { meter_->flush(); }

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
