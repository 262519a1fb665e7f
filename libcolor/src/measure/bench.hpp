// A screen and a meter together: from a level to a reading that can be trusted.
#pragma once

#include "measure/desktop.hpp"
#include "measure/instrument.hpp"
#include "measure/screen.hpp"
#include "signal/encoding.hpp"

namespace color::detail {

// Throws OptionError where the meter and the patches do not suit each other, or that tone.
void require_usable(const MeasureOptions& options, const Tone& tone);

class Bench {
 public:
  // The most readings that find_delay() takes.
  static constexpr std::size_t kMostProbes = 12;

  // With `bares`, nothing may change the patches on their way to the display.
  Bench(const MeasureOptions& options, const Tone& tone, bool bares, FindingSink findings);

  [[nodiscard]] int bits() const { return bits_; }
  [[nodiscard]] double settle() const { return settle_; }
  [[nodiscard]] std::size_t readings() const { return readings_; }
  // Null unless patches are shown in a window.
  [[nodiscard]] BorrowedTable* table() {
    return table_ && options_.patches.show == PatchOptions::Show::kWindow ? &*table_ : nullptr;
  }
  [[nodiscard]] bool is_typed() const { return options_.meter.kind == MeterOptions::Kind::kManual; }
  [[nodiscard]] const Dialogue& dialogue() const { return options_.dialogue; }

  // Empty unless patches are shown in a window, or the options name the monitor that a generator draws on.
  [[nodiscard]] Monitor monitor() const;
  // Its make and model, or else its name.
  [[nodiscard]] std::string display() const;

  // Shows white while the meter is placed, and the monitor's own controls are set.
  void offer_readout(const Target& target);
  // Measures the settling time from white to black, unless it is given, or a person or the meter waits.
  void find_delay(FindingSink findings);
  // The level is rounded to a code.
  Sample read(const Rgb& level);
  void flush() { meter_->flush(); }
  // The signal for a level, which is squeezed where video levels are in use.
  [[nodiscard]] Rgb signal_for(const Rgb& level, bool video_levels) const;
  // White's code.
  [[nodiscard]] int top(bool video_levels) const {
    return video_levels ? VideoRange{bits_}.steps() : (1 << bits_) - 1;
  }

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
