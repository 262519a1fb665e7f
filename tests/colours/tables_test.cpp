// Profiles with A2B and B2A tables, as lcms2 and ArgyllCMS read them.
#include <fmt/core.h>
#include <lcms2.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "colours/truth.hpp"
#include "support/held_out.hpp"

namespace test {
namespace {

// From levels to the same profile's levels, by lcms2's own program.
std::vector<Triple> by_transicc(const Scratch& scratch, const std::string& options,
                                const std::vector<Triple>& levels) {
  std::string lines;
  for (const Triple& level : levels)
    lines += fmt::format("{} {} {}\n", 255 * level[0], 255 * level[1], 255 * level[2]);
  scratch.write("levels", lines);
  std::istringstream answer(expect_exit(0, "transicc -n -c0 " + options + " <levels", scratch).out);
  std::vector<Triple> sent(levels.size());
  for (Triple& level : sent) {
    for (double& value : level) {
      answer >> value;
      value /= 255;
    }
  }
  return sent;
}

bool has_tables(const std::string& profile) {
  return std::ranges::count(color::inspect_profile({"a", profile}).tags, "B2A1") > 0;
}

TEST(TableProfile, DescribesTheDisplayAndUndoesItself) {
  const Scratch scratch;
  for (const Light& display : {dlp_projector(), white_oled()}) {
    scratch.write("r.ti3", as_ti3(readings_of_500(display)));
    const Triple white = display({1, 1, 1});
    for (const int version : {4, 2}) {
      expect_exit(0, fmt::format("gammalut fit r.ti3 --icc-version {} -o a.icc", version), scratch);
      const color::DisplayModel described = color::read_display(scratch / "a.icc");
      const std::vector<Triple> levels = random_chart(300, 9);
      for (const int intent : {INTENT_PERCEPTUAL, INTENT_RELATIVE_COLORIMETRIC}) {
        const auto back = by_transicc(scratch, fmt::format("-t{} -i a.icc -o a.icc", intent), levels);
        double sum = 0;
        for (std::size_t i = 0; i < levels.size(); ++i)
          sum += color::delta_e(display(back[i]), display(levels[i]), white);
        EXPECT_LT(sum / 300, 0.5) << version;
        // sRGB's white and black are the display's.
        const auto ends =
            by_transicc(scratch, fmt::format("-t{} -b -i '*sRGB' -o a.icc", intent), {{1, 1, 1}, {0, 0, 0}});
        EXPECT_LT(color::delta_e(display(ends[0]), white, white), 0.2) << version;
        EXPECT_LT(color::delta_e(display(ends[1]), display({}), white), 0.5) << version;
      }
      EXPECT_LT(color::validate(described, measure(display, levels)).error.mean, 0.15) << version;
    }
    const std::string said = expect_exit(0, "profcheck -k r.ti3 a.icc", scratch).out;
    EXPECT_LT(std::stod(said.substr(said.find("avg. =") + 6)), 0.3) << said;
  }
}

TEST(TableProfile, IsWrittenWhereAMatrixIsVisiblyOffAndStaysOne) {
  const Scratch scratch;
  scratch.write("dlp.csv", as_csv(readings_of_500(dlp_projector())));
  scratch.write("lcd.csv", as_csv(readings_of_500(lcd())));
  const auto calibrate = [&](int code, const std::string& rest) {
    return expect_exit(code, "gammalut calibrate --target 2.2 --white D65 " + rest, scratch);
  };
  calibrate(0, "lcd.csv -o lcd.icc");
  EXPECT_FALSE(has_tables(scratch.read("lcd.icc")));
  calibrate(0, "lcd.csv --icc-tables yes -o lcd.icc");
  expect_exit(0, "gammalut fit lcd.csv --icc-tables yes -o fit.icc", scratch);
  for (const std::string rest : {"lcd.icc", "fit.icc --embedded", "lcd.icc --bare", "dlp.csv --strict"}) {
    calibrate(0, rest + " -o a.icc");
    EXPECT_TRUE(has_tables(scratch.read("a.icc"))) << rest;
  }
  const auto told = nlohmann::json::parse(calibrate(0, "dlp.csv --icc-tables no --json -o a.icc").out);
  EXPECT_FALSE(has_tables(scratch.read("a.icc")));
  const color::DisplayModel described = color::read_display(scratch / "a.icc");
  color::Readings shown = measure(through(dlp_projector(), described.loaded), random_chart(500, 1));
  shown.loaded = described.loaded;
  const color::Xyz white =
      dlp_projector()({described.loaded[0](1), described.loaded[1](1), described.loaded[2](1)});
  double sum = 0;
  for (const color::Reading& row : shown.rows) {
    color::Xyz claimed = described.light(row.level);
    for (double& value : claimed) value *= described.luminance_scale.value();
    sum += color::delta_e(claimed, row.xyz, white);
  }
  EXPECT_NEAR(told["colour_error"]["mean"].get<double>(), sum / 500, 0.25 * sum / 500);
  for (const char* rest : {"--icc-tables no -o b.icc", "-o b.mhc2.icm"})
    EXPECT_THAT(calibrate(1, std::string("dlp.csv --strict ") + rest).err, HasSubstr("--icc-tables yes"));
}

TEST(TableProfile, PredictsUnseenReadingsOfRealDisplaysAsTheModelDoes) {
  SKIP_WITHOUT_CORPUS("displays");
  std::size_t better = 0;
  for (const auto& [name, argyll] : argyll_errors()) {
    const HeldOut split(color::read_readings(corpus("displays")[0].parent_path() / (name + ".ti3")));
    const color::Fit fit = color::fit(split.seen);
    const std::string profile =
        color::encode(color::as_measured(fit, {}), {.format = "icc", .icc_tables = color::IccTables::kYes});
    const color::DisplayModel described = color::read_display(color::File{name, profile});
    std::vector<color::Xyz> predicted;
    for (const color::Reading& row : split.unseen.rows) {
      for (double& value : predicted.emplace_back(described.light(row.level)))
        value *= fit.model.light({1, 1, 1})[1];
    }
    const double error = split.error_of(predicted);
    RecordProperty(name, fmt::format("{:.3f} {:.3f}", error, split.error_of_fit()));
    EXPECT_LT(error, split.error_of_fit() + 0.1) << name;
    better += error < argyll ? 1 : 0;
  }
  EXPECT_GT(2 * better, argyll_errors().size());
}

}  // namespace
}  // namespace test
