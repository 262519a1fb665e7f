// The whole command on a simulated bench.
#pragma once

#include <fmt/core.h>

#include "measure/panel.hpp"
#include "support/expect.hpp"
#include "support/population.hpp"
#include "support/x_server.hpp"

namespace test {

inline const color::Target kToD65{.white = color::kD65};
inline constexpr const char* kCorrection =
    "CCMX\nCOLOR_REP \"XYZ\"\nNUMBER_OF_FIELDS 3\nBEGIN_DATA_FORMAT\nXYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT\n"
    "NUMBER_OF_SETS 3\nBEGIN_DATA\n1 0.1 0\n0 1 0\n0 0 0.9\nEND_DATA\n";

class Measure : public testing::Test {
 protected:
  Measure() {
    expect_exit(0,
                "mkdir bin && ln -s $BUILD_ROOT/tests/stand-in-meter bin/spotread && ln -s "
                "$BUILD_ROOT/tests/stand-in-meter bin/meter",
                scratch);
  }

  // With a calibration loaded, which must not count and must come back.
  void start_server(XServer::Kind kind = XServer::Kind::kXvfb) {
    server.emplace(kind);
    expect_exit(0, "gammalut load --gamma 1.3 --display " + server->name(), scratch);
    found = server->table();
  }

  // `meter` is for the stand-in, and `typed` is standard input.
  [[nodiscard]] std::string command(const std::string& meter, const std::string& options,
                                    const std::string& typed = "") const {
    return fmt::format(
        "export PATH=$PWD/bin:$PATH DISPLAY={} METER='{}'; exec gammalut measure --target 2.2 -o d.icc {} < "
        "<(printf '{}')",
        server ? server->name() : "", meter, options, typed);
  }

  [[nodiscard]] color::ErrorStats truth(const color::Target& target = kToD65) const {
    return true_error(through(panel_light, color::read_ramp(scratch / "d.icc")), target);
  }

  [[nodiscard]] std::size_t readings_taken() const {
    return std::stoul(run("grep -c '^[0-9]' meter.log", scratch).out);
  }

  // In the logs, as rows or as comments.
  [[nodiscard]] std::size_t readings_kept() const {
    return std::stoul(run("cat d*.ti3 | grep -cE '^([0-9]+|# Not used:)( [-0-9.]+){6}$'", scratch).out);
  }

  void expect_all_tidy() const {
    if (server) {
      EXPECT_EQ(server->table(), found);
    }
    expect_exit(0,
                "for id in $(awk '/^process/ { print $2 }' meter.log); do [ ! -e /proc/$id ] || exit 1; done",
                scratch);
  }

  Scratch scratch;
  std::optional<XServer> server;
  Words found;
};

}  // namespace test
