// A model's inverse, and the charts that make a model know its colours.
#include <set>

#include "colours/truth.hpp"

namespace test {
namespace {

TEST(Inverse, UndoesDisplaysWhoseChannelsDoNotAddUp) {
  for (const Light& display : {dlp_projector(), white_oled(), lcd()}) {
    std::vector<color::Xyz> colours;
    for (const color::Rgb& level : random_chart(2000, 37)) colours.push_back(display(level));
    for (const color::Rgb& level : usual_chart()) colours.push_back(display(level));
    const std::vector<color::Inverted> found = color::levels_for({.light = display}, colours);
    for (std::size_t i = 0; i < colours.size(); ++i) {
      ASSERT_TRUE(found[i].is_reached) << i;
      ASSERT_LT(color::delta_e(display(found[i].levels), colours[i], display({1, 1, 1})), 0.02) << i;
    }
  }
}

TEST(Inverse, SaysWhatIsOutOfReach) {
  const Light display = lcd();
  const Triple white = display({1, 1, 1});
  const std::vector<color::Xyz> colours{
      times(kBt2020, {0, 100, 0}), {1.1 * white[0], 1.1 * white[1], 1.1 * white[2]}, {0, 0, 0}};
  const auto found = color::levels_for({.light = display}, colours);
  for (const color::Inverted& each : found) EXPECT_FALSE(each.is_reached);
  EXPECT_LT(distance_between(found[1].levels, {1, 1, 1}), 1e-3);
  EXPECT_LT(distance_between(found[2].levels, {0, 0, 0}), 0.01);
  EXPECT_THAT(error_of([&] {
                color::levels_for({.light = display}, std::vector<color::Xyz>{{NAN, 0, 0}});
              }),
              HasSubstr("finite"));
}

TEST(Inverse, GradientsOutOfReachKeepTheirHueAndShowNoSteps) {
  for (const Light& display : {dlp_projector(), white_oled(), lcd()}) {
    const Triple white = display({1, 1, 1});
    const std::vector<color::Rgb> ends = random_chart(80, 5);
    std::vector<color::Xyz> colours;
    for (std::size_t i = 0; i < 256 * 40; ++i) {
      Triple level{};
      for (std::size_t c = 0; c < 3; ++c)
        level[c] = std::lerp(std::round(ends[i / 256][c]), ends[40 + i / 256][c],
                             static_cast<double>(i % 256) / 255);
      colours.push_back(wanted_in(kAdobeRgb, display, 0.9 * white[1], level));
    }
    const auto found = color::levels_for({.light = display}, colours);
    double turns = 0;
    double clipped = 0;
    for (std::size_t i = 1; i < colours.size(); ++i) {
      const Triple wanted = lab_against(white, colours[i]);
      const Triple shown = lab_against(white, display(found[i].levels));
      if (i % 256 != 0) {
        ASSERT_LT(distance_between(shown, lab_against(white, display(found[i - 1].levels))),
                  distance_between(wanted, lab_against(white, colours[i - 1])) + 1)
            << i;
      }
      if (found[i].is_reached) continue;
      turns += std::abs(std::remainder(std::atan2(shown[2], shown[1]) - std::atan2(wanted[2], wanted[1]),
                                       2 * std::numbers::pi));
      ++clipped;
    }
    EXPECT_GT(clipped, 100);
    EXPECT_LT(turns / clipped * 180 / std::numbers::pi, 2);
  }
}

TEST(ColourChart, FillsTheCube) {
  for (const color::Tone tone : {color::Tone{}, color::Tone::pq()}) {
    const auto chart = color::make_chart({.patches = 500, .tone = tone, .colours = true});
    EXPECT_EQ(chart.size(), 500U);
    EXPECT_GT(std::set(chart.begin(), chart.end()).size(), 475U);
    EXPECT_GT(std::ranges::count_if(
                  chart, [](const Triple& level) { return level[0] != level[1] || level[1] != level[2]; }),
              375);
  }
  const auto chart = color::make_chart({.patches = 500, .colours = true});
  for (const Triple& level : random_chart(1000, 2)) {
    const auto apart = [&](const Triple& patch) { return distance_between(patch, level); };
    ASSERT_LT(apart(std::ranges::min(chart, {}, apart)), 0.2);
  }
}

}  // namespace
}  // namespace test
