#include <ImfChannelList.h>
#include <ImfStandardAttributes.h>
#include <png.h>

#include <limits>

#include "support/expect.hpp"
#include "support/images.hpp"

namespace test {
namespace {

// Straight lines, so that any table draws them exactly.
color::Table gains() {
  return color::make_table(
      {color::Curve::power(1, 0, 0.5), color::Curve::power(1, 0.25, 1), color::Curve::power(1, 1, 0)}, {});
}

float pixel(const std::string& channel, std::size_t index) {
  return static_cast<float>((index + static_cast<std::size_t>(channel[0])) % 64) / 64;
}

struct Png {
  explicit Png(const std::string& path) {
    png_image_begin_read_from_file(&image, path.c_str());
    image.format = PNG_FORMAT_RGBA;
    bytes.resize(PNG_IMAGE_SIZE(image));
    png_image_finish_read(&image, nullptr, bytes.data(), 0, nullptr);
  }
  [[nodiscard]] std::vector<int> at(std::size_t x, std::size_t y) const {
    const auto first = bytes.begin() + static_cast<std::ptrdiff_t>(4 * (y * image.width + x));
    return {first, first + 4};
  }

  png_image image{nullptr, PNG_IMAGE_VERSION, 0, 0, 0, 0, 0, 0, {}};
  std::vector<png_byte> bytes;
};

TEST(Preview, HalfAndFloatScanlineAndTiledAnyWindow) {
  const Scratch scratch;
  for (const int variant : {0, 1, 2, 3}) {
    // Tall enough for several strips.
    Imf::Header header = header_with({{-7, -300}, {1500, 40}}, {"R", "G", "B", "A", "Z"},
                                     variant % 2 == 0 ? Imf::HALF : Imf::FLOAT);
    header.compression() = Imf::RLE_COMPRESSION;
    if (variant >= 2) header.setTileDescription(Imf::TileDescription(50, 30));
    write_image(scratch / "in.exr", header, pixel);
    color::preview_image(gains(), {}, scratch / "in.exr", scratch / "out.exr");
    const Image out = read_image(scratch / "out.exr");
    ASSERT_EQ(out.header.dataWindow(), header.dataWindow());
    EXPECT_EQ(out.header.displayWindow(), header.displayWindow());
    EXPECT_EQ(out.header.channels()["Z"].type, header.channels()["Z"].type);
    for (std::size_t i = 0; i < out.channels.at("R").size(); i += 37) {
      ASSERT_NEAR(out.channels.at("R")[i], pixel("R", i) / 2, 1e-6);
      ASSERT_NEAR(out.channels.at("B")[i], 1 - pixel("B", i), 1e-6);
      ASSERT_EQ(out.channels.at("A")[i], pixel("A", i));
      ASSERT_EQ(out.channels.at("Z")[i], pixel("Z", i));
    }
  }
}

TEST(Preview, GreyBecomesRgbAndOddValuesFollowTheRule) {
  const Scratch scratch;
  const std::array values{0.214041F, 9.0F, HUGE_VALF, -HUGE_VALF, std::numeric_limits<float>::quiet_NaN()};
  write_image(scratch / "in.exr", header_with({{0, 0}, {4, 0}}, {"Y"}, Imf::FLOAT),
              [&](const std::string&, std::size_t i) { return values[i]; });
  color::preview_image(gains(), {.linear = true}, scratch / "in.exr", scratch / "out.exr");
  EXPECT_THAT(read_image(scratch / "out.exr").channels.at("G"),
              ElementsAre(testing::FloatNear(0.625F, 1e-5F), 1, 1, 0.25F, 0.25F));
}

TEST(Preview, PngHasTheOutputsCodesAndAlpha) {
  const Scratch scratch;
  Imf::Header header = header_with({{3, 3}, {5, 4}}, {"R", "G", "B", "A"}, Imf::HALF);
  header.displayWindow() = header.dataWindow();
  write_image(scratch / "in.exr", header,
              [](const std::string& name, std::size_t) { return name == "A" ? 1.0F : 0.75F; });
  color::preview_image(gains(), {.bits = 8}, scratch / "in.exr", scratch / "out.png");
  EXPECT_THAT(Png(scratch / "out.png").at(2, 1), ElementsAre(96, 207, 64, 255));
}

TEST(Preview, APngShowsTheDisplayWindow) {
  const Scratch scratch;
  Imf::Header header = header_with({{2, 2}, {5, 5}}, {"R", "G", "B"}, Imf::FLOAT);
  const auto shown = [&](const Imath::Box2i& window) {
    header.displayWindow() = window;
    write_image(scratch / "in.exr", header,
                [](const std::string&, std::size_t i) { return static_cast<float>(i + 1) / 255; });
    color::preview_image(color::make_table({}, {}), {.bits = 8}, scratch / "in.exr", scratch / "out.png");
    const Png png(scratch / "out.png");
    std::vector<int> diagonal;
    for (std::size_t i = 0; i < png.image.height; ++i) diagonal.push_back(png.at(i, i)[0]);
    return diagonal;
  };
  EXPECT_THAT(shown({{0, 0}, {7, 7}}), ElementsAre(0, 0, 1, 6, 11, 16, 0, 0));
  EXPECT_THAT(shown({{3, 4}, {4, 5}}), ElementsAre(10, 15));
  EXPECT_THAT(shown({{2, -9}, {3, -8}}), ElementsAre(0, 0));
  EXPECT_THAT(error_of([&] { shown({{0, 0}, {99'999, 9}}); }), HasSubstr("display window"));
}

TEST(Preview, APngsColourIsNotMultipliedByAlpha) {
  const Scratch scratch;
  write_image(scratch / "in.exr", header_with({{0, 0}, {0, 0}}, {"R", "G", "B", "A"}, Imf::FLOAT),
              [](const std::string& name, std::size_t) { return name == "A" ? 0.5F : 0.4F; });
  color::preview_image(gains(), {.bits = 8}, scratch / "in.exr", scratch / "out.png");
  EXPECT_THAT(Png(scratch / "out.png").at(0, 0), ElementsAre(102, 217, 51, 128));
}

TEST(Preview, LinearLightIsBroughtToRec709) {
  const Scratch scratch;
  Imf::Header header = header_with({{0, 0}, {0, 0}}, {"R", "G", "B"}, Imf::FLOAT);
  Imf::addChromaticities(header, {{0.708F, 0.292F}, {0.170F, 0.797F}, {0.131F, 0.046F}, {0.3127F, 0.3290F}});
  write_image(scratch / "in.exr", header, [](const std::string& name, std::size_t) {
    return name == "R" ? 0.4F : (name == "G" ? 0.2F : 0.1F);
  });
  color::preview_image(color::make_table({}, {}), {.linear = true}, scratch / "in.exr", scratch / "out.exr");
  const Image out = read_image(scratch / "out.exr");
  // By the inverse of ITU-R BT.2087's matrix.
  for (const auto& [name, value] : {std::pair{"R", 0.761}, {"G", 0.456}, {"B", 0.322}})
    EXPECT_NEAR(out.channels.at(name)[0], value, 1e-3);
  EXPECT_EQ(Imf::chromaticities(out.header), Imf::Chromaticities());
  color::Warnings warnings;
  color::preview_image(gains(), {}, scratch / "in.exr", scratch / "out.png", &warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("red 0.708, 0.292")));
}

TEST(Preview, TheChartShowsBeforeAboveAfter) {
  const Scratch scratch;
  color::preview_chart(gains(), {.bits = 8}, scratch / "chart.png");
  const Png chart(scratch / "chart.png");
  EXPECT_THAT(chart.at(0, 50), ElementsAre(0, 0, 0, 255));
  EXPECT_THAT(chart.at(0, 50 + chart.image.height / 2), ElementsAre(0, 64, 255, 255));
  // The left stroke of each label's first letter, which the table leaves alone.
  for (const auto top : {0U, chart.image.height / 2})
    EXPECT_THAT(chart.at(10, top + 16), ElementsAre(255, 255, 255, 255));
}

TEST(Preview, ABadImageLeavesTheOutputAlone) {
  const Scratch scratch;
  write_image(scratch / "in.exr", header_with({{0, 0}, {99, 99}}, {"R", "G", "B"}, Imf::HALF), pixel);
  const std::string whole = scratch.read("in.exr");
  scratch.write("out.exr", "old");
  for (const std::string& bytes :
       {whole.substr(0, whole.size() - 50), whole.substr(0, 100), std::string("text")}) {
    scratch.write("in.exr", bytes);
    EXPECT_THAT(error_of([&] { color::preview_image(gains(), {}, scratch / "in.exr", scratch / "out.exr"); }),
                HasSubstr("in.exr: "));
    EXPECT_EQ(scratch.read("out.exr"), "old");
    EXPECT_THAT(scratch.list(), ElementsAre("in.exr", "out.exr"));
  }
  EXPECT_THAT(refusal_of(whole), HasSubstr("100 x 100 picture"));
}

// Found by the fuzzer: OpenEXR took the rest of this value for the next attribute, and made room for
// gigabytes.
TEST(Texture, AnAttributeOfTheWrongSizeIsRefused) {
  std::string bytes = color::encode({}, {.format = "exr"});
  const std::string hidden("\0\0\0\0b\0c\0pppp", 12);
  bytes.insert(8, std::string("a\0int\0\x0C\0\0\0", 10) + hidden);
  EXPECT_THAT(refusal_of(bytes), HasSubstr("an attribute has the wrong size"));
}

TEST(Texture, IsOneRowOfFloats) {
  const Scratch scratch;
  const Image texture =
      read_image(scratch.write("a.exr", color::encode({.ramp = bumpy_ramp()}, {.format = "exr"})));
  EXPECT_EQ(texture.header.dataWindow(), Imath::Box2i({0, 0}, {255, 0}));
  EXPECT_EQ(texture.header.channels()["G"].type, Imf::FLOAT);
  EXPECT_FLOAT_EQ(texture.channels.at("G")[17], static_cast<float>(bumpy_words()[1][17]) / 65535);
}

}  // namespace
}  // namespace test
