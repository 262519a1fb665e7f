// What acts on a signal before its ramp: a matrix, or the rest of a 3D LUT.
#pragma once

#include "color/colours.hpp"
#include "model/statistics.hpp"

namespace color::detail {

using ColourMap = std::function<Rgb(const Rgb&)>;

// From a level to the one that reaches the ramp.
class Mixer {
 public:
  explicit Mixer(Mixing mixing) : mixing_(std::move(mixing)), encode_(mixing_.decode.inverse()) {}
  [[nodiscard]] Rgb operator()(const Rgb& level) const;

 private:
  Mixing mixing_;
  Curve encode_;
};

// The mixing and then the ramp, as one map.
ColourMap then_ramp(const Mixing& mixing, const Ramp& ramp);
// The Mixing::map that is `whole` once it is joined to `ramp`. Adjusting the ramp then adjusts all colours.
ColourMap before_ramp(ColourMap whole, const Ramp& ramp);

// For LutRecord::probe. Stored files depend on the colour, an orange that most displays can show.
inline Rgb probe_of(const ColourMap& map) { return map({0.75, 0.5, 0.375}); }
inline bool same_probe(const Rgb& a, const Rgb& b) { return max_norm(minus(a, b)) < 1e-4; }

// Whether a Mixer's result is a level of the ramp, to half an 8-bit code.
inline bool is_within_ramp(const Rgb& level) { return max_norm(minus(level, clamped(level))) < 2e-3; }

}  // namespace color::detail
