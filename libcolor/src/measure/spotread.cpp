// ArgyllCMS's spotread, as one child for the whole run. It is answered only at a prompt, most of which end in
// no newline, since a key at another time aborts the reading.
#include <fmt/core.h>

#include <algorithm>

#include "base/child.hpp"
#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "measure/instrument.hpp"
#include "measure/waiting.hpp"

namespace color::detail {
namespace {

enum class Prompt { kReady, kCalibrate, kCalibrationFailed, kMisread, kSilence };
constexpr std::array<std::string_view, 4> kPrompts{"key to take a reading:", "or hit Esc or Q to abort",
                                                   "Hit any key to retry", "any other key to retry:"};

// The last 300 bytes of spotread's output, on one line.
std::string last_words(std::string_view text) {
  std::string words;
  for (const std::string_view word :
       split_words(text.substr(text.size() - std::min<std::size_t>(text.size(), 300))))
    words.append(words.empty() ? "" : " ").append(word);
  return printable(words);
}

// Why spotread has ended. For a wrong option or a missing meter it gives one line, and then its whole usage.
std::string reason_in(std::string_view text) {
  const std::size_t at = std::min(text.find("Diagnostic:"), text.find("Error - "));
  return last_words(at == kNowhere ? text
                                   : first_bytes(text.substr(at, text.find_first_of("\r\n", at) - at), 300));
}

class Spotread : public Instrument {
 public:
  Spotread(const MeterOptions& options, Surroundings surroundings)
      : options_(options), around_(std::move(surroundings)) {
    if (options.number > 0) command_.insert(command_.end(), {"-c", std::to_string(options.number)});
    if (!options.display_type.empty()) command_.insert(command_.end(), {"-y", options.display_type});
    if (!options.correction.empty())
      command_.insert(command_.end(), {"-X", to_utf8(std::filesystem::absolute(options.correction))});
  }
  Spotread(const Spotread&) = delete;
  Spotread& operator=(const Spotread&) = delete;

  // Sends "q" at any prompt. spotread takes the end of its input for a key, and would keep the meter, or
  // calibrate it on a lit patch.
  ~Spotread() override {
    if (!child_) return;
    heard_.clear();
    for (const std::string_view awaited : {"give up", "\a"}) {
      child_->write("q\n");
      for (const double end = now() + 2; heard_.find(awaited) == kNowhere && now() < end;) {
        if (!child_->read(heard_)) return;
      }
    }
  }

  Sample read(const Rgb& /*level*/) override {
    bool was_restarted = false;
    bool follows_stray = false;
    for (int attempt = 0; attempt < 5; ++attempt) {
      if (!child_) {
        child_.emplace(command_, Child::Kind::kSpotread,
                       "Install ArgyllCMS, or choose another meter with " + option("meter") + " or " +
                           option("meter_command"));
        come_to_ready();
      }
      follows_stray |= drop_results(0);
      if (is_ready_) {
        const double start = now();
        child_->write(" \n");
        const std::string said = come_to_ready();
        if (const std::size_t at = said.find("Result is XYZ:"); at != kNowhere && is_ready_) {
          if (const auto sample = sample_in(said.substr(at + 14, said.find_first_of(",\r\n", at) - at - 14));
              sample && sample->has_chromaticity) {
            times_.add(now() - start);
            return {sample->xyz, true, follows_stray};
          }
        }
        if (said.find("wrong position") != kNowhere)
          ask("The meter's diffuser or dial is in the wrong position. Move it, then press Enter. ");
      }
      if (is_ready_) continue;
      // A late result would be given to the next patch.
      child_.reset();
      if (std::exchange(was_restarted, true))
        throw Error(fmt::format("spotread gave no answer within {:g} s, twice", options_.timeout),
                    "Plug the meter in again, or allow more with " + option("meter_timeout"));
    }
    throw Error(fmt::format("spotread gave no reading in five tries, and said \"{}\"", trouble_),
                "Check the meter and its cable");
  }

  void flush() override { drop_results(times_.silence()); }

 private:
  // The meter's own button starts a reading too. Drops those until spotread has been silent for that long,
  // and returns whether there was one.
  bool drop_results(double silence) {
    int count = 0;
    for (double end = now() + silence; is_ready_ && child_ && count < 12;) {
      require_uninterrupted(around_.dialogue);
      const bool is_running = child_->read(heard_, silence > 0 ? kSlice : 0);
      if (!trim(heard_).empty()) {
        come_to_ready();
        end = now() + silence;
        ++count;
      } else if (!is_running || now() >= end) {
        break;
      }
    }
    return count > 0;
  }

  // Collects spotread's output up to its next prompt.
  Prompt listen(std::string& said) {
    for (const double end = now() + options_.timeout; now() < end && heard_.size() < (1U << 20U);) {
      require_uninterrupted(around_.dialogue);
      const auto first = std::ranges::min_element(
          kPrompts, {}, [&](std::string_view prompt) { return heard_.find(prompt); });
      if (const std::size_t at = heard_.find(*first); at != kNowhere) {
        const auto prompt = static_cast<Prompt>(first - kPrompts.begin());
        // These two prompts are followed by more text, which is discarded.
        if (prompt == Prompt::kCalibrate || prompt == Prompt::kCalibrationFailed) child_->read(heard_);
        said = std::exchange(heard_, {}).substr(0, at);
        return prompt;
      }
      // spotread exits with 0 even after a failure, so only its output tells why.
      if (!child_->read(heard_))
        throw Error(
            fmt::format("spotread has ended, saying \"{}\"", reason_in(heard_)),
            fmt::format(
                "See that the meter is plugged in, that no other program holds it, and that {} suits it",
                option("display_type")));
    }
    heard_.clear();
    return Prompt::kSilence;
  }

  // Answers spotread's prompts until it is ready to read. Returns the output before that last prompt.
  std::string come_to_ready() {
    is_ready_ = false;
    bool was_moved = false;
    std::string said;
    Prompt prompt = listen(said);
    for (int round = 0; prompt != Prompt::kReady && prompt != Prompt::kSilence; ++round) {
      trouble_ = last_words(said);
      if (round == 12)
        throw Error(fmt::format("spotread keeps asking \"{}\"", trouble_), "Check the meter and its cable");
      const auto go_on = [&] {
        require_uninterrupted(around_.dialogue);
        child_->write(" \n");
        prompt = listen(said);
      };
      if (const std::size_t at = said.find("% white test patch");
          at != kNowhere && prompt == Prompt::kCalibrate) {
        const std::size_t start = said.find_last_not_of("0123456789", at - 1) + 1;
        around_.with_grey(to_number(said.substr(start, at - start)).value_or(80) / 100, go_on);
        continue;
      }
      if (prompt != Prompt::kMisread) {
        ask(fmt::format("The meter says: {}\nDo that, then press Enter. ", trouble_));
        was_moved = true;
      }
      go_on();
    }
    is_ready_ = prompt == Prompt::kReady;
    if (was_moved) around_.ask("Put the meter on the patch, then press Enter. ");
    return said;
  }

  // Never answered for the person: a meter that calibrates itself in the light spoils every dark reading.
  void ask(const std::string& question) const {
    const bool is_answered = around_.ask(question).has_value();
    require_uninterrupted(around_.dialogue);
    if (!is_answered) throw Error("the meter needs a person, and nobody answers", "Run this in a terminal");
  }

  const MeterOptions& options_;
  Surroundings around_;
  std::vector<std::string> command_{"spotread", "-e"};
  std::optional<Child> child_;
  bool is_ready_ = false;
  std::string heard_;
  std::string trouble_;
  AnswerTimes times_;
};

}  // namespace

std::unique_ptr<Instrument> open_spotread(const MeterOptions& options, Surroundings surroundings) {
  return std::make_unique<Spotread>(options, std::move(surroundings));
}

}  // namespace color::detail
