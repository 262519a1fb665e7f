#include "measure/reading_log.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "color/read.hpp"
#include "colorimetry/spaces.hpp"
#include "curve/compare.hpp"
#include "pipeline/ti3.hpp"

namespace color::detail {

namespace {

// Keeps a copy of the file as NAME.old.ti3. Earlier copies stay too, as NAME.old-2.ti3 and so on.
void set_aside(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  const fs::path old = fs::path(path).replace_extension(".old.ti3");
  if (fs::exists(old)) {
    fs::path older;
    for (int number = 2; older.empty() || fs::exists(older); ++number)
      older = fs::path(path).replace_extension(fmt::format(".old-{}.ti3", number));
    write_file(older, read_file(old).bytes);
  }
  write_file(old, read_file(path).bytes);
}

}  // namespace

ReadingLog::ReadingLog(std::filesystem::path path, Readings kind, bool resume)
    : path_(std::move(path)), readings_(std::move(kind)) {
  if (!resume || !std::filesystem::exists(path_)) return;
  const File file = read_file(path_);
  if (plain_text(file.bytes).value_or("").find(kOriginator) == kNowhere) {
    throw Error("is not the log of an earlier measurement, and would be rewritten as one",
                fmt::format("Name that log with {}, or give these readings to {}", option("readings"),
                            job(Job::kCalibrate)),
                {}, file.name);
  }
  Readings stored = read_readings(file);
  if (stored.correction != readings_.correction || stored.video_levels != readings_.video_levels ||
      stored.luminance_scale != 1.0) {
    throw Error("these readings were taken in another way",
                fmt::format("Give {} and {} as for the first part, or leave out {}", option("correction"),
                            option("video_levels"), option("resume")),
                {}, stored.file);
  }
  if (!same_ramp(stored.loaded.value_or(Ramp{}), readings_.loaded.value_or(Ramp{}))) return;
  readings_.rows = std::move(stored.rows);
  readings_.has_chromaticity = stored.has_chromaticity;
  readings_.date = stored.date;
  is_ours_ = true;
  rewind();
}

std::optional<Xyz> ReadingLog::next(const Rgb& level) {
  for (std::size_t i = 0; i < given_.size(); ++i) {
    const Rgb apart = minus(readings_.rows[i].level, level);
    if (given_[i] || dot(apart, apart) > 1e-12) continue;
    given_[i] = true;
    return readings_.rows[i].xyz;
  }
  return std::nullopt;
}

void ReadingLog::add(const Rgb& level, const Sample& sample) {
  if (!readings_.rows.empty() && sample.has_chromaticity != readings_.has_chromaticity)
    throw Error("the meter gave X Y Z for some patches and Y alone for others", "Have it give one kind");
  readings_.has_chromaticity = sample.has_chromaticity;
  Reading& row = readings_.rows.emplace_back(Reading{level, sample.xyz});
  for (double& value : row.xyz) value = std::round(value * 1e6) / 1e6;
  given_.push_back(false);
  save();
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
  if (!std::exchange(is_ours_, true) && std::filesystem::is_regular_file(path_)) set_aside(path_);
  if (readings_.rows.empty()) {
    std::filesystem::remove(path_);
  } else {
    write_file(path_, encode_ti3(readings_));
  }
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
