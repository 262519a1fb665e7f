// Whole jobs, beside the same done with OpenColorIO or lcms2.
#include "jobs.hpp"

#include <fmt/core.h>
#include <lcms2.h>

#include <cstring>
#include <memory>

#include "peers.hpp"
#include "support/process.hpp"

namespace {

using bench::Job;
using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;

Profile open_profile(const std::string& bytes) {
  return {cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())), cmsCloseProfile};
}

cmsToneCurve* const* vcgt_of(const Profile& profile) {
  return static_cast<cmsToneCurve* const*>(cmsReadTag(profile.get(), cmsSigVcgtTag));
}

bench::ocio::ConstCPUProcessorRcPtr processor_of(const color::Ramp& vcgt) {
  const color::Table table = color::make_table(vcgt, {.grid = color::Grid::even(256)});
  const auto lut = bench::ocio::Lut1DTransform::Create(256, false);
  const auto& [red, green, blue] = table.heights;
  for (std::size_t i = 0; i < 256; ++i) lut->setValue(i, red[i], green[i], blue[i]);
  return bench::processor_for(lut);
}

}  // namespace

int main() {
  bench::print_versions();
  bench::TableJobs ours(test::source_root() / "data");
  const std::vector<float>& x = ours.positions;
  const Profile profile = open_profile(ours.profile.bytes);
  std::vector<float> out(4 * x.size());
  const auto loop = [&](cmsToneCurve* const* curves, const auto& level_at) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const float level = level_at(x[i]);
      for (std::size_t c = 0; c < 3; ++c) out[c * x.size() + i] = cmsEvalToneCurveFloat(curves[c], level);
    }
  };
  const Job opening{"lcms2, opening the profile too",
                    [&] { loop(vcgt_of(open_profile(ours.profile.bytes)), std::identity{}); }};
  const Job powers{"lcms2, after one `powf` for each point", [&] {
                     const auto exponent = static_cast<float>(1 / ours.next_gamma());
                     loop(vcgt_of(profile), [=](float level) { return std::pow(level, exponent); });
                   }};
  std::vector<float> pixels;
  for (const float position : x) pixels.insert(pixels.end(), 4, position);
  const auto processor = processor_of(ours.vcgt);
  const Job applying{"OpenColorIO",
                     [&] { bench::apply(processor, pixels, out, static_cast<long>(x.size())); }};
  const Job copying{"`memcpy` of the table",
                    [&] { std::memcpy(out.data(), pixels.data(), 3 * x.size() * sizeof(float)); }};

  const std::vector<Job> pairs{ours.first,  opening,         ours.kept,        applying,          ours.fresh,
                               applying,    ours.calibrated, applying,         ours.recalibrated, applying,
                               ours.slider, powers,          ours.slider_in_c, ours.slider,       ours.kept,
                               copying,     ours.filled,     copying};
  for (const std::string& set : bench::timed_sets()) {
    color::use_instruction_set(set);
    const std::vector<double> times = bench::quickest(pairs, 500);
    fmt::print("| Job, with {} | Microseconds | Peer | Microseconds | Faster, x |\n|---|---|---|---|---|\n",
               set);
    for (std::size_t i = 0; i < pairs.size(); i += 2) {
      fmt::print("| {} | {:.2f} | {} | {:.2f} | {:.2f} |\n", pairs[i].name, times[i], pairs[i + 1].name,
                 times[i + 1], times[i + 1] / times[i]);
    }
    fmt::print("\n");
  }
}
