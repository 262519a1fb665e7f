// A channel's curve from level to light, both in 0..1, as a function of its parameters.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "color/fitting.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

// A tone's value, and its derivatives by the few parameters that matter at that level.
struct ToneValue {
  static constexpr std::size_t kMost = 5;

  double value = 0;
  std::size_t count = 0;
  std::array<std::size_t, kMost> index{};
  std::array<double, kMost> gradient{};
};

// The EOTF that follows a spline's warp.
struct Base {
  enum class Kind { kSrgb, kGog, kPq };
  Kind kind = Kind::kSrgb;
  double offset = 0;
  // Rounds a knee off, from this far below it to as far above, in the warp's units.
  double shoulder = 0;
};

// The parametric forms' parameters are gamma and, but for kPower, an offset.
//
// The spline is base(warp(level)). Its first parameter is the base's gamma, or PQ's signal at the top. The
// warp is a cubic B-spline, and the other parameters are its coefficients' departures from the identity. The
// warp is clamped to 0..1, so one that starts below 0 has a dead zone, and one that ends above 1 clips.
class ToneForm {
 public:
  explicit ToneForm(Model kind) : kind_(kind), size_(kind == Model::kPower ? 1 : 2) {}
  ToneForm(std::size_t intervals, Base base);

  [[nodiscard]] Model kind() const { return kind_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] ToneValue operator()(std::span<const double> parameters, double level) const;
  // Moves parameters to the nearest that give a rising curve.
  void make_valid(std::span<double> parameters) const;

  // For the spline: the warp's coefficients for the identity.
  [[nodiscard]] const std::vector<double>& identity() const { return identity_; }

 private:
  friend class ToneCurve;
  // The four B-splines that are not zero between two knots, as cubics in the distance from the first knot.
  // The coefficients of each power lie together, from the constants up.
  using Cubics = std::array<std::array<double, 4>, 4>;

  [[nodiscard]] Cubics cubics_from(std::size_t knot) const;

  Model kind_;
  std::size_t size_;
  Base base_;
  std::vector<double> knots_;
  std::vector<double> identity_;
  std::vector<Cubics> cubics_;
};

// A value, and its derivatives by a parametric form's two parameters and by x.
struct ValueAndSlopes {
  double value = 0;
  double by_shape = 0;
  double by_offset = 0;
  double by_x = 0;
};

// A form with its parameters, for use at many levels. Both must outlive it, unchanged.
class ToneCurve {
 public:
  ToneCurve(const ToneForm& form, std::span<const double> parameters);

  [[nodiscard]] ToneValue operator()(double level) const;
  // The same without derivatives.
  [[nodiscard]] double value(double level) const;

 private:
  template <bool kWithSlopes>
  [[nodiscard]] ValueAndSlopes plain(double x) const;
  // Also sets the index of the first of the four active coefficients, and their B-splines' values.
  [[nodiscard]] double warp(double level, std::size_t& first, std::array<double, 4>& weights) const;

  const ToneForm* form_;
  std::span<const double> parameters_;
  // The parametric form, or the spline's base.
  Base base_;
  // The end of `base_` that scales it to 0..1: a gain-offset-gamma's black, or PQ's peak.
  ValueAndSlopes end_;
};
using ToneCurves = std::array<ToneCurve, 3>;

}  // namespace color::detail
