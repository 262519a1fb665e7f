// The readings of a run, on the disk as soon as they are taken.
//
// A run is a function of its readings. So to resume it, or to take a reading back, it is simply run again,
// and each patch that is here already is answered from here.
#pragma once

#include <vector>

#include "measure/instrument.hpp"

namespace color::detail {

class ReadingLog {
 public:
  // `kind` gives the ramp, correction and levels of the measurement. With `resume`, a file with another
  // correction or levels is an Error, and one with another ramp is set aside. With an empty path, nothing is
  // saved.
  ReadingLog(std::filesystem::path path, Readings kind, bool resume);

  [[nodiscard]] const Readings& readings() const { return readings_; }

  void name_display(std::string name) { readings_.display = std::move(name); }
  // `others` with the log's record of the display, the meter, its correction and the date.
  [[nodiscard]] Readings with_record(Readings others) const;

  // The first logged reading of that patch that has not been returned since rewind().
  std::optional<Xyz> next(const Rgb& level);
  // Logs a reading for next() to return, rounded to the file's six decimals.
  void add(const Rgb& level, const Sample& sample);
  void rewind();
  // Removes the last reading. False where there is none.
  bool take_back();

 private:
  void save();

  std::filesystem::path path_;
  Readings readings_;
  std::vector<bool> given_;
  bool is_ours_ = false;
};

// No rows yet, in cd/m2, with the record of that meter and of the present time.
Readings readings_to_be(const MeterOptions& meter, bool video_levels);

}  // namespace color::detail
