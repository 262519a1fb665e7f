// color::resample and its kin, beside lcms2, OpenColorIO, memcpy and a plain gather kernel.
#include <fmt/core.h>
#include <lcms2.h>

#include <cmath>
#include <cstring>

#include "gather.hpp"
#include "jobs.hpp"
#include "peers.hpp"
#include "support/fixtures.hpp"
#include "timing.hpp"

namespace {

using namespace bench;
using color::Curve;
using color::Grid;

using ToneCurve = std::shared_ptr<cmsToneCurve>;

std::vector<float> smooth_table(std::size_t size) {
  std::vector<float> values(size);
  color::resample(Curve::power(1.1, 0.01, 0.97), Grid::even(size), values);
  return values;
}

ToneCurve lcms_table(const std::vector<float>& values) {
  std::vector<std::uint16_t> words(values.size());
  color::quantize(values, words);
  return {cmsBuildTabulatedToneCurve16(nullptr, static_cast<cmsUInt32Number>(words.size()), words.data()),
          cmsFreeToneCurve};
}

Case lcms_case(std::string name, const ToneCurve& curve, const Grid& grid) {
  return {std::move(name), static_cast<double>(grid.size()),
          [curve, in = std::vector<float>(grid.positions().begin(), grid.positions().end()),
           out = std::vector<float>(grid.size())]() mutable {
            for (std::size_t i = 0; i < in.size(); ++i) out[i] = cmsEvalToneCurveFloat(curve.get(), in[i]);
          }};
}

Case ocio_case(std::string name, const ocio::ConstCPUProcessorRcPtr& processor, const Grid& grid) {
  std::vector<float> in;
  for (const double position : grid.positions()) in.insert(in.end(), 4, static_cast<float>(position));
  return {std::move(name), 3.0 * static_cast<double>(grid.size()), [processor, in, out = in]() mutable {
            bench::apply(processor, in, out, static_cast<long>(in.size() / 4));
          }};
}

Case our_case(std::string name, const Curve& curve, const Grid& grid, const std::string& set) {
  return {
      std::move(name), static_cast<double>(grid.size()),
      [curve, grid, out = std::vector<float>(grid.size())]() mutable { color::resample(curve, grid, out); },
      [set] { color::use_instruction_set(set); }};
}

Case gather_case(const std::vector<float>& values, const std::vector<float>& positions,
                 const std::string& set) {
  return {"gather " + set, static_cast<double>(positions.size()),
          [values, positions, out = positions]() mutable { gather(values, positions, out.data()); },
          [set] { color::use_instruction_set(set); }};
}

void hot_path() {
  const Grid grid(test::uneven_positions());
  const std::vector<float> values = smooth_table(256);
  const auto power = ocio::ExponentTransform::Create();
  power->setValue({2.2, 2.2, 2.2, 1});
  const auto srgb = ocio::ExponentWithLinearTransform::Create();
  srgb->setGamma({2.4, 2.4, 2.4, 1});
  srgb->setOffset({0.055, 0.055, 0.055, 0});
  const std::array srgb_parameters{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};

  std::vector<Case> cases{
      // Half a page apart: a copy to nearly the same place in the next page is many times slower on some
      // CPUs.
      {"memcpy", 1025,
       [both = std::vector<float>(3072), bytes = 4 * grid.size()]() mutable {
         std::memcpy(&both[1536], both.data(), bytes);
       }},
      lcms_case("table lcms2", lcms_table(values), grid),
      lcms_case("power lcms2", {cmsBuildGamma(nullptr, 2.2), cmsFreeToneCurve}, grid),
      lcms_case("sRGB lcms2",
                {cmsBuildParametricToneCurve(nullptr, 4, srgb_parameters.data()), cmsFreeToneCurve}, grid),
      ocio_case("table OCIO", table_processor(values), grid),
      ocio_case("power OCIO", processor_for(power), grid),
      ocio_case("sRGB OCIO", processor_for(srgb), grid)};
  const std::vector<std::pair<std::string, Curve>> curves{
      {"table", Curve::table(values)}, {"power", Curve::power(2.2)}, {"sRGB", Curve::srgb()}};
  const std::vector<std::string> sets = timed_sets();
  for (const std::string& set : sets) {
    cases.push_back(gather_case(values, test::uneven_positions(), set));
    for (const auto& [name, curve] : curves)
      cases.push_back(our_case(fmt::format("{} {}", name, set), curve, grid, set));
  }
  const auto ns = time_all(cases, 0.02, Clock::kCpu);

  fmt::print("color::resample onto 1025 uneven points; memcpy takes {:.3f} ns a value\n\n", ns.at("memcpy"));
  fmt::print(
      "| Curve | Set | ns a value | x lcms2 | x OpenColorIO | x gathers | memcpy's time x "
      "|\n|---|---|---|---|---|---|---|\n");
  for (const auto& [name, curve] : curves) {
    for (const std::string& set : sets) {
      const double ours = ns.at(fmt::format("{} {}", name, set));
      fmt::print("| {} | {} | {:.3f} | {:.1f} | {:.1f} | {} | {:.1f} |\n", name, set, ours,
                 ns.at(name + " lcms2") / ours, ns.at(name + " OCIO") / ours,
                 name == "table" ? fmt::format("{:.1f}", ns.at("gather " + set) / ours) : "",
                 ours / ns.at("memcpy"));
    }
  }
}

void other_paths() {
  const std::string best = timed_sets().front();
  color::use_instruction_set(best);
  const Grid grid(test::uneven_positions());
  const std::vector<float> small = smooth_table(256);
  const std::vector<float> large = smooth_table(4096);
  const Curve table = Curve::table(small);
  const ToneCurve theirs = lcms_table(small);
  const ToneCurve gamma(cmsBuildGamma(nullptr, 0.9), cmsFreeToneCurve);
  const std::vector<float> positions = test::uneven_positions();
  std::vector<float> out(4096);
  std::vector<std::uint16_t> words(4096);
  const std::vector<Case> cases{
      our_case("4096 entries down to 256", Curve::table(large), Grid::even(256), best),
      lcms_case("a", lcms_table(large), Grid::even(256)),
      our_case("256 entries up to 262145", table, Grid::even(262'145), best),
      lcms_case("b", theirs, Grid::even(262'145)),
      {"Inverting a table, onto 4096 points", 4096,
       [&] { color::resample(table.inverse(), Grid::even(4096), out); }},
      {"c", 4096, [&] { cmsFreeToneCurve(cmsReverseToneCurveEx(4096, theirs.get())); }},
      our_case("A power law, then a table", Curve::power(0.9).then(table), grid, best),
      {"d", 1025,
       [&] {
         for (std::size_t i = 0; i < positions.size(); ++i)
           out[i] = cmsEvalToneCurveFloat(theirs.get(), cmsEvalToneCurveFloat(gamma.get(), positions[i]));
       }},
      {"Quantising to 16 bits (peer: a loop of lround)", 4096, [&] { color::quantize(large, words); }},
      {"f", 4096, [&] {
         for (std::size_t i = 0; i < large.size(); ++i)
           words[i] = static_cast<std::uint16_t>(std::lround(std::clamp(large[i], 0.0F, 1.0F) * 65535));
       }}};
  const auto ns = time_all(cases, 0.02, Clock::kCpu);
  fmt::print("\n| Work, with {} | ns a value | x lcms2 |\n|---|---|---|\n", best);
  for (std::size_t i = 0; i < cases.size(); i += 2) {
    fmt::print("| {} | {:.3f} | {:.1f} |\n", cases[i].name, ns.at(cases[i].name),
               ns.at(cases[i + 1].name) / ns.at(cases[i].name));
  }
  fmt::print("\n");
}

}  // namespace

int main() {
  print_versions();
  hot_path();
  other_paths();
}
