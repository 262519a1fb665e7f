// Timing whole commands.
#pragma once

#include <fmt/core.h>

#include <stdexcept>

#include "support/process.hpp"
#include "timing.hpp"

namespace bench {

inline std::string output_of(const std::string& command, const test::Scratch& scratch) {
  const test::Result result = test::run(command, scratch);
  if (result.code != 0) throw std::runtime_error(command + " failed: " + result.err);
  return result.out;
}

// The median real time of a command line, by bash's clock. `before` is run each time, and is not counted.
inline double seconds_of(const std::string& command, const test::Scratch& scratch, int runs = 1,
                         const std::string& before = ":") {
  std::vector<double> seconds;
  const std::string lines = output_of(
      fmt::format(
          "set -e; LC_ALL=C; for i in $(seq {}); do {}; start=${{EPOCHREALTIME/./}}; {{ {}; }} >/dev/null; "
          "echo $((${{EPOCHREALTIME/./}} - start)); done",
          runs, before, command),
      scratch);
  for (std::size_t at = 0; at < lines.size(); at = lines.find('\n', at) + 1)
    seconds.push_back(std::stod(lines.substr(at)) / 1e6);
  return median(seconds);
}

// The processor time of a command line and its children, which leaves other programs out.
inline double processor_seconds_of(const std::string& command, const test::Scratch& scratch) {
  const std::string times =
      output_of("LC_ALL=C TIMEFORMAT='%3U %3S'; { time { " + command + "; } &>/dev/null; } 2>&1", scratch);
  return std::stod(times) + std::stod(times.substr(times.find(' ')));
}

inline void print_argyll_version(const test::Scratch& scratch) {
  fmt::print("ArgyllCMS {}\n", output_of("{ colprof 2>&1 || true; } | sed -n '1s/.*Version //p'", scratch));
}

// By GNU time, since a child of this process would count this one's memory too.
inline double peak_megabytes(const std::string& command, const test::Scratch& scratch) {
  return std::stod(output_of("/usr/bin/time -f %M -o peak " + command + " >/dev/null && cat peak", scratch)) /
         1024;
}

}  // namespace bench
