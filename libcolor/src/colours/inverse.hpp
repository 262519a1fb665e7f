// From a colour to the levels that show it.
#pragma once

#include "model/grey_axis.hpp"

namespace color::detail {

// It works on *drives*: each channel's linear light along the greys, in 0..1. They are the colour's linear
// RGB on a display whose channels add up, and near it on any other.
class InverseModel {
 public:
  struct Solution {
    Rgb drives{};
    bool is_reached = true;
    // Whether a channel would have to pass its full drive.
    bool is_too_bright = false;
  };

  // Throws as GreyAxis does.
  explicit InverseModel(DisplayModel display);
  InverseModel(const InverseModel&) = delete;
  InverseModel& operator=(const InverseModel&) = delete;

  [[nodiscard]] const DisplayModel& display() const { return display_; }
  [[nodiscard]] const GreyAxis& axis() const { return axis_; }
  // For each channel, from a grey's drive's square root to its level.
  [[nodiscard]] const Ramp& levels_by_root() const { return levels_by_root_; }
  [[nodiscard]] Rgb levels_at(const Rgb& drives) const;

  // The drives that give the colour. For one out of reach they pass 0..1.
  [[nodiscard]] Solution solve(const Xyz& colour) const;
  // solve(), but a colour out of reach gets the drives of the nearest that keeps its hue.
  [[nodiscard]] Solution nearest(const Xyz& colour) const;

 private:
  [[nodiscard]] Rgb linear_rgb_at(const Rgb& drives) const;

  DisplayModel display_;
  GreyAxis axis_;
  Ramp levels_by_root_;
  // For an HDR display that keeps a colour's hue near its peak, by dimming all channels with the brightest.
  bool rolls_off_together_ = false;
  // As in Coverage. With it, the cube of drives is the display's gamut, and no drive is clipped.
  std::optional<Matrix> to_signal_;
};

// Whether the model tells more of mixed colours than its greys and primaries do.
bool knows_mixing(const DisplayModel& display);

}  // namespace color::detail
