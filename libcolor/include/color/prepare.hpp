// The second step of every job: from a calibration to the table that a destination shows, and all that is
// known of it. Files, monitors, checks, previews and reports all get their table here.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "color/calibration.hpp"
#include "color/formats.hpp"
#include "color/hardware.hpp"

namespace color {

namespace detail {
struct PreparedData;
}  // namespace detail

// Where a table goes.
struct Destination {
  enum class Kind {
    kFile,     // bytes in `output.format`
    kTable,    // heights alone, under that format's rules
    kMonitor,  // a gamma table of the desktop, as Loader::destination() describes it
    kSamples,  // heights at some positions. No hardware draws lines between them, so those are not judged
  };

  // An empty format is left to hardware_for().
  WriteOptions output{.format = ""};
  Kind kind = Kind::kFile;
  // What it takes, where the format does not tell.
  Signal signal{};
  // What the frame buffer holds. Nothing is 8 bits, or 10 for PQ.
  std::optional<Surface> surface{};
  // Bits that reach the display, where the capabilities do not tell. If neither does, the check takes 8, or
  // 10 for PQ, and the outcome is of the unrounded table.
  int bits = 0;
  bool truncates = false;
  // The ramp is such a table already, and would be loaded as it stands.
  bool ready_made = false;
  // Tolerances, past which the check fails. The error is a fraction of full scale.
  std::optional<double> max_error{};
  std::optional<std::size_t> min_levels{};
  // Refuses a table that has a finding graver than a note.
  bool strict = false;
};

// Over the surface's values in 0..1. Steps and errors are fractions of full scale.
struct ChannelCheck {
  std::size_t levels = 0;
  // Values that merge into black or white, beyond those that the identity merges.
  std::size_t crushed = 0;
  std::size_t clipped = 0;
  // Steps against the curve's direction.
  std::size_t reversals = 0;
  double largest_step = 0;
  double largest_step_at = 0;
  // Between what is drawn and the wanted curve, with the output's bits and without.
  double max_error = 0;
  double max_error_at = 0;
  double max_table_error = 0;
};

struct Check {
  // Whether the API would take the table, and whether there is no failure among the findings.
  bool accepted = true;
  bool passed = true;
  std::size_t points = 0;
  int bits = 0;
  // The levels that the identity would give.
  std::size_t possible_levels = 0;
  std::array<ChannelCheck, 3> channels{};
  // Those of Prepared::findings(), and notes on what is in order. The gravest come first.
  std::vector<Finding> findings{};
};

// A table that was made for a destination. Cheap to copy and safe to share between threads.
class COLOR_API Prepared {
 public:
  explicit Prepared(std::shared_ptr<const detail::PreparedData> data);

  // With its format chosen.
  [[nodiscard]] const Destination& destination() const;
  // The calibration's, then the destination's.
  [[nodiscard]] const std::vector<Finding>& findings() const;
  [[nodiscard]] const Check& check() const;
  // For a calibration to a target: the display with this table loaded, and what it then shows.
  [[nodiscard]] const std::optional<DisplayModel>& display() const;
  [[nodiscard]] const std::optional<Outcome>& outcome() const;
  // The calibration's, where the destination keeps it.
  [[nodiscard]] const std::optional<GamutMatrix>& matrix() const;
  // How the destination draws the table.
  [[nodiscard]] ScanoutOptions scanout() const;

  // Whether the table must not be used. The functions below then throw the Error that says why.
  [[nodiscard]] bool is_refused() const;
  // Still continuous, for a Loader.
  [[nodiscard]] const Ramp& ramp() const;
  [[nodiscard]] const Table& table() const;
  // Of a file. The same calibration and destination give the same bytes.
  [[nodiscard]] const std::string& bytes() const;

 private:
  std::shared_ptr<const detail::PreparedData> data_;
};

// `findings` hears of what this step finds, but for a refusal. Throws Error only where the format can hold no
// such table, whatever the ramp.
COLOR_API Prepared prepare(const Calibration& calibration, const Destination& destination,
                           FindingSink findings = {});
// prepare() for a monitor, which `color-core` has too. The default is any monitor in SDR mode.
COLOR_API Prepared prepare_for_monitor(const Calibration& calibration, Destination destination = {},
                                       FindingSink findings = {});

// The video hardware that would load a calibration, as `check` foresees it. An empty format becomes the one
// that suits the calibration, and a dxgi or drm table that is in the output's format already is ready-made.
COLOR_API Destination hardware_for(const Calibration& calibration, Destination destination = {});

// What `strict` does: throws Error for the first finding that is graver than a note.
COLOR_API void require_no_warning(const std::vector<Finding>& findings);

}  // namespace color
