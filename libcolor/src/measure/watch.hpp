// Reading charts into a log, on a bench that may be disturbed.
//
// A screen dims, a meter sticks, or an answer is another patch's. Each spoils a stretch of readings in a row.
// So where one reading disagrees with the others, the watch waits until white reads as it did. It then reads
// that patch again, and its neighbours in time, until they agree with the log.
#pragma once

#include <map>
#include <set>

#include "measure/bench.hpp"
#include "measure/reading_log.hpp"

namespace color::detail {

// Thrown where a reading of an earlier chart was replaced, so that all that followed from it is out of date.
struct Replay {};

class Watch {
 public:
  struct Plan {
    // From a level of the log to the signal that shows it.
    std::function<Rgb(const Rgb&)> signal_for;
    // Called for each patch of a chart, with whether it had to be measured.
    std::function<void(bool)> progress;
    // Readings that may go to mild doubts. Grave ones are followed up whatever they take.
    std::size_t spare = 0;
    bool is_pq = false;
  };

  Watch(Bench& bench, ReadingLog& log, Plan plan, FindingSink findings)
      : bench_(bench), log_(log), plan_(std::move(plan)), findings_(findings) {}

  // Where the log has readings: throws Error unless the display still reads as it did, and mends the last
  // ones.
  void resume();
  // The light of each patch, from the log where it is there. `expected` is a model of the display, if any.
  std::vector<Xyz> read(const std::vector<Rgb>& chart, const DisplayModel* expected = nullptr);
  [[nodiscard]] std::size_t spare() const { return plan_.spare; }

 private:
  using Rows = std::vector<std::size_t>;
  using Fresh = std::map<std::size_t, Xyz>;

  [[nodiscard]] const std::vector<Reading>& logged() const { return log_.readings().rows; }
  [[nodiscard]] bool agree(const Xyz& a, const Xyz& b, double fraction) const;
  [[nodiscard]] bool repeats(std::size_t row, const Xyz& again) const;
  // The rows that the last one casts doubt on, itself among them.
  [[nodiscard]] Rows doubted(const DisplayModel* expected) const;
  [[nodiscard]] std::vector<double> residuals_of(const Rows& chart, const DisplayModel* expected) const;

  Xyz read_aside(const Rgb& level);
  void require_same_curve(std::size_t rows);
  void take(const Rgb& level, bool is_white, const DisplayModel* expected);
  void audit(const Rows& chart, const DisplayModel* expected);
  // Returns whether anything was wrong. With `is_disturbed`, the last readings are doubted in any case.
  bool mend(Rows suspects, bool is_disturbed);
  void read_around(std::size_t suspect, bool is_disturbed, Fresh& fresh);
  // Returns whether white read as it did at once.
  bool await_white(Rows& suspects);
  [[noreturn]] void give_up(const Xyz& white, bool sees_black);

  Bench& bench_;
  ReadingLog& log_;
  Plan plan_;
  FindingSink findings_;
  // The last reading of white that is trusted, and whether another agreed with it.
  std::optional<Reading> white_;
  bool is_white_confirmed_ = false;
  std::size_t since_white_ = 0;
  // The rows that read the same a second time, and those that were replaced during this chart.
  std::set<std::size_t> confirmed_;
  std::set<std::size_t> replaced_;
  std::size_t false_alarms_ = 0;
  std::size_t disturbances_ = 0;
};

}  // namespace color::detail
