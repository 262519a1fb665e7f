// What the commands say of themselves, and to a person at a terminal.
#include <fmt/core.h>

#include <sstream>

#include "support/expect.hpp"

namespace test {
namespace {

TEST(Help, FitsAHundredColumnsAndLeadsWithWhatMostNeed) {
  const Scratch scratch;
  const std::string names = expect_exit(0,
                                        "source <(gammalut --completion); COMP_WORDS=(gammalut '') "
                                        "COMP_CWORD=1; _gammalut gammalut '' gammalut; "
                                        "echo ${COMPREPLY[@]}",
                                        scratch)
                                .out;
  std::istringstream words(names);
  std::size_t count = 0;
  for (std::string name; words >> name; ++count) {
    std::istringstream help(expect_exit(0, "gammalut " + name + " --help", scratch).out);
    for (std::string line; std::getline(help, line);) EXPECT_LE(line.size(), 100U) << line;
  }
  EXPECT_GE(count, 17U);
  const std::string help = expect_exit(0, "gammalut calibrate --help", scratch).out;
  EXPECT_EQ(expect_exit(0, "gammalut help calibrate", scratch).out, help);
  EXPECT_THAT(expect_exit(2, "gammalut verify a --target 2 --target 3", scratch).err,
              HasSubstr("--target is given more than once"));
  EXPECT_LT(help.find("\n  --target T"), help.find("\n  --json"));
  EXPECT_THAT(help, AllOf(HasSubstr("--symbol"), Not(HasSubstr("{stem}"))));
  EXPECT_THAT(expect_exit(0, "gammalut batch --help", scratch).out, HasSubstr("{stem} stands for"));
  EXPECT_THAT(expect_exit(0, "gammalut check --help", scratch).out, Not(HasSubstr("--symbol")));
  EXPECT_LT(help.find("\n  --gamut G"), help.find("\n  --target-black"));
}

TEST(Help, AMistypedNameGetsTheNearest) {
  const Scratch scratch;
  for (const auto& [typed, meant] : {std::pair{"calibarte", "calibrate"},
                                     {"calibrate a --traget 2.2", "--target"},
                                     {"calibrate a --whitepoint=D65 -o b.cal", "--white"},
                                     {"batch a --outdir b", "--out-dir"},
                                     {"convert a --temp 4000 -o b.cal", "--temperature"},
                                     {"convert a --format dgxi -o b", "dxgi"},
                                     {"verify a --target srbg", "srgb"},
                                     {"fit a --model splin", "spline"}}) {
    EXPECT_THAT(expect_exit(2, std::string("gammalut ") + typed, scratch).err,
                HasSubstr(std::string("Did you mean ") + meant + "?"));
  }
  EXPECT_THAT(expect_exit(2, "gammalut convert a --zzzzz -o b.cal", scratch).err,
              AllOf(HasSubstr("no option --zzzzz"), Not(HasSubstr("Did you mean"))));
  scratch.write("job.toml", "format_version = 1\n[[target]]\nwhtie = 'D65'\n");
  EXPECT_THAT(expect_exit(1, "gammalut batch --job job.toml", scratch).err, HasSubstr("Did you mean white?"));
}

TEST(Help, OnATerminalEachCommandSaysWhatItWrote) {
  const Scratch scratch;
  const std::string data = (source_root() / "data").string();
  for (const auto& [command, name] : {std::pair<std::string, std::string>{"convert --gamma 1.1 -o", "a.gdi"},
                                      {"chart -o", "a.ti1"},
                                      {"fit " + data + "/simulated-lcd.ti3 -o", "a.icc"},
                                      {"sdr-in-hdr --sdr-white 200 -o", "a.cube"},
                                      {"preview a.gdi -o", "a.png"},
                                      {"report a.gdi -o", "a.html"},
                                      {"batch a.gdi --format cal --out-dir out --summary", "a.csv"}}) {
    const std::string line = fmt::format("gammalut {} {}", command, name);
    EXPECT_THAT(expect_exit(0, line, scratch).err, Not(HasSubstr("Wrote")));
    EXPECT_THAT(expect_exit(0, "script -qec '" + line + "' /dev/null", scratch).out,
                HasSubstr("Wrote " + name));
  }
}

TEST(Help, AClosedPipeIsNoError) {
  const Scratch scratch;
  for (const std::string command : {"convert --gamma 1.1 --format csv --points 100000 -o -", "--man"})
    EXPECT_EQ(expect_exit(0, "set -o pipefail; (sleep 0.05; gammalut " + command + ") | true", scratch).err,
              "");
}

}  // namespace
}  // namespace test
