// The second step of every job: from a calibration to the table that a destination shows, and all that is
// known of it. Files, monitors, checks, previews and reports all get their table here.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "color/calibration.hpp"
#include "color/destination.hpp"
#include "color/formats.hpp"
#include "color/hardware.hpp"

namespace color {

namespace detail {
struct PreparedData;
}  // namespace detail

// A table that was made for a destination. Cheap to copy and safe to share between threads.
class COLOR_API Prepared {
 public:
  explicit Prepared(std::shared_ptr<const detail::PreparedData> data);

  // The destination, with its format chosen.
  [[nodiscard]] const Destination& destination() const;
  // The calibration's findings, then the destination's.
  [[nodiscard]] const std::vector<Finding>& findings() const;
  [[nodiscard]] const Check& check() const;
  // For a calibration to a target: the display with this table loaded, and what it then shows.
  [[nodiscard]] const std::optional<DisplayModel>& display() const;
  [[nodiscard]] const std::optional<Outcome>& outcome() const;
  [[nodiscard]] const std::optional<Prediction>& prediction() const;
  // The limits of the calibration's specification, as predicted for this table. One that fails is a failure
  // among the findings, but refuses nothing.
  [[nodiscard]] const std::vector<LimitResult>& limits() const;
  // The calibration's matrix, where the destination keeps it.
  [[nodiscard]] const std::optional<GamutMatrix>& matrix() const;
  // How far the file's colours are from the display's model, as a program would use the file. With a gamut
  // that is for the colours in reach, before any adjustments. Nothing where the file or the model knows no
  // colours.
  [[nodiscard]] const std::optional<ErrorStats>& colour_error() const;
  // Some colours as examples of that, in reach or not. `measured` is the model's for a gamut, and else the
  // profile's.
  [[nodiscard]] const std::vector<ColourPatch>& colours() const;
  // The points of a file that is a 3D LUT.
  [[nodiscard]] const std::optional<Lut3d>& lut() const;
  // How the destination draws the table.
  [[nodiscard]] ScanoutOptions scanout() const;

  // Whether the table must not be used. The functions below then throw the Error that says why.
  [[nodiscard]] bool is_refused() const;
  // The continuous ramp, for a Loader.
  [[nodiscard]] const Ramp& ramp() const;
  [[nodiscard]] const Table& table() const;
  // The content of a file destination. The same calibration and destination give the same bytes.
  [[nodiscard]] const std::string& bytes() const;

 private:
  std::shared_ptr<const detail::PreparedData> data_;
};

// The newer, full form of check() and encode(). `findings` gets this step's findings, except a refusal.
// Throws Error only where the format can hold no such table, whatever the ramp.
COLOR_API Prepared prepare(const Calibration& calibration, const Destination& destination,
                           FindingSink findings = {});
// prepare() for a monitor, which `color-core` has too. The default is any monitor in SDR mode.
COLOR_API Prepared prepare_for_monitor(const Calibration& calibration, Destination destination = {},
                                       FindingSink findings = {});

// The video hardware that would load a calibration, as `check` foresees it. An empty format becomes the one
// that suits the calibration, and a dxgi or drm table that is in the output's format already is ready-made.
COLOR_API Destination hardware_for(const Calibration& calibration, Destination destination = {});

// What `strict` does: throws Error for the first warning or failure.
COLOR_API void require_no_warning(const std::vector<Finding>& findings);

}  // namespace color
