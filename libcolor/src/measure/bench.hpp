// A screen and a meter together: from a level to a reading that can be trusted.
#pragma once

#include "measure/desktop.hpp"
#include "measure/instrument.hpp"
#include "measure/screen.hpp"
#include "signal/encoding.hpp"

namespace color::detail {

// Throws OptionError where the meter and the patches do not suit each other, or that tone.
void require_usable(const MeasureOptions& options, const Tone& tone);

// Whether the meter is off the patch: two or more dark patches, all within 80% of the first white's Y.
bool is_blind(const Readings& readings);
// Throws Error where it is.
void require_sight(const Readings& readings);

class Bench {
 public:
  // The most readings that find_delay() takes.
  static constexpr std::size_t kMostProbes = 12;

  // `bares` is as for a BorrowedTable.
  Bench(const MeasureOptions& options, const Encoding& encoding, bool bares, FindingSink findings);

  [[nodiscard]] int bits() const { return bits_; }
  [[nodiscard]] double settle() const { return settle_; }
  [[nodiscard]] std::size_t readings() const { return readings_; }
  // Null unless patches are shown in a window.
  [[nodiscard]] BorrowedTable* table() { return table_ ? &*table_ : nullptr; }

  // The monitor's make and model, or else its name. Empty unless patches are shown in a window.
  [[nodiscard]] std::string monitor() const;

  // Shows white while the meter is placed, and the monitor's own controls are set.
  void offer_readout(const Target& target);
  // Measures the settling time from white to black, unless it is given, or a person or the meter waits.
  void find_delay(FindingSink findings);
  // The level is rounded to a code.
  Sample read(const Rgb& level);

 private:
  void show(const Rgb& level, bool may_cover = true);
  Sample read_after(double seconds);

  const MeasureOptions& options_;
  // Declared first, so that the gamma table is restored last.
  std::optional<BorrowedTable> table_;
  std::unique_ptr<Screen> screen_;
  std::unique_ptr<Instrument> meter_;
  int bits_;
  double settle_;
  bool has_started_ = false;
  Rgb shown_{};
  double shown_at_ = 0;
  double rested_at_ = 0;
  std::size_t readings_ = 0;
};

}  // namespace color::detail
