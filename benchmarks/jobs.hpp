// What callers do with the library, each from start to end. Portable, so that Windows runs the same code.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "color/color.h"
#include "color/color.hpp"

namespace bench {

// AVX2 first, since most users have it. SSSE3 and the baseline are for very old machines.
inline std::vector<std::string> timed_sets() {
  std::vector<std::string> sets = color::instruction_sets();
  sets.resize(std::max<std::size_t>(sets.size(), 3) - 2);
  std::stable_partition(sets.begin(), sets.end(), [](const std::string& set) { return set == "AVX2"; });
  return sets;
}

struct Job {
  std::string name;
  std::function<void()> work;
};

// Microseconds for one call of each. The jobs take turns in bursts of about 0.2 ms, and a job's time is its
// quickest burst, which is the one that other programs disturbed least.
inline std::vector<double> quickest(const std::vector<Job>& jobs, int rounds) {
  std::vector<double> best(jobs.size(), 200);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t j = 0; j < jobs.size(); ++j) {
      const int calls = static_cast<int>(std::ceil(200 / best[j]));
      const auto start = std::chrono::steady_clock::now();
      for (int call = 0; call < calls; ++call) jobs[j].work();
      const std::chrono::duration<double, std::micro> taken = std::chrono::steady_clock::now() - start;
      best[j] = round == 0 ? taken.count() : std::min(best[j], taken.count() / calls);
      best[j] = std::max(best[j], 1e-3);
    }
  }
  return best;
}

// A table of 3 x 1025 points at x^1.5, from the simulated LCD's 256-entry vcgt or from its readings.
class TableJobs {
 public:
  explicit TableJobs(const std::filesystem::path& data)
      : profile(color::read_file(data / "simulated-lcd.icc")),
        vcgt(color::read_ramp(profile)),
        calibrated_(calibration_of(data / "simulated-lcd.ti3")),
        recalibrated_(calibration_of(data / "simulated-lcd-calibrated.ti3")) {}

  // A new one each time, as from a slider.
  double next_gamma() { return 1.05 + 0.001 * (++moves_ % 500); }

  const color::File profile;
  const color::Ramp vcgt;
  const std::vector<float> positions = uneven_positions();

  const Job first{"First table: `read_ramp` from bytes, a new `Grid`, `make_table`",
                  [this] { color::make_table(color::read_ramp(profile), {.grid = color::Grid(positions)}); }};
  const Job kept{"`make_table` on a kept grid", [this] { color::make_table(vcgt, output_); }};
  const Job filled{"`fill_table`, into a kept table", [this] { color::fill_table(vcgt, output_, table_); }};
  const Job slider_in_c{"The same through `color_adjust` and `color_fill_dxgi`",
                        [this] { move_slider_in_c(); }};
  const Job fresh{"The same on a new grid",
                  [this] { color::make_table(vcgt, {.grid = color::Grid(positions)}); }};
  const Job slider{"A slider: `adjust` with a new gamma, then `make_table`",
                   [this] { color::make_table(color::adjust(vcgt, {.gamma = next_gamma()}), output_); }};
  const Job calibrated{"`make_table` of a ramp from `calibrate`",
                       [this] { color::make_table(calibrated_, output_); }};
  const Job recalibrated{"The same, measured through an earlier calibration",
                         [this] { color::make_table(recalibrated_, output_); }};

 private:
  static std::vector<float> uneven_positions() {
    std::vector<float> x(1025);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = static_cast<float>(std::pow(static_cast<double>(i) / 1024, 1.5));
    return x;
  }

  static color::Ramp calibration_of(const std::filesystem::path& readings) {
    return color::calibrate(color::fit(color::read_readings(readings)).model, {.white = color::kD65});
  }

  void move_slider_in_c() {
    if (!in_c_) {
      color_calibration* read = nullptr;
      color_read_bytes(profile.bytes.data(), profile.bytes.size(), &read);
      in_c_.reset(read);
      std::ranges::copy(positions, reported_.positions.begin());
    }
    color_adjustments adjustments = COLOR_NO_ADJUSTMENTS;
    adjustments.gamma = next_gamma();
    color_calibration* adjusted = nullptr;
    color_adjust(in_c_.get(), &adjustments, &adjusted);
    if (color_fill_dxgi(adjusted, reinterpret_cast<DXGI_GAMMA_CONTROL_CAPABILITIES*>(&reported_),
                        reinterpret_cast<DXGI_GAMMA_CONTROL*>(control_.data())) != COLOR_OK)
      throw std::runtime_error(color_error_message());
    color_free(adjusted);
  }

  // As <dxgi.h> lays them out.
  struct {
    std::int32_t scale_and_offset = 0;
    float max = 1;
    float min = 0;
    std::uint32_t count = 1025;
    std::array<float, 1025> positions{};
  } reported_;
  std::array<float, 6 + 3 * 1025> control_{};
  std::unique_ptr<color_calibration, decltype(&color_free)> in_c_{nullptr, color_free};
  color::Table table_;
  color::Ramp calibrated_;
  color::Ramp recalibrated_;
  color::Capabilities output_{.grid = color::Grid(positions)};
  int moves_ = 0;
};

}  // namespace bench
