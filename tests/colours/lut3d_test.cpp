// 3D LUTs through the commands, applied by OpenColorIO to simulated displays.
#include <OpenColorIO/OpenColorIO.h>
#include <fmt/core.h>
#include <png.h>

#include <nlohmann/json.hpp>
#include <random>

#include "colours/lut_kernel.hpp"
#include "colours/truth.hpp"
#include "support/images.hpp"

namespace test {
namespace {

TEST(LutKernel, AgreesWithItsReferenceOnEveryInstructionSet) {
  std::mt19937 random(3);
  std::uniform_real_distribution level(-0.1F, 1.1F);
  for (const std::string& set : color::instruction_sets()) {
    color::use_instruction_set(set);
    for (const std::size_t side : {2U, 5U}) {
      color::Lut3d lut{side, std::vector<std::array<float, 3>>(side * side * side)};
      for (auto& node : lut.nodes) node = {level(random), level(random), level(random)};
      // Greys and pairs of equal levels lie on the tetrahedra's faces.
      std::array<std::vector<float>, 3> in{
          {{0.3F, 0.4F, 0.1F, 1, NAN}, {0.3F, 0.4F, 0.2F, 1, INFINITY}, {0.3F, 0.1F, 0.2F, 1, 0.5F}}};
      for (std::size_t i = 0; i < 600; ++i) in[i % 3].push_back(level(random));
      auto out = in;
      color::detail::LutKernel(side, lut.nodes)
          .apply({out[0].data(), out[1].data(), out[2].data()}, in[0].size());
      for (std::size_t i = 0; i < 3 * in[0].size(); ++i)
        EXPECT_NEAR(out[i % 3][i / 3], lut({in[0][i / 3], in[1][i / 3], in[2][i / 3]})[i % 3], 0.05 / 65535)
            << set << i;
    }
  }
  color::use_instruction_set(color::instruction_sets().front());
}

class Cubes : public testing::Test {
 protected:
  Result gammalut(int code, const std::string& arguments) {
    return expect_exit(code, "gammalut " + arguments, scratch);
  }

  nlohmann::json calibrate(const Light& display, const std::string& options) {
    scratch.write("r.csv", as_csv(readings_of_500(display)));
    return nlohmann::json::parse(
        gammalut(0, "calibrate r.csv --target 2.2 --white D65 --json " + options).out);
  }

  std::function<Triple(const Triple&)> by_ocio(const std::string& path) {
    namespace ocio = OCIO_NAMESPACE;
    ocio::ClearAllCaches();
    const auto file = ocio::FileTransform::Create();
    file->setSrc((scratch / path).c_str());
    file->setInterpolation(ocio::INTERP_TETRAHEDRAL);
    return
        [lut = ocio::Config::CreateRaw()->getProcessor(file)->getDefaultCPUProcessor()](const Triple& level) {
          std::array pixel{static_cast<float>(level[0]), static_cast<float>(level[1]),
                           static_cast<float>(level[2])};
          lut->applyRGB(pixel.data());
          return Triple{pixel[0], pixel[1], pixel[2]};
        };
  }

  // The mean dE2000 from BT.709's colours, of those that the true display reaches.
  static double true_error_of(const Light& display, const std::function<Triple(const Triple&)>& send) {
    const double white = display(send({1, 1, 1}))[1];
    const std::vector<color::Rgb> levels = random_chart(500, 11);
    std::vector<color::Xyz> wanted;
    wanted.reserve(levels.size());
    for (const Triple& level : levels) wanted.push_back(wanted_in(kSrgb, display, white, level));
    const auto found = color::levels_for({.light = display}, wanted);
    double sum = 0;
    double count = 0;
    for (std::size_t i = 0; i < levels.size(); ++i) {
      if (!found[i].is_reached) continue;
      sum += color::delta_e(display(send(levels[i])), wanted[i], color::to_xyz(color::kD65, white));
      ++count;
    }
    EXPECT_GT(count, 200);
    return sum / count;
  }

  Scratch scratch;
};

TEST_F(Cubes, FollowTheWholeModelAndKeepTheRampsGreys) {
  for (const Light& display : {dlp_projector(), white_oled()}) {
    calibrate(display, "--gamut rec709 --points 33 -o a.3d.cube");
    const auto cube = by_ocio("a.3d.cube");
    EXPECT_LT(true_error_of(display, cube), 0.15);
    calibrate(display, "--points 33 -o greys.cube");
    const color::Ramp ramp = color::read_ramp(scratch / "greys.cube");
    for (int i = 0; i <= 32; ++i) {
      const double x = i / 32.0;
      EXPECT_LT(distance_between(cube({x, x, x}), {ramp[0](x), ramp[1](x), ramp[2](x)}), 1e-5);
    }
    // Video levels squeeze every colour alike.
    calibrate(display, "--gamut bt709 --points 33 --video-levels -o video.3d.cube");
    const auto video = by_ocio("video.3d.cube");
    for (const Triple& level : random_chart(200, 3))
      EXPECT_NEAR(video(level)[2], (16 + 219 * cube(level)[2]) / 255, 1e-4);
  }
}

TEST_F(Cubes, EachFileTellsItsOwnError) {
  const Light display = white_oled();
  const auto coarse = calibrate(display, "--gamut rec709 --points 3 -o a.3d.cube");
  const double truth = true_error_of(display, by_ocio("a.3d.cube"));
  EXPECT_NEAR(coarse["colour_error"]["mean"].get<double>(), truth, 0.25 * truth);
  EXPECT_THAT(coarse["warnings"].dump(), HasSubstr("3 points a side"));

  const auto matrix = calibrate(dlp_projector(), "--gamut rec709 -o a.mhc2.icm");
  const WindowsPipeline windows(scratch.read("a.mhc2.icm"));
  const double by_windows =
      true_error_of(dlp_projector(), [&](const Triple& level) { return windows.sdr(level); });
  EXPECT_NEAR(matrix["colour_error"]["mean"].get<double>(), by_windows, 0.25 * by_windows);
  EXPECT_THAT(matrix["warnings"].dump(), HasSubstr("NAME.3d.cube"));

  gammalut(0, "report r.csv --target 2.2 --white D65 --gamut rec709 --format cube3d --points 9 -o a.html");
  EXPECT_THAT(scratch.read("a.html"),
              AllOf(HasSubstr("The colours"), testing::ContainsRegex("<i style=.background:#f[ef]0.0.")));
}

TEST_F(Cubes, TheLuminanceThatIsNamedReachesTheBrightColours) {
  const std::string gamut = " --gamut 0.6,0.33,0.31,0.55,0.17,0.09 --points 5 -o a.3d.cube";
  const std::string said = calibrate(dlp_projector(), gamut)["warnings"].dump();
  const double luminance = std::stod(said.substr(said.find("--luminance ") + 12));
  EXPECT_EQ(calibrate(dlp_projector(), fmt::format("--luminance {}{}", luminance, gamut))["gamut"]["reach"],
            1);
  EXPECT_LT(
      calibrate(dlp_projector(), fmt::format("--luminance {}{}", 1.1 * luminance, gamut))["gamut"]["reach"],
      1);
}

// The mean dE ITP of sRGB's colours, with white at `white` cd/m2, sent as BT.2020 and PQ through a cube.
double mean_itp_through(const std::function<Triple(const Triple&)>& cube, const Light& television,
                        double white) {
  double sum = 0;
  for (Triple level : random_chart(300, 4)) {
    for (double& value : level) value = white * std::pow(value, 2.2);
    const Triple wanted = times(kSrgb, level);
    const Triple linear = solved(kBt2020, wanted);
    sum +=
        itp_between(television(cube({pq_code(linear[0]), pq_code(linear[1]), pq_code(linear[2])})), wanted);
  }
  return sum / 300;
}

TEST_F(Cubes, HoldAGamutForPq) {
  // P3's primaries and a peak of 800 cd/m2, which it nears by dimming all channels together.
  const Light television = [](Triple level) {
    for (double& value : level) value = 0.9 * pq_light(value);
    const double dimming = 1 / std::pow(1 + std::pow(std::ranges::max(level) / 800, 4), 0.25);
    return times(kP3, {dimming * level[0], dimming * level[1], 1.05 * dimming * level[2]});
  };
  scratch.write(
      "r.ti3",
      as_ti3(measure(television,
                     color::make_chart({.patches = 300, .tone = color::Tone::pq(), .colours = true}))));
  const std::string job = "calibrate r.ti3 --target pq --white D65 --gamut bt2020 -o ";
  EXPECT_THAT(gammalut(1, job + "a.mhc2.icm").err, HasSubstr("NAME.3d.cube"));
  gammalut(0, job + "a.3d.cube");
  EXPECT_LT(mean_itp_through(by_ocio("a.3d.cube"), television, 500), 1);
}

// It converts BT.2020 to P3 and clips, with gains that miss D65. Its peak is 800 cd/m2. On a white OLED,
// `colour_gain` is below 1.
Light converting_television(double colour_gain, double softness) {
  return [=](Triple level) {
    for (double& value : level) value = pq_light(value);
    Triple own = solved(kP3, times(kBt2020, level));
    for (std::size_t c = 0; c < 3; ++c) {
      own[c] = std::max(own[c], 0.0);
      own[c] *= Triple{0.92, 1, 1.08}[c] / std::pow(1 + std::pow(own[c] / 800, 1 / softness), softness);
    }
    const double grey = std::ranges::min(own);
    for (double& value : own) value = grey + colour_gain * (value - grey);
    return times(kP3, own);
  };
}

TEST_F(Cubes, DoNotConvertAgainWhatATelevisionConverts) {
  const std::string job = "calibrate r.ti3 --target pq --white D65 --gamut bt2020 --json -o a.3d.cube";
  for (const double colour_gain : {1.0, 0.8}) {
    const Light television = converting_television(colour_gain, 0.1);
    scratch.write(
        "r.ti3",
        as_ti3(measure(television,
                       color::make_chart({.patches = 200, .tone = color::Tone::pq(), .colours = true}))));
    const std::string said = gammalut(0, job).out;
    EXPECT_THAT(said, Not(HasSubstr("audit")));
    EXPECT_LT(nlohmann::json::parse(said)["model_colour_error"].get<double>(), 3);
    EXPECT_LT(mean_itp_through(by_ocio("a.3d.cube"), television, 400), 1) << colour_gain;
  }
  scratch.write("r.ti3", as_ti3(measure(converting_television(1, 0.1),
                                        color::make_chart({.tone = color::Tone::pq()}))));
  EXPECT_THAT(gammalut(0, job + " --points 5").out, HasSubstr("Too few mixed colours"));
}

TEST(Television, ItsGreysAreNeutralUpToItsPeakThoughItConverts) {
  for (const double softness : {0.03, 0.15, 0.33}) {
    const Light television = converting_television(1, softness);
    const color::Fit fit = color::fit(measure(television, color::make_chart({.tone = color::Tone::pq()})));
    const Light shown = through(television, color::calibrate(fit.model, {color::Tone::pq(), color::kD65}));
    const double peak = shown({1, 1, 1})[1];
    EXPECT_GT(peak, 600) << softness;
    for (double level = 0.1; level <= 1; level += 0.02) {
      const Triple wanted = color::to_xyz(color::kD65, std::min(pq_light(level), peak));
      ASSERT_LT(itp_between(shown({level, level, level}), wanted), 3) << softness << " at " << level;
    }
  }
}

TEST(Television, KeepsTheLightThatAWarmWhiteAllows) {
  const Light television = converting_television(1, 0.03);
  const color::Fit fit = color::fit(measure(television, color::make_chart({.tone = color::Tone::pq()})));
  for (int kelvin = 3500; kelvin <= 6500; kelvin += 250) {
    const color::Chromaticity white = color::white_of_temperature(kelvin);
    const Triple needed = solved(kP3, color::to_xyz(white));
    const double most = 800 / std::max({needed[0] / 0.92, needed[1], needed[2] / 1.08});
    const Light shown = through(television, color::calibrate(fit.model, {color::Tone::pq(), white}));
    EXPECT_GT(shown({1, 1, 1})[1], 0.9 * most) << kelvin;
  }
}

TEST_F(Cubes, AreReadToInspectResizePreviewAndRefine) {
  const Light display = white_oled();
  calibrate(display, "--gamut dci-p3 --points 17 -o a.3d.cube");
  const auto cube = by_ocio("a.3d.cube");
  const auto told = nlohmann::json::parse(gammalut(0, "inspect a.3d.cube --json").out);
  EXPECT_EQ(told["side"], 17);
  EXPECT_NEAR(told["corners"]["yellow"][1].get<double>(), cube({1, 1, 0})[1], 1e-5);
  gammalut(0,
           "convert a.3d.cube --strict -o same.3d.cube && gammalut convert a.3d.cube --strict --points 33 -o "
           "b.3d.cube");
  EXPECT_THAT(scratch.read("same.3d.cube"), HasSubstr("LUT_3D_SIZE 17"));
  const auto finer = by_ocio("b.3d.cube");
  for (const Triple& level : random_chart(300, 6))
    ASSERT_LT(distance_between(finer(level), cube(level)), 1e-5);
  EXPECT_THAT(gammalut(1, "convert a.3d.cube -o a.cal").err, HasSubstr("mixes the channels"));
  gammalut(1, "convert a.3d.cube -o a.mhc2.icm");

  const std::vector<color::Rgb> pixels = random_chart(64, 8);
  write_image(scratch / "in.exr", header_with({{0, 0}, {7, 7}}, {"R", "G", "B"}, Imf::FLOAT),
              [&](const std::string& name, std::size_t i) {
                return static_cast<float>(pixels[i][std::string("RGB").find(name)]);
              });
  gammalut(0, "preview a.3d.cube in.exr -o out.exr && gammalut preview a.3d.cube -o chart.png");
  const Image shown = read_image(scratch / "out.exr");
  for (std::size_t i = 0; i < pixels.size(); ++i)
    EXPECT_NEAR(shown.channels.at("G")[i], cube(pixels[i])[1], 1e-5);

  // Readings through the cube tell of the display behind it.
  scratch.write("through.csv",
                as_csv(readings_of_500([&](const Triple& level) { return display(cube(level)); })));
  gammalut(0,
           "calibrate r.csv through.csv --loaded none --loaded a.3d.cube --target 2.2 --white D65 --gamut "
           "rec709 --points 33 -o c.3d.cube");
  EXPECT_LT(true_error_of(display, by_ocio("c.3d.cube")), 0.15);
}

TEST_F(Cubes, OtherProgramsCubesAreReadAsOpenColorIoReadsThem) {
  // A look whose greys fall, with a domain; and Resolve's 1D table before a 3D one.
  const std::string rows = "0.9 0.8 0.7\n1 0 0.2\n0 1 0\n1 1 0\n0 0.1 1\n1.2 0 1\n0 1 1\n0.1 0.2 -0.1\n";
  for (const std::string head : {"TITLE \"a\"\r\nLUT_3D_SIZE 2\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 2 2 1\n",
                                 "LUT_1D_SIZE 3\nLUT_3D_SIZE 2\n0 0 0\n0.7 0.6 0.5\n1 1 1\n"}) {
    scratch.write("look.cube", head + rows);
    gammalut(0, "convert look.cube --points 5 -o a.3d.cube");
    const auto source = by_ocio("look.cube");
    const auto copy = by_ocio("a.3d.cube");
    for (const Triple& level : usual_chart()) {
      if (std::fmod(4 * level[0], 1) == 0) {
        ASSERT_LT(distance_between(copy(level), source(level)), 1e-5) << head;
      }
    }
  }
  EXPECT_THAT(refusal_of("LUT_3D_SIZE 2\n" + rows.substr(0, 26)),
              AllOf(HasSubstr("cut off after 3 of its 8"), HasSubstr("line 4")));
  EXPECT_THAT(refusal_of("LUT_3D_SIZE 2\n" + rows + "0 0 0\n"), HasSubstr("line 10"));
  const std::string whole = color::encode({}, {.format = "cube3d", .points = 33});
  EXPECT_THAT(refusal_of(whole.substr(0, whole.size() - 10) + "0."), HasSubstr("last number"));
  EXPECT_THAT(refusal_of("LUT_3D_SIZE 256\n" + rows), HasSubstr("past the limit of 129"));
  // A cube of curves alone is a ramp.
  EXPECT_THAT(gammalut(0, "convert --gamma 1.01 --points 129 -o big.3d.cube").err, HasSubstr("gamescope"));
  EXPECT_NEAR(color::read_ramp(scratch / "big.3d.cube")[0](0.5), std::pow(0.5, 1 / 1.01), 1e-6);
}

TEST_F(Cubes, TheStripIsLaidOutAsReShadeSamplesIt) {
  calibrate(white_oled(), "--gamut rec709 --points 32 -o a.3d.cube");
  calibrate(white_oled(), "--gamut rec709 --strict -o lut.png");
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  ASSERT_NE(png_image_begin_read_from_file(&image, (scratch / "lut.png").c_str()), 0);
  ASSERT_EQ(std::pair(image.width, image.height), std::pair(1024U, 32U));
  std::vector<png_byte> bytes(std::size_t{3} * 1024 * 32);
  ASSERT_NE(png_image_finish_read(&image, nullptr, bytes.data(), 0, nullptr), 0);
  const auto cube = by_ocio("a.3d.cube");
  for (std::size_t i = 0; i < bytes.size(); i += 7) {
    const auto at = [&](std::size_t stride) { return static_cast<double>(i / 3 / stride % 32) / 31; };
    ASSERT_NEAR(bytes[i], 255 * cube({at(1), at(1024), at(32)})[i % 3], 0.501) << i;
  }
}

}  // namespace
}  // namespace test
