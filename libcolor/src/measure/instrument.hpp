// Meters, behind one interface.
#pragma once

#include <memory>

#include "color/measure.hpp"

namespace color::detail {

// In cd/m2. A photometer's luminance has D65's colour.
struct Sample {
  Xyz xyz{};
  bool has_chromaticity = true;
};

// Thrown where a person wants the last reading taken again.
struct TakeBack {};

class Instrument {
 public:
  virtual ~Instrument() = default;
  // Reads the patch on screen, whose levels are `level`.
  virtual Sample read(const Rgb& level) = 0;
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
