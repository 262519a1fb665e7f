#include "measure/reading_log.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "base/cgats.hpp"
#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "color/read.hpp"
#include "colorimetry/spaces.hpp"
#include "colours/mixer.hpp"
#include "curve/compare.hpp"
#include "pipeline/ti3.hpp"
#include "readings/correction.hpp"

namespace color::detail {

namespace {

namespace fs = std::filesystem;

constexpr std::string_view kOutputKeyword = "FOR_OUTPUT";
constexpr std::string_view kAside = "# Not used: ";

// A link stays, and the next log goes through it.
void set_aside(const fs::path& path) {
  keep_as_old(path, "ti3", read_file(path).bytes);
  fs::remove(real_path_of(path));
}

// The log itself is replaced at each reading, so the lock is on a file beside it.
std::shared_ptr<void> lock_log(const fs::path& path) {
  const fs::path beside = real_path_of(path) += ".lock";
  std::FILE* stream = open_stream(beside, "ab");
  if (stream == nullptr) return nullptr;
  if (!lock(stream, false)) {
    std::fclose(stream);
    throw Error("another run is logging to this file", "Give this run its own with " + option("readings"), {},
                to_utf8(path));
  }
  return {stream, [beside](std::FILE* held) {
            std::fclose(held);
            std::error_code ignored;
            fs::remove(beside, ignored);
          }};
}

// A keyword's value as it is read back from a log.
std::string as_logged(const std::string& value) {
  std::string text = with_ascii_signs(printable(value));
  std::ranges::replace(text, '"', '\'');
  return text;
}

std::string keyword_line(std::string_view text, std::string_view keyword) {
  const std::size_t at = text.find(fmt::format("\n{} \"", keyword));
  if (at == kNowhere) return {};
  const std::size_t start = at + keyword.size() + 3;
  return std::string(text.substr(start, text.find('"', start) - start));
}

Xyz in_six_decimals(Xyz light) {
  for (double& value : light) value = std::round(value * 1e6) / 1e6;
  return light;
}

}  // namespace

ReadingLog::ReadingLog(fs::path path, Readings kind, bool resume, std::string output)
    : path_(std::move(path)), readings_(std::move(kind)), output_(std::move(output)) {
  if (path_.empty() || (fs::exists(path_) && !fs::is_regular_file(path_))) return;
  lock_ = lock_log(path_);
  if (!fs::exists(path_)) return;
  const File file = read_file(path_);
  if (const std::string other = keyword_line(file.bytes, kOutputKeyword);
      !output_.empty() && !other.empty() && as_logged(other) != as_logged(output_)) {
    throw Error(
        fmt::format("holds the readings of {}, and is the log of that run", printable(other)),
        fmt::format("Name a log for this run with {}. Or measure nothing, and give those readings to {}",
                    option("readings"), job(Job::kCalibrate)),
        {}, file.name);
  }
  if (resume) take_up(file);
  if (readings_.rows.empty()) set_aside(path_);
}

void ReadingLog::take_up(const File& file) {
  const std::string text = plain_text(file.bytes).value_or("");
  if (text.find(kOriginator) == kNowhere) {
    throw Error("is not the log of an earlier measurement, and would be rewritten as one",
                fmt::format("Name that log with {}, or give these readings to {}", option("readings"),
                            job(Job::kCalibrate)),
                {}, file.name);
  }
  // The levels of a chart that has hardly begun tell no range.
  Readings stored = read_readings(file, {.levels = LevelRange{0, 100}});
  if (as_logged(keyword_line(file.bytes, kCorrectionKeyword)) != as_logged(readings_.correction) ||
      stored.video_levels != readings_.video_levels || stored.luminance_scale != 1.0) {
    throw Error("these readings were taken in another way",
                fmt::format("Give {} and {} as for the first part, or leave out {}", option("correction"),
                            option("video_levels"), option("resume")),
                {}, stored.file);
  }
  if (!same_ramp(stored.loaded.value_or(Ramp{}), readings_.loaded.value_or(Ramp{})) ||
      !same_probe(stored.through_lut.value_or(LutRecord{}).probe,
                  readings_.through_lut.value_or(LutRecord{}).probe))
    return;
  readings_.rows = std::move(stored.rows);
  readings_.has_chromaticity = stored.has_chromaticity;
  readings_.date = stored.date;
  for (std::size_t at = 0; (at = text.find(kAside, at)) != kNowhere; ++at)
    comments_ += text.substr(at, text.find('\n', at) - at) + '\n';
  rewind();
}

std::optional<std::size_t> ReadingLog::next(const Rgb& level) {
  for (std::size_t i = 0; i < given_.size(); ++i) {
    const Rgb apart = minus(readings_.rows[i].level, level);
    if (given_[i] || dot(apart, apart) > 1e-12) continue;
    given_[i] = true;
    return i;
  }
  return std::nullopt;
}

void ReadingLog::add(const Rgb& level, const Sample& sample) {
  if (!readings_.rows.empty() && sample.has_chromaticity != readings_.has_chromaticity)
    throw Error("the meter gave X Y Z for some patches and Y alone for others", "Have it give one kind");
  readings_.has_chromaticity = sample.has_chromaticity;
  readings_.rows.push_back({level, in_six_decimals(sample.xyz)});
  given_.push_back(false);
  save();
}

void ReadingLog::add_aside(const Rgb& level, const Xyz& light) {
  comments_ +=
      fmt::format("{}{:.6f} {:.6f}\n", kAside, fmt::join(scaled(level, 100), " "), fmt::join(light, " "));
  save();
}

void ReadingLog::replace(std::size_t row, const Xyz& light) {
  Reading& reading = readings_.rows.at(row);
  const std::string promoted = fmt::format("{}{:.6f} {:.6f}\n", kAside,
                                           fmt::join(scaled(reading.level, 100), " "), fmt::join(light, " "));
  if (const std::size_t at = comments_.rfind(promoted); at != kNowhere) comments_.erase(at, promoted.size());
  add_aside(reading.level, std::exchange(reading.xyz, in_six_decimals(light)));
}

void ReadingLog::rewind() { given_.assign(readings_.rows.size(), false); }

bool ReadingLog::take_back() {
  if (readings_.rows.empty()) return false;
  readings_.rows.pop_back();
  given_.pop_back();
  save();
  return true;
}

Readings ReadingLog::with_record(Readings others) const {
  for (const auto field : {&Readings::display, &Readings::meter, &Readings::correction, &Readings::date})
    others.*field = readings_.*field;
  return others;
}

void ReadingLog::save() {
  if (path_.empty()) return;
  if (readings_.rows.empty()) {
    if (lock_) fs::remove(real_path_of(path_));
  } else {
    write_file(path_, encode_ti3(readings_, 6,
                                 (output_.empty() ? "" : cgats_keyword(kOutputKeyword, printable(output_))) +
                                     comments_));
  }
}

Error with_log_advice(const Error& error, const ReadingLog& log, const fs::path& path, bool can_resume) {
  const std::size_t count = log.readings().rows.size();
  if (count == 0 || path.empty()) return error;
  return {error.problem(),
          fmt::format("{}{}{} holds {}{}", error.remedy(), error.remedy().empty() ? "" : ". ", to_utf8(path),
                      counted(count, "reading"),
                      can_resume ? fmt::format(": add {} to go on from there", option("resume")) : ""),
          error.place(), error.file()};
}

void require_log(const MeasureOptions& options) {
  if (!options.resume || fs::exists(options.readings)) return;
  if (options.readings.empty())
    throw OptionError(fmt::format("{} needs {}", option("resume"), option("readings")));
  throw Error("there are no readings to go on from",
              fmt::format("Name them with {}, or leave out {}. Each new start moves the earlier ones to "
                          "NAME.old.ti3 and so on",
                          option("readings"), option("resume")),
              {}, to_utf8(options.readings));
}

Readings readings_to_be(const MeterOptions& meter, bool video_levels) {
  std::string name = "typed by hand";
  if (meter.kind == MeterOptions::Kind::kProgram && !meter.command.empty())
    name = bare_name(meter.command.front());
  if (meter.kind == MeterOptions::Kind::kSpotread) {
    name = "spotread" + (meter.number > 0 ? fmt::format(", meter {}", meter.number) : "") +
           (meter.display_type.empty() ? "" : ", display type " + meter.display_type);
  }
  return {.luminance_scale = 1,
          .video_levels = video_levels,
          .correction = meter.correction.empty() ? "" : bare_name(to_utf8(meter.correction)),
          .meter = name,
          .date = fmt::format("{:%Y-%m-%d %H:%M} UTC", fmt::gmtime(std::time(nullptr)))};
}

}  // namespace color::detail
