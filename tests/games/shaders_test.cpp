// The shaders in data/, through glslang and on Mesa's software renderer.
#include <fmt/core.h>

#include <cstring>

#include "support/expect.hpp"
#include "support/images.hpp"

namespace test {
namespace {

std::string glsl_with(const std::string& version) {
  return version + "\n" + read_bytes(source_root() / "data/shaders/apply_ramp.glsl") +
         "uniform sampler2D ramp, picture; out vec4 colour;\n"
         "void main() { colour = vec4(apply_ramp(ramp, texelFetch(picture, ivec2(gl_FragCoord), 0).rgb), 1); "
         "}\n";
}

std::vector<float> interleaved(const Image& image) {
  std::vector<float> rgb;
  for (std::size_t i = 0; i < image.channels.at("R").size(); ++i) {
    for (const char* name : {"R", "G", "B"}) rgb.push_back(image.channels.at(name)[i]);
  }
  return rgb;
}

TEST(Shaders, CompileForOpenGlOpenGlEsAndDirect3d) {
  const Scratch scratch;
  scratch.write("desktop.frag", glsl_with("#version 330 core"));
  scratch.write("es.frag", glsl_with("#version 300 es\nprecision highp float;"));
  scratch.write(
      "a.hlsl",
      read_bytes(source_root() / "data/shaders/apply_ramp.hlsl") +
          "Texture2D<float4> ramp : register(t0); SamplerState filter : register(s1);\n"
          "float4 main(float3 c : COLOR) : SV_Target { return float4(apply_ramp(ramp, filter, c), 1); }\n");
  expect_exit(0,
              "glslangValidator desktop.frag && glslangValidator es.frag && glslangValidator -D -V -S frag "
              "-e main a.hlsl",
              scratch);
}

// With 5 texels, half a texel's slip would be a tenth of the range.
TEST(Shaders, GlslDrawsWhatPreviewDoes) {
  const Scratch scratch;
  scratch.write("a.icc", profile_with({{"vcgt", vcgt_formula({{{2, 0, 1}, {1, 0.1, 0.9}, {0.5, 0, 0.5}}})}}));
  scratch.write("a.frag", glsl_with("#version 130"));
  constexpr int kPixels = 300;
  write_image(scratch / "in.exr", header_with({{0, 0}, {kPixels - 1, 0}}, {"R", "G", "B"}, Imf::FLOAT),
              [](const std::string& name, std::size_t i) {
                return static_cast<float>(name == "G" ? kPixels - i : i) / 255 - 0.08F;
              });
  expect_exit(0, fmt::format("cc '{}' -lEGL -lGL -o shade", (source_root() / "tests/games/shade.c").string()),
              scratch);
  for (const int texels : {5, 1024}) {
    expect_exit(0,
                fmt::format("gammalut convert a.icc --points {0} -o ramp.exr && gammalut preview ramp.exr "
                            "in.exr --points {0} -o out.exr",
                            texels),
                scratch);
    std::vector<float> floats = interleaved(read_image(scratch / "ramp.exr"));
    std::ranges::copy(interleaved(read_image(scratch / "in.exr")), std::back_inserter(floats));
    scratch.write("floats", {reinterpret_cast<const char*>(floats.data()), floats.size() * sizeof(float)});
    const std::string drawn =
        expect_exit(
            0,
            fmt::format("LIBGL_ALWAYS_SOFTWARE=1 ./shade \"$(cat a.frag)\" {} {} <floats", texels, kPixels),
            scratch)
            .out;
    floats.resize(drawn.size() / sizeof(float));
    std::memcpy(floats.data(), drawn.data(), drawn.size());
    EXPECT_THAT(floats, testing::Pointwise(testing::FloatNear(1.F / 65535),
                                           interleaved(read_image(scratch / "out.exr"))));
  }
}

}  // namespace
}  // namespace test
