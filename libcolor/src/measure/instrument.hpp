// Meters, behind one interface.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "color/measure.hpp"

namespace color::detail {

// In cd/m2. A photometer's luminance has D65's colour.
struct Sample {
  Xyz xyz{};
  bool has_chromaticity = true;
  // The meter said something unasked since its last answer, which may then have been another patch's.
  bool follows_stray = false;
};

// Thrown where a person wants the last reading taken again.
struct TakeBack {};

class Instrument {
 public:
  virtual ~Instrument() = default;
  // Reads the patch on screen, whose levels are `level`.
  virtual Sample read(const Rgb& level) = 0;
  // Waits until no answer can still be on its way, and drops any that comes.
  virtual void flush() {}
};

// How long a meter must be silent to have nothing more to say.
class AnswerTimes {
 public:
  // The first answer includes the meter's start.
  void add(double seconds) { longest_ = std::exchange(is_first_, false) ? 0 : std::max(longest_, seconds); }
  [[nodiscard]] double silence() const { return 2 * longest_ + 0.03; }

 private:
  bool is_first_ = true;
  double longest_ = 0;
};

// Callbacks for a meter. `ask` and `with_grey` then restore the patch, and wait for it to settle.
struct Surroundings {
  const Dialogue& dialogue;
  std::function<std::optional<std::string>(const std::string& question)> ask;
  // Shows a grey of that level while `work` runs.
  std::function<void(double level, const std::function<void()>& work)> with_grey;
};

// The instrument applies any correction to its readings. `top_code` is white's code value.
std::unique_ptr<Instrument> open_instrument(const MeterOptions& options, int top_code,
                                            Surroundings surroundings);
std::unique_ptr<Instrument> open_spotread(const MeterOptions& options, Surroundings surroundings);

// One number or three, between spaces or commas. Nothing for any other text.
std::optional<Sample> sample_in(std::string_view line);

}  // namespace color::detail
