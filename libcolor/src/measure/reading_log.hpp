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
  // `kind` says how readings are taken: through which ramp, correction and levels. With `resume`, those in
  // the file must be of that kind, but for another ramp they are only set aside.
  ReadingLog(std::filesystem::path path, Readings kind, bool resume);

  [[nodiscard]] const Readings& readings() const { return readings_; }

  // The first reading of that patch that was not given yet.
  std::optional<Xyz> next(const Rgb& level);
  // For next() to give, as the file holds it.
  void add(const Rgb& level, const Sample& sample);
  void rewind();
  // False where there is none.
  bool take_back();

 private:
  void save();

  std::filesystem::path path_;
  Readings readings_;
  std::vector<bool> given_;
  bool is_ours_ = false;
};

// As ArgyllCMS's dispread writes them.
std::string encode_ti3(const Readings& readings);

}  // namespace color::detail
