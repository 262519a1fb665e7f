// From a meter to a checked calibration: showing patches, reading them, and keeping what was read.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "color/job_files.hpp"
#include "color/loader.hpp"
#include "color/refine.hpp"
#include "color/verdict.hpp"

namespace color {

struct MeterOptions {
  // ArgyllCMS's spotread, a person who types, or any program.
  enum class Kind { kSpotread, kManual, kProgram };
  Kind kind = Kind::kSpotread;
  // For kProgram: the command line. It gets a line "R G B" in 0..1, and answers "X Y Z" or "Y" in cd/m2.
  std::vector<std::string> command{};
  // For spotread: which meter, from 1, and its letter for the type of display.
  int number = 0;
  std::string display_type{};
  // A .ccmx, or for spotread a .ccss.
  std::filesystem::path correction{};
  // Seconds after which a silent meter has hung.
  double timeout = 60;
};

struct PatchOptions {
  // A window on the desktop, a generator that speaks the Resolve protocol, or the meter's own program.
  enum class Show { kWindow, kResolve, kNone };
  Show show = Show::kWindow;
  // The desktop, and the monitor as choose_monitor() takes it.
  LoaderOptions desktop{};
  std::string monitor{};
  // For kResolve: "ADDRESS:PORT", or either alone.
  std::string listen = "127.0.0.1:20002";
  // Bit depth of the patches, where no window sets it. 0 is 8, or 10 for PQ.
  int bits = 0;
  // The patch's fraction of the screen's area, with black around it.
  std::optional<double> area{};
  // Seconds from showing a patch to reading it. If empty, the delay is measured.
  std::optional<double> settle{};
  // After this many seconds of patches, a dim grey is shown for as long. 0 is never.
  double insert_grey = 0;
};

// Callbacks through which measure() talks to the person at the meter. Any may be empty.
struct Dialogue {
  std::function<void(const std::string&)> tell{};
  // Returns the line that was typed, or nothing where nobody can answer.
  std::function<std::optional<std::string>(const std::string& question)> ask{};
  // Called once the first patch is up. While it returns true, white is read again and passed as `readout`.
  std::function<bool(const std::string& readout)> before_start{};
  // Readings so far and in all, and the seconds that are left.
  std::function<void(std::size_t, std::size_t, double)> progress{};
  // Asked many times a second. Once it is true, measure() tidies up and throws Error.
  std::function<bool()> interrupted{};
};

struct MeasureOptions {
  // The .ti3 that each reading goes into at once. The check's go into NAME.check.ti3 beside it.
  std::filesystem::path readings{};
  // Resumes from those files. Otherwise they move to the first free one of NAME.old.ti3, NAME.old-2.ti3 and
  // so on.
  bool resume = false;
  MeterOptions meter{};
  PatchOptions patches{};
  // Patches per pass, tolerance and budget. Here the budget counts the check's readings too, but not those
  // that mend a disturbance.
  RefineOptions refine{.budget = 150};
  Tolerances tolerances{};
  Dialogue dialogue{};
  // Where `readings` is named after an output, that output's name. A log for another one is then refused.
  std::string output{};
};

struct Measurement {
  // Each as a .ti3, for run() or make_report().
  std::vector<File> passes;
  Calibration calibration;
  // With every finding, and a failure among them where `after` has one.
  Prepared prepared;
  // The greys as they were read: on the bare display, and through the table.
  Verification before;
  Verification after;
  // Whether the check ran with the table in the monitor's gamma table. Otherwise it was applied to the
  // patches.
  bool was_loaded = false;
  std::size_t readings = 0;
  // The settling time of each patch, in seconds.
  double settle = 0;
  // The monitor's name, for installing. Empty unless a window was shown, or the options name one.
  std::string monitor{};
  // The readings behind `before` and `after`, for verification_report(). The check's have every finding.
  Readings bare{};
  Readings check{};
};

// The files that measure() reads and logs to. Add the outputs that are to follow it, before it starts.
COLOR_API JobFiles files_of(const MeasureOptions& options);

// Measures the bare display, calibrates it to the recipe's target, refines that, and checks the result.
// However it ends, the monitor's ramp is as it was found, and no child process is left.
COLOR_API Measurement measure(const Recipe& recipe, const Destination& destination,
                              const MeasureOptions& options, FindingSink findings = {});

struct Verified {
  // The recipe's, or that of the installed profile.
  Target target{};
  Readings readings{};
  Verification verification{};
  // All readings that were taken, with those that time the display.
  std::size_t count = 0;
};

// Measures the display as it stands, through whatever is installed, and changes nothing. Without a target in
// the recipe, it takes that of the monitor's installed profile. The readings are logged only if the options
// name a file.
COLOR_API Verified measure_and_verify(const Recipe& recipe, const MeasureOptions& options,
                                      FindingSink findings = {});

// Reads the patches of a .ti1 or a table on the bare display, into `options.readings`. Of the recipe it takes
// the chart's range of levels, video levels, a target of PQ, and one loaded calibration, which is applied to
// the patches.
COLOR_API Readings measure_chart(const File& chart, const Recipe& recipe, const MeasureOptions& options,
                                 FindingSink findings = {});

}  // namespace color
