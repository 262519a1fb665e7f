// Files past the limits, and hosts in other locales.
#include <fmt/core.h>

#include <clocale>
#include <locale>

#include "support/expect.hpp"
#include "support/images.hpp"
#include "support/simulated.hpp"

// glibc's newlocale leaks its copy of LOCPATH. LeakSanitizer asks for this function by name.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" const char* __lsan_default_suppressions() { return "leak:argz_add_sep"; }

namespace test {
namespace {

// The sanitizers reserve terabytes of address space.
#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif
#ifdef SANITIZED
constexpr const char* kCap = "";
#else
constexpr const char* kCap = "ulimit -v 1048576; ";
#endif

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

TEST(Limits, AreNamedUnderAnAddressSpaceCap) {
  const Scratch scratch;
  write_image(scratch / "small.exr", header_with({{0, 0}, {1, 1}}, {"Y"}, Imf::HALF),
              [](const std::string&, std::size_t) { return 0.0F; });
  std::string huge_image = scratch.read("small.exr");
  huge_image.replace(huge_image.find("dataWindow") + 29, 8, repeated(std::string("\x00\x00\x00\x10", 4), 2));
  const std::vector<std::array<std::string, 3>> cases{
      {"a.cube", "LUT_1D_SIZE 2000000000\n0 0 0\n", "convert -o out.gdi"},
      {"a.spi1d", "Version 1\nLength 2000000000\nComponents 3\n{\n", "convert -o out.gdi"},
      {"a.csp", "CSPLUTV100\n1D\n2000000000\n", "convert -o out.gdi"},
      {"a.lut", "LUT: 3 2000000000 65536\n", "convert -o out.gdi"},
      {"a.json", "{\"a\":" + repeated("[", 100'000), "convert -o out.gdi"},
      {"a.clf", "<ProcessList>" + repeated("<a>", 100'000) + repeated("</a>", 100'000) + "</ProcessList>",
       "convert -o out.gdi"},
      {"a.icc", profile_with({}).replace(128, 4, "\x7F\xFF\xFF\xFF"), "convert -o out.gdi"},
      {"bomb.icc", profile_with({{"CxF ", compressed_cxf(std::string(70 << 20, ' '))}}),
       "verify --target 2.2"},
      {"rows.csv", "Level,Y\n" + repeated("1,1\n", 1'000'001), "fit"},
      {"wide.csv", "Level,Y\n" + repeated("1,", 3'000'000), "fit"},
      {"a.exr", huge_image, "convert -o out.gdi"},
      {"b.exr", huge_image, "preview -o out.png good.icc"},
      {"a.toml", repeated("a.", 100'000) + "a = 1", "batch --job"}};
  scratch.write("good.icc", profile_with({}));
  for (const auto& [name, bytes, command] : cases) {
    scratch.write(name, bytes);
    EXPECT_THAT(expect_exit(1, fmt::format("{}gammalut {} {}", kCap, command, name), scratch).err,
                AllOf(HasSubstr(name + ": "), HasSubstr("limit")));
  }
  for (const std::string endless : {"big.icc", "/dev/zero"}) {
    EXPECT_THAT(
        expect_exit(1, fmt::format("truncate -s 8G big.icc; {}gammalut inspect {}", kCap, endless), scratch)
            .err,
        HasSubstr("64 MiB"));
  }
}

TEST(Locale, ADecimalCommaInTheHostChangesNoByte) {
  const Scratch scratch;
  expect_exit(0, "localedef -i de_DE -f ISO-8859-1 ./de_DE", scratch);
  const color::File readings{"a.csv", as_csv(measure(lcd(), usual_chart()))};
  const auto everything = [&] {
    const color::Calibration calibration = color::make_calibration(
        readings, {.target = color::Target{.white = color::parse_white("0.31,0.33")}});
    std::string all = color::html_report(readings);
    for (const color::FormatInfo& format : color::formats()) {
      const std::string bytes = color::encode(calibration, {.format = format.name});
      all += bytes + (format.reads ? color::encode({.ramp = ramp_in(bytes)}, {}) : "");
    }
    return all;
  };
  const std::string plain = everything();
  setenv("LOCPATH", scratch.path().c_str(), 1);
  const std::locale before = std::locale::global(std::locale("de_DE"));
  const char mark = *std::localeconv()->decimal_point;
  const std::string german = everything();
  std::locale::global(before);
  unsetenv("LOCPATH");
  EXPECT_EQ(mark, ',');
  EXPECT_TRUE(german == plain);
}

}  // namespace
}  // namespace test
