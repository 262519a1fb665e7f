// Checking a ramp against the readings that it came from, by a method that shares nothing with the fit: each
// measured grey is split among the measured primaries, and straight lines join them.
#pragma once

#include <functional>

#include <span>
#include <vector>

#include "color/model.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

using Difference = std::function<double(const Xyz&, const Xyz&)>;

class Audit {
 public:
  Audit(std::span<const Reading> rows, bool has_chromaticity);

  // It takes a ramp of greys, or one of each channel.
  [[nodiscard]] bool is_possible() const;

  struct Verdict {
    // From the nearest light that the readings allow.
    ErrorStats error;
    bool passed = true;
    // Whether the ramp leaves the greys further than the readings can vouch for.
    bool is_in_doubt = false;
  };
  // `claims` are levels from black to white, and the light that they are meant to give.
  [[nodiscard]] Verdict judge(std::span<const Reading> claims, const Difference& difference) const;

  // The display that the straight lines describe.
  [[nodiscard]] std::function<Xyz(const Rgb&)> interpolation() const;

 private:
  // A primary's amount at each measured level, raised to `exponent_`, which about straightens it.
  struct Steps {
    std::vector<double> levels;
    std::vector<double> roots;

    [[nodiscard]] double at(double level) const;
    [[nodiscard]] double on_line(std::size_t from, std::size_t to, double level) const;
    [[nodiscard]] std::size_t below(double level) const;
    [[nodiscard]] std::pair<double, double> bounds(double level) const;
  };
  [[nodiscard]] double amount_of(double root) const;
  [[nodiscard]] Rgb grey_at(double level) const;
  [[nodiscard]] double step_from_grey(const Rgb& amounts, double level) const;

  Xyz black_{};
  Matrix primaries_{};
  // By what fraction the primaries may fail to add up to a grey.
  double disagreement_ = 0;
  bool lacks_mixtures_ = false;
  double exponent_ = 1 / 2.2;
  std::array<Steps, 3> steps_;
};

}  // namespace color::detail
