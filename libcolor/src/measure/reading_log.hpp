// The readings of one run, on the disk as soon as they are taken.
//
// A run is a function of its readings. So to resume it, or to take a reading back, it is simply run again,
// and each patch that is here already is answered from here.
#pragma once

#include <memory>
#include <vector>

#include "measure/instrument.hpp"

namespace color::detail {

class ReadingLog {
 public:
  // `kind` gives the ramp, correction and levels of the measurement. An earlier file is set aside, unless it
  // is resumed and has the same ramp. Throws Error where a resumed one has another correction or levels,
  // where another run has the file open, and where it is for another `output`. With an empty path, nothing is
  // saved.
  ReadingLog(std::filesystem::path path, Readings kind, bool resume, std::string output = {});

  [[nodiscard]] const Readings& readings() const { return readings_; }

  void name_display(std::string name) { readings_.display = std::move(name); }
  // `others` with the log's record of the display, the meter, its correction and the date.
  [[nodiscard]] Readings with_record(Readings others) const;

  // The first row of that patch that has not been returned since rewind().
  std::optional<std::size_t> next(const Rgb& level);
  // Logs a reading for next() to return, rounded to the file's six decimals.
  void add(const Rgb& level, const Sample& sample);
  // Keeps a reading as a comment, which nothing is made from.
  void add_aside(const Rgb& level, const Xyz& light);
  // The old reading becomes such a comment.
  void replace(std::size_t row, const Xyz& light);
  void rewind();
  // Removes the last reading. False where there is none.
  bool take_back();

 private:
  void take_up(const File& file);
  void save();

  std::filesystem::path path_;
  std::shared_ptr<void> lock_;
  Readings readings_;
  std::string output_;
  std::string comments_;
  std::vector<bool> given_;
};

// No rows yet, in cd/m2, with the record of that meter and of the present time.
Readings readings_to_be(const MeterOptions& meter, bool video_levels);

// For an Error that going on from the log cannot mend.
struct Unresumable : Error {
  using Error::Error;
};
// The error, with what the log holds, and how to go on from it where that can work.
Error with_log_advice(const Error& error, const ReadingLog& log, const std::filesystem::path& path,
                      bool can_resume);
// Throws where there is no log to resume.
void require_log(const MeasureOptions& options);

}  // namespace color::detail
