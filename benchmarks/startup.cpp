// One small conversion from start to end, beside Argyll's iccvcgt.
#include <fmt/core.h>

#include "commands.hpp"

int main() {
  const test::Scratch scratch;
  scratch.write("a.icc", test::read_bytes(test::source_root() / "data/simulated-lcd.icc"));
  const double peer = bench::seconds_of("iccvcgt -x a.icc /dev/null", scratch, 101);
  fmt::print("| Command | ms | `iccvcgt -x`'s time x |\n|---|---|---|\n");
  for (const char* command : {"gammalut --version", "gammalut convert a.icc --format cal -o -"}) {
    const double seconds = bench::seconds_of(command, scratch, 101);
    fmt::print("| `{}` | {:.1f} | {:.1f} |\n", command, 1000 * seconds, seconds / peer);
  }
  fmt::print("\n");
}
