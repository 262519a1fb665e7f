// A gamut through the commands: refined, verified, stated, and in a 3D LUT. The readings and EDIDs in files/
// are simulated, and the expected values come from each display's own formulas.
#include <OpenColorIO/OpenColorIO.h>
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/edid.hpp"
#include "support/expect.hpp"
#include "support/windows_model.hpp"

namespace test {
namespace {

constexpr Rows kP3ToSrgbInXyz{
    {{0.7382, 0.2325, 0.0151}, {-0.0604, 1.0571, 0.0003}, {-0.0166, 0.1197, 0.9046}}};
constexpr const char* kToSrgb = " --target srgb --gamut srgb";
constexpr const char* kP3Numbers = "0.68,0.32,0.265,0.69,0.15,0.06";

// Its channels add up, and its black is grey.
Light additive_panel(const Rows& primaries, const Triple& gains, const Triple& gammas) {
  return [=](Triple level) {
    for (std::size_t c = 0; c < 3; ++c) level[c] = 0.16 + 159.84 * gains[c] * std::pow(level[c], gammas[c]);
    return times(primaries, level);
  };
}

class Clamp : public testing::Test {
 protected:
  Clamp() {
    expect_exit(0,
                "cp " + (source_root() / "tests/display/files").string() + "/{p3-*,*.edid,pq-bluish.csv} .",
                scratch);
  }

  Result gammalut(int code, const std::string& arguments) {
    return expect_exit(code, "gammalut " + arguments, scratch);
  }
  nlohmann::json json(int code, const std::string& arguments) {
    return nlohmann::json::parse(gammalut(code, arguments + " --json").out);
  }

  void expect_matrix(const std::string& profile, const Rows& known, double within = 2e-4) {
    const WindowsPipeline windows(scratch.read(profile));
    for (std::size_t i = 0; i < 9; ++i)
      EXPECT_NEAR(windows.matrix[i / 3][i % 3], known[i / 3][i % 3], within) << i;
  }

  std::function<Triple(const Triple&)> windows_with(const std::string& profile) {
    return [windows = WindowsPipeline(scratch.read(profile))](const Triple& level) {
      return windows.sdr(level);
    };
  }

  std::function<Triple(const Triple&)> ocio_with(const std::string& name) {
    namespace ocio = OCIO_NAMESPACE;
    ocio::ClearAllCaches();
    const auto file = ocio::FileTransform::Create();
    file->setSrc((scratch / name).c_str());
    file->setInterpolation(ocio::INTERP_TETRAHEDRAL);
    return
        [lut = ocio::Config::CreateRaw()->getProcessor(file)->getDefaultCPUProcessor()](const Triple& level) {
          std::array pixel{static_cast<float>(level[0]), static_cast<float>(level[1]),
                           static_cast<float>(level[2])};
          lut->applyRGB(pixel.data());
          return Triple{pixel[0], pixel[1], pixel[2]};
        };
  }

  // The largest dE2000 from sRGB's colours under that curve, on a 9 x 9 x 9 grid.
  static double worst_of(const Light& display, const std::function<Triple(const Triple&)>& send,
                         const std::function<double(double)>& curve = srgb_light) {
    const double white = display(send({1, 1, 1}))[1];
    double worst = 0;
    for (int i = 0; i < 729; ++i) {
      const int green = i / 9 % 9;
      const int blue = i / 81;
      const Triple level{i % 9 / 8.0, green / 8.0, blue / 8.0};
      Triple light = level;
      for (double& value : light) value = std::lerp(0.16, white, curve(value));
      worst = std::max(worst, color::delta_e(display(send(level)), times(kSrgb, light),
                                             color::to_xyz(color::kD65, white)));
    }
    return worst;
  }

  Scratch scratch;
};

TEST_F(Clamp, ASecondPassKeepsIt) {
  gammalut(0, std::string("calibrate p3-bare.csv -o first.mhc2.icm") + kToSrgb);
  for (const std::string passes :
       {"p3-bare.csv p3-through-clamp.csv --loaded none --gamut srgb", "p3-through-clamp.csv p3-bare.csv",
        "p3-through-clamp.csv --gamut srgb", "p3-through-clamp.csv"}) {
    gammalut(0, "calibrate " + passes + " --loaded first.mhc2.icm --target srgb --strict -o again.mhc2.icm");
    expect_matrix("again.mhc2.icm", kP3ToSrgbInXyz);
  }
  // DisplayCAL records the gamma table, which is empty under an MHC2 profile.
  color::Readings recorded = color::read_readings(scratch / "p3-through-clamp.csv");
  recorded.loaded = color::Ramp{};
  scratch.write("recorded.ti3", as_ti3(recorded));
  gammalut(0, "calibrate recorded.ti3 --loaded first.mhc2.icm --target srgb --strict -o again.mhc2.icm");
  expect_matrix("again.mhc2.icm", kP3ToSrgbInXyz);
  const std::string again = "calibrate p3-through-clamp.csv --loaded first.mhc2.icm --target srgb ";
  EXPECT_THAT(gammalut(0, again + "-o a.cal").err, HasSubstr("matrix cannot carry over"));
  EXPECT_TRUE(json(0, again + "--gamut native --strict -o a.mhc2.icm")["gamut"].is_null());
  EXPECT_NEAR(json(0, "fit p3-through-clamp.csv --loaded first.mhc2.icm")["channels"]["red"]["primary"]["x"],
              0.68, 1e-3);
  EXPECT_THAT(
      gammalut(1,
               std::string("calibrate p3-clamp-dropped.csv --loaded first.mhc2.icm -o b.mhc2.icm") + kToSrgb)
          .err,
      HasSubstr("as they would without the matrix"));
}

TEST_F(Clamp, ASecondPassMendsOneThatWasMadeFromAWrongSheet) {
  const Light display = additive_panel(kP3, {1, 0.95, 1.05}, {2.3, 2.2, 2.1});
  gammalut(0,
           std::string("calibrate --primaries 0.67,0.325,0.28,0.67,0.15,0.06 -o first.mhc2.icm") + kToSrgb);
  const auto first = windows_with("first.mhc2.icm");
  EXPECT_GT(worst_of(display, first), 3);
  const auto chart = color::make_chart({.patches = 78, .colours = true});
  scratch.write("second.csv",
                as_csv(measure([&](const Triple& level) { return display(first(level)); }, chart, 0.001)));
  gammalut(0, "calibrate second.csv --loaded first.mhc2.icm --target srgb --white D65 -o again.mhc2.icm");
  EXPECT_LT(worst_of(display, windows_with("again.mhc2.icm")), 0.5);
}

TEST_F(Clamp, VerifyJudgesColours) {
  const std::string options = std::string(" --white D65") + kToSrgb;
  EXPECT_LT(json(0, "verify p3-through-clamp.csv" + options)["colour_delta_e"]["max"], 0.01);
  gammalut(0, "verify p3-clamp-dropped.csv --target srgb --white D65");
  const nlohmann::json dropped = json(1, "verify p3-clamp-dropped.csv" + options);
  std::map<Triple, double> errors;
  for (const auto& patch : dropped["colours"]) errors[patch["level"].get<Triple>()] = patch["delta_e"];
  EXPECT_NEAR(errors.at({1, 0, 0}), 6.71, 0.01);
  EXPECT_NEAR(errors.at({0, 1, 0}), 5.31, 0.01);
  EXPECT_NEAR(errors.at({0, 0, 1}), 1.36, 0.01);
  EXPECT_THAT(gammalut(0, "report --verify p3-bare.csv p3-clamp-dropped.csv -o -" + options).out,
              AllOf(HasSubstr("Fail."), HasSubstr("gamut srgb"), HasSubstr("<td>6.71</td>")));
  gammalut(1, "batch p3-clamp-dropped.csv --verify" + options);
  gammalut(0, "batch p3-through-clamp.csv --verify" + options);
  scratch.write("greys.csv", as_csv(measure(lcd(), grey_chart(17))));
  EXPECT_THAT(gammalut(1, "verify greys.csv" + options).err, HasSubstr("pure red is not among"));
}

TEST_F(Clamp, AChartAddsColoursToTheUsualOne) {
  const auto rows_of = [&](const std::string& options) {
    return gammalut(0, "chart --format csv -o - " + options + " | sort -u").out;
  };
  scratch.write("usual", rows_of(""));
  scratch.write("more", rows_of("--gamut srgb"));
  EXPECT_EQ(expect_exit(0, "comm -23 usual more | wc -l; comm -13 usual more | wc -l", scratch).out,
            "0\n18\n");
  EXPECT_THAT(scratch.read("more"), HasSubstr("\n255,255,0,"));
  for (const std::size_t patches : {12U, 13U, 30U, 100U})
    EXPECT_EQ(color::make_chart({.patches = patches, .colours = true}).size(), patches);
  gammalut(2, "chart --like p3-bare.csv --gamut srgb -o a.csv");
}

TEST_F(Clamp, SixNumbersGiveAPartialOne) {
  gammalut(
      0,
      "calibrate p3-bare.csv --target srgb --gamut 0.66,0.325,0.2825,0.645,0.15,0.06 --strict -o a.mhc2.icm");
  const WindowsPipeline windows(scratch.read("a.mhc2.icm"));
  const Rows known{{{0.9191, 0.0809, 0}, {0.0177, 0.9823, 0}, {0.0091, 0.0330, 0.9579}}};
  for (std::size_t i = 0; i < 9; ++i) {
    Triple primary{};
    primary[i % 3] = 1;
    EXPECT_NEAR(solved(kSrgb, times(windows.matrix, times(kSrgb, primary)))[i / 3], known[i / 3][i % 3],
                2e-4);
  }
  for (const auto& [numbers, said] : {std::pair{"0.64,0.33,0.3,0.6", "not six numbers"},
                                      {"0.3,0.6,0.64,0.33,0.15,0.06", "in that order"},
                                      {"64,33,30,60,15,6", "from 0 to 1"},
                                      {"0.64,0.33,0.5,0.45,0.4,0.2", "surround white"}}) {
    EXPECT_THAT(
        gammalut(2, std::string("calibrate p3-bare.csv --target srgb -o b.mhc2.icm --gamut ") + numbers).err,
        HasSubstr(said));
  }
}

TEST_F(Clamp, StatedPrimariesStandInForThoseThatAreMissingOrWrong) {
  const std::string stated =
      std::string(kToSrgb) + " --peak-luminance 160 -o a.mhc2.icm --primaries " + kP3Numbers;
  for (const std::string input : {"", "srgb.edid --white D65"}) {
    gammalut(0, fmt::format("calibrate --strict {}{},0.3127,0.329", input, stated));
    expect_matrix("a.mhc2.icm", kP3ToSrgbInXyz);
  }
  // Greys tell the curves and white, and a photometer's the curve alone.
  const Light display = additive_panel(kP3, {1, 0.9, 1.1}, {2.4, 2.2, 2});
  scratch.write("greys.csv", as_csv(measure(display, grey_chart(18))));
  gammalut(0, "calibrate greys.csv --white D65" + stated);
  EXPECT_LT(worst_of(display, windows_with("a.mhc2.icm")), 0.5);
  const Light plain = additive_panel(kP3, {1, 1, 1}, {2.5, 2.5, 2.5});
  scratch.write("plain.csv", as_csv(measure(plain, grey_chart(18))));
  gammalut(0, "calibrate plain.csv --columns R,G,B,-,Y,-" + stated);
  EXPECT_LT(worst_of(plain, windows_with("a.mhc2.icm")), 0.5);
  // A bluish white, from the sheet alone.
  const Light bluish = additive_panel(kP3, {0.9, 1, 1.2}, {2.2, 2.2, 2.2});
  const color::Chromaticity white = color::chromaticity(bluish({1, 1, 1}));
  gammalut(0,
           "calibrate --white D65" + stated + "," + std::to_string(white.x) + "," + std::to_string(white.y));
  EXPECT_LT(worst_of(bluish, windows_with("a.mhc2.icm")), 0.5);
  EXPECT_THAT(gammalut(0, "calibrate p3-bare.csv" + stated).err, HasSubstr("--primaries is passed over"));
  gammalut(2, std::string("check srgb.edid --primaries ") + kP3Numbers);
}

TEST_F(Clamp, A3dLutMixesWithTheTargetsOwnCurve) {
  gammalut(0, std::string("calibrate p3-bare.csv --strict --points 33 -o a.3d.cube") + kToSrgb);
  using testing::DoubleNear;
  const Triple red{233.3 / 255, 54.2 / 255, 40.1 / 255};
  EXPECT_THAT(ocio_with("a.3d.cube")({1, 0, 0}), testing::Pointwise(DoubleNear(0.1 / 255), red));
  gammalut(0, std::string("calibrate p3-bare.csv -o a.mhc2.icm") + kToSrgb);
  gammalut(0, "convert a.mhc2.icm --points 9 -o b.3d.cube");
  EXPECT_THAT(ocio_with("b.3d.cube")({1, 0, 0}), testing::Pointwise(DoubleNear(0.1 / 255), red));

  const Light display = additive_panel(kP3, {1, 0.9, 1.1}, {2.4, 2.2, 2});
  scratch.write("wide.csv", as_csv(measure(display, color::make_chart())));
  const auto worst_for = [&](const std::string& target, const std::function<double(double)>& curve) {
    const nlohmann::json told =
        json(0, "calibrate wide.csv --white D65 --gamut srgb --points 9 -o c.3d.cube --target " + target);
    // The points are exact, and the error that is told is between them.
    EXPECT_GT(told["gamut"]["delta_e"]["max"], 0.5);
    EXPECT_THAT(told["warnings"].dump(), HasSubstr("9 points a side"));
    const double worst = worst_of(display, ocio_with("c.3d.cube"), curve);
    RecordProperty(target, std::to_string(worst));
    return worst;
  };
  EXPECT_LT(worst_for("srgb", srgb_light), 0.5);
  EXPECT_LT(worst_for("2.2", [](double x) { return std::pow(x, 2.2); }), 0.5);
  // BT.1886, for this display's black of 0.16 and its white, which D65 lowers to 144.016.
  const double lift = std::pow(0.16 / 144.016, 1 / 2.4);
  EXPECT_LT(worst_for("bt1886",
                      [&](double x) {
                        return (144.016 * std::pow(std::lerp(lift, 1.0, x), 2.4) - 0.16) / 143.856;
                      }),
            0.5);
  gammalut(1, std::string("calibrate p3-bare.csv --optimize -o d.3d.cube") + kToSrgb);
}

TEST_F(Clamp, ReachIsTheShareOfAllColoursAndOnlyAPlainMissWarns) {
  const auto told = [&](const std::string& input) {
    return json(0, "calibrate " + input + kToSrgb + " --peak-luminance 200 --strict -o a.mhc2.icm");
  };
  const nlohmann::json exact = told("srgb.edid");
  EXPECT_NEAR(exact["gamut"]["reach"], 0.987, 0.003);
  EXPECT_THAT(exact["warnings"].dump(), HasSubstr("nothing to clamp"));
  const nlohmann::json nearly = told("nearly-srgb.edid");
  EXPECT_NEAR(nearly["gamut"]["reach"], 0.979, 0.003);
  EXPECT_THAT(nearly["warnings"].dump(), Not(HasSubstr("nothing to clamp")));
  EXPECT_EQ(told("p3-bare.csv")["gamut"]["reach"], 1);
  EXPECT_THAT(gammalut(1, std::string("calibrate --primaries 0.58,0.35,0.34,0.56,0.16,0.12 --peak-luminance "
                                      "200 --strict -o b.mhc2.icm") +
                              kToSrgb)
                  .err,
              HasSubstr("finding `reach`"));
}

TEST_F(Clamp, SdrInHdrKeepsAnHdrProfilesCalibration) {
  gammalut(0, "calibrate pq-bluish.csv --target pq --white D65 -o tv.mhc2.icm");
  const std::string fix = " --sdr-white 200 --hard --description Mine -o ";
  gammalut(0, "sdr-in-hdr tv.mhc2.icm --strict" + fix + "both.mhc2.icm");
  const auto codes = [&](const std::string& profile, double code) {
    Triple sent = WindowsPipeline(scratch.read(profile)).hdr({code / 1023, code / 1023, code / 1023});
    for (double& value : sent) value *= 1023;
    return sent;
  };
  const auto are = [](const Triple& known) { return testing::Pointwise(testing::DoubleNear(0.1), known); };
  EXPECT_THAT(codes("both.mhc2.icm", 256), are({243.9, 243.4, 238.1}));
  EXPECT_THAT(codes("both.mhc2.icm", 512), are({514.9, 514.1, 506.4}));
  // The curve is never applied twice, and a calibration for SDR mode never in HDR.
  gammalut(0, std::string("calibrate p3-bare.csv -o sdr.mhc2.icm") + kToSrgb);
  for (const std::string profile : {"both.mhc2.icm", "sdr.mhc2.icm"}) {
    EXPECT_THAT(gammalut(0, fmt::format("sdr-in-hdr {}{}again.mhc2.icm", profile, fix)).err,
                HasSubstr("left out"));
    EXPECT_THAT(codes("again.mhc2.icm", 256), are({243.2, 243.2, 243.2}));
  }
}

TEST_F(Clamp, AMatrixThatWasNotInForceIsNeverBelievedInSilence) {
  const Light wide = additive_panel(kBt2020, {1, 1, 1}, {2.2, 2.2, 2.2});
  const auto chart = color::make_chart({.patches = 78, .colours = true});
  scratch.write("bare.csv", as_csv(measure(wide, chart)));
  gammalut(0, std::string("calibrate --primaries p3 -o sheet.mhc2.icm") + kToSrgb);
  WindowsPipeline tables_alone(scratch.read("sheet.mhc2.icm"));
  tables_alone.matrix = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  scratch.write("dropped.csv",
                as_csv(measure([&](const Triple& level) { return wide(tables_alone.sdr(level)); }, chart)));
  const std::string rest = " --loaded sheet.mhc2.icm --target srgb --strict -o a.mhc2.icm";
  EXPECT_THAT(gammalut(1, "calibrate dropped.csv" + rest).err, HasSubstr("not in force"));
  EXPECT_THAT(gammalut(1, "calibrate bare.csv dropped.csv --loaded none" + rest).err,
              HasSubstr("without the matrix"));
  // The same weak matrix in force is sound, as the bare pass shows.
  const auto sheet = windows_with("sheet.mhc2.icm");
  scratch.write("weak.csv", as_csv(measure([&](const Triple& level) { return wide(sheet(level)); }, chart)));
  gammalut(0, "calibrate bare.csv weak.csv --loaded none" + rest);
  EXPECT_LT(worst_of(wide, windows_with("a.mhc2.icm")), 0.5);
  // Another matrix than the one in force.
  gammalut(0,
           "calibrate p3-bare.csv --target srgb --gamut 0.66,0.325,0.2825,0.645,0.15,0.06 -o sheet.mhc2.icm");
  EXPECT_THAT(gammalut(1, "calibrate p3-bare.csv p3-through-clamp.csv --loaded none" + rest).err,
              HasSubstr("differ from the other pass's"));
}

}  // namespace
}  // namespace test
