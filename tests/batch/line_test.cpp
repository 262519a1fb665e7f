// Batch on a production line. The simulated LCD has 200 cd/m2 and 1000:1.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

constexpr const char* kLogHeadings = "Serial,R,G,B,X,Y,Z\n";

std::string rows_of(const std::string& serial, const Light& panel) {
  std::vector<color::Rgb> chart = grey_chart(16);
  chart.insert(chart.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  return as_log(serial, measure(panel, chart));
}

class Line : public testing::Test {
 protected:
  Line() {
    scratch.write("in/dim.csv", kLogHeadings + rows_of("1", lcd_unit(1, {.brightness = 0.2})));
    scratch.write("in/good.csv", kLogHeadings + rows_of("2", lcd()));
    scratch.write("in/leaky.csv", kLogHeadings + rows_of("3", lcd_unit(1, {.leak = 0.03})));
    scratch.write("in/yellow.csv", kLogHeadings + rows_of("4", lcd_unit(1, {.blue = 0.4})));
  }

  Result batch(int code, const std::string& flags) {
    return expect_exit(
        code, "gammalut batch --target 2.2 --format mem --bits 12 --out-dir out --summary s.json " + flags,
        scratch);
  }
  nlohmann::json items() { return nlohmann::json::parse(scratch.read("s.json"))["items"]; }
  // The code of each item's first reason.
  std::vector<std::string> results() {
    std::vector<std::string> all;
    for (const auto& item : items())
      all.push_back(item["result"] != "fail" ? item["result"] : item["reasons"][0]["code"]);
    return all;
  }

  Scratch scratch;
};

TEST_F(Line, APanelPastALimitFailsAndLosesItsTable) {
  batch(0, "in");
  EXPECT_NEAR(items()[1]["luminance"], 200, 0.5);
  EXPECT_NEAR(items()[1]["contrast"], 1000, 20);
  EXPECT_NEAR(items()[1]["white"]["x"], color::chromaticity(lcd()({1, 1, 1})).x, 2e-4);
  // The figures of a resumed run come from the journal.
  batch(1, "in --resume --min-luminance 100 --min-contrast 500");
  EXPECT_THAT(results(), ElementsAre("luminance", "pass", "contrast", "pass"));
  EXPECT_THAT(scratch.list("out"), ElementsAre("good.mem", "yellow.mem"));
  EXPECT_THAT(batch(1, "in --white D65 --max-light-given-up 25").out, HasSubstr("3 of 4 panels pass, 75.0%"));
  EXPECT_THAT(results(), ElementsAre("pass", "pass", "pass", "light_given_up"));
  // Two points cannot follow an S.
  batch(1, "in/good.csv --points 2 --max-grey-error 0.3");
  EXPECT_THAT(results(), ElementsAre("grey_error"));
}

TEST_F(Line, APanelThatIsShortFailsButKeepsItsTableWithoutALimit) {
  batch(0, "in/dim.csv in/good.csv --luminance 150");
  EXPECT_THAT(results(), ElementsAre("reach", "pass"));
  EXPECT_THAT(scratch.list("out"), ElementsAre("dim.mem", "good.mem"));
  batch(1, "in/dim.csv in/good.csv --luminance 150 --min-luminance 150");
  EXPECT_THAT(scratch.list("out"), ElementsAre("good.mem"));
}

TEST_F(Line, ALimitThatCannotBeJudgedIsNotMet) {
  scratch.write("relative.csv", "level,Y\n0,0.1\n64,5\n128,22\n192,53\n255,100\n");
  EXPECT_THAT(batch(1, "relative.csv --min-luminance 50").err, HasSubstr("--white-luminance"));
  expect_exit(2, "gammalut batch in --format mem --out-dir out --min-contrast 9", scratch);
}

TEST_F(Line, APanelWhoseRunWasCutShortDoesNotPassOnWhatWasNotMeasured) {
  std::vector<color::Rgb> chart{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const auto write = [&](const char* name, std::initializer_list<double> greys) {
    std::vector<color::Rgb> all = chart;
    for (const double grey : greys) all.push_back({grey, grey, grey});
    scratch.write(name, as_csv(measure(lcd(), all)));
  };
  write("cut/aborted.csv", {0, 0.16});
  write("cut/no-black.csv", {0.16, 0.36, 0.56, 0.78, 1});
  write("cut/whole.csv", {0, 0.16, 0.36, 0.56, 0.78, 1});
  scratch.write("cut/zero-black.csv", scratch.read("cut/no-black.csv") + "0,0,0,0,0,0\n");
  scratch.write("known.csv", as_csv(measure(lcd(), usual_chart())));
  batch(1, "cut --like known.csv --min-contrast 10 --max-grey-error 1");
  EXPECT_THAT(results(), ElementsAre("grey_error", "contrast", "pass", "contrast"));
  batch(0, "cut/no-black.csv --min-contrast 10 --black 0.2");
}

TEST_F(Line, VerifyJudgesAsVerifyDoesAndWritesNothing) {
  scratch.write(
      "after/a.csv",
      kLogHeadings +
          rows_of("1", display_with([](std::size_t, double x) { return std::pow(x, 2.2); }, 0.001)));
  scratch.write(
      "after/b.csv",
      kLogHeadings +
          rows_of("2", display_with([](std::size_t, double x) { return std::pow(x, 1.6); }, 0.001)));
  batch(1, "after --verify");
  EXPECT_THAT(results(), ElementsAre("pass", "tolerance"));
  const auto single =
      nlohmann::json::parse(expect_exit(1, "gammalut verify after/b.csv --target 2.2 --json", scratch).out);
  EXPECT_EQ(items()[1]["grey_error"]["after"], single["delta_e"]["mean"]);
  batch(0, "after --verify --max-mean 20 --max-peak 20");
  EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
}

TEST_F(Line, TheReportAndTheMeanCoverTheWholeLotWhenResumed) {
  std::filesystem::rename(scratch / "in/dim.csv", scratch / "in/<b>dim.csv");
  const std::string flags = "in --min-luminance 100 --report in/lot.html ";
  batch(1, flags + "--jobs 1");
  const std::string page = scratch.read("in/lot.html");
  EXPECT_THAT(page, AllOf(HasSubstr("Yield 75.0%"), HasSubstr("&lt;b&gt;dim.csv"), HasSubstr("limit, 100")));
  EXPECT_THAT(batch(1, flags + "--resume").out, HasSubstr("0 written, 3 up to date"));
  EXPECT_EQ(scratch.read("in/lot.html"), page);

  EXPECT_THAT(batch(1, flags + "--resume --mean mean.csv").out, HasSubstr("the 3 panels that do not fail"));
  const auto at = [&](const std::string& name) { return color::read_ramp(scratch / name)[2](0.4); };
  EXPECT_NEAR(at("mean.csv"), (at("out/good.mem") + at("out/leaky.mem") + at("out/yellow.mem")) / 3,
              1.0 / 4095);
  EXPECT_THAT(batch(1, "in --mean in/good.csv").err, HasSubstr("is an input"));
  EXPECT_THAT(batch(1, "in --mean out/good.mem").err, HasSubstr("a panel's table"));
}

TEST_F(Line, TheMeansCostIsWhatThePanelsWouldShow) {
  const std::array<Light, 2> panels{lcd(), oled()};
  scratch.write("log.csv", kLogHeadings + rows_of("a", panels[0]) + rows_of("b", panels[1]));
  const color::Batch plan{.inputs = {scratch / "log.csv"},
                          .out_dir = scratch / "out",
                          .recipes = {{"", {.target = color::Target{}}}},
                          .outputs = {{"", {.format = "mem", .bits = 16}}},
                          .split_by = "serial",
                          .mean = scratch / "mean.mem"};
  const color::MeanCost cost =
      color::run_lots(plan, [](const color::BatchItem&) {}).front().mean_cost.value();
  double truth = 0;
  for (const Light& panel : panels)
    truth +=
        color::verify(measure(through(panel, color::read_ramp(plan.mean)), grey_chart(86)), {}).error.mean /
        2;
  EXPECT_NEAR(cost.error, truth, 0.1 * truth);
  EXPECT_LT(cost.own_error, truth / 3);
}

TEST_F(Line, ALogIsSplitByItsColumnHoweverItWasSaved) {
  const std::string log = kLogHeadings + rows_of("../=x", lcd()) + rows_of("CON", oled());
  scratch.write("log.csv", log);
  EXPECT_THAT(batch(1, "log.csv").err, HasSubstr("--split-by Serial"));
  EXPECT_THAT(batch(1, "log.csv --split-by Unit").err, HasSubstr("Serial, R, G"));
  batch(0, "in/good.csv");
  const color::Ramp alone = color::read_ramp(scratch / "out/good.mem");
  for (const std::string& saved :
       {log, "Line 3\r\n" + replaced(replaced(log, ",", ";"), "\n", "\r\n"), "\xFF\xFE" + utf16(log)}) {
    scratch.write("log.csv", saved);
    batch(0, "log.csv --split-by serial");
    EXPECT_THAT(scratch.list("out"), ElementsAre("_._=x.mem", "_CON.mem", "good.mem"));
    EXPECT_EQ(steps_between(color::read_ramp(scratch / "out/_._=x.mem"), alone), 0);
  }
  scratch.write("log.csv", log + "=1+1,9,9,9,1,1,1\n../=x,9,9,9,1,oops,1\n../=x,8,8,8,1,1,1\n");
  EXPECT_THAT(
      expect_exit(1, "gammalut batch log.csv --split-by Serial --target 2.2 --verify --summary -", scratch)
          .out,
      AllOf(HasSubstr("line 41"), HasSubstr("\"'=1+1\"")));
}

TEST_F(Line, ATemplatesNamesAreFixedAndAClashIsAnError) {
  scratch.write("in/good.png", "\x89PNG");
  batch(0, "in --name 'lut-{stem}.{ext}'");
  EXPECT_THAT(scratch.list("out"),
              ElementsAre("lut-dim.mem", "lut-good.mem", "lut-leaky.mem", "lut-yellow.mem"));
  scratch.write("in/good.txt", scratch.read("in/dim.csv"));
  EXPECT_THAT(batch(1, "in --name '{stem}.hex'").err, HasSubstr("clashes with that of in/good.txt"));
  EXPECT_THAT(scratch.list("out"), AllOf(Contains("dim.hex"), Not(Contains("good.hex"))));
  EXPECT_THAT(batch(1, "in/good.txt --name 'lut-{stem}.{ext}'").err, HasSubstr("another run"));
  for (const std::string bad : {"lut.mem", "../{stem}.mem", "{stem}.{oops}", "{stem}.{ext"})
    batch(2, "in --name '" + bad + "'");
}

TEST_F(Line, AJobFileDoesTheSameAndARejectMayBeMeasuredAgain) {
  scratch.write("monday.csv",
                kLogHeadings + rows_of("A1", lcd()) + rows_of("B2", lcd_unit(1, {.leak = 0.03})));
  scratch.write("tuesday.csv", kLogHeadings + rows_of("B2", lcd()));
  scratch.write(
      "job.toml",
      "format_version = 1\nout_dir = 'out'\nsplit_by = 'Serial'\nname = '{stem}_{target}.{ext}'\n"
      "report = 'lot.html'\nmean = 'mean.bin'\n[[target]]\nname = 'a'\ntarget = 2.2\nmin_contrast = 500\n"
      "[[output]]\nformat = 'bin'\nbits = 8\n");
  expect_exit(1, "gammalut batch --job job.toml monday.csv", scratch);
  EXPECT_THAT(scratch.read("lot.html"), HasSubstr("Yield 50.0%"));
  EXPECT_EQ(scratch.read("mean.bin").size(), 768U);
  expect_exit(0, "gammalut batch --job job.toml tuesday.csv", scratch);
  EXPECT_THAT(scratch.list("out"), ElementsAre("A1_a.bin", "B2_a.bin"));
}

TEST(Lot, ItsYieldIsRoundedButNeverUpToAHundred) {
  EXPECT_EQ(color::yield_of({.panels = 24, .passed = 7}), 29.2);
  EXPECT_EQ(color::yield_of({.panels = 50'000, .passed = 49'999}), 99.9);
  EXPECT_EQ(color::yield_of({.panels = 3, .passed = 3}), 100);
}

}  // namespace
}  // namespace test
