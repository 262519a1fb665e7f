// Several files of readings, and which calibration each was taken through.
#include <fmt/format.h>

#include <cmath>

#include "base/errors.hpp"
#include "color/run.hpp"
#include "fit/passes.hpp"

namespace color {
namespace detail {
namespace {

std::string give_one_each() {
  return fmt::format(
      "Give {} once for each file that holds no calibration, in order, with `none` for the bare display",
      option("loaded"));
}

// One calibration for several files that hold none: the usual case is a bare pass and a check through its
// ramp, but all may be checks. Their greys tell which.
void give_to_those_it_suits(const Ramp& loaded, const std::vector<Readings>& passes,
                            const std::vector<Readings*>& lacking, FindingSink findings) {
  if (lacking.size() > 4) {
    throw Error(fmt::format("{} files hold no calibration, and one is named", lacking.size()),
                give_one_each());
  }
  // Each bit stands for one file.
  const auto give = [&](unsigned files) {
    for (std::size_t i = 0; i < lacking.size(); ++i)
      lacking[i]->loaded = (files >> i & 1U) != 0 ? std::optional(loaded) : std::nullopt;
  };
  unsigned best = 0;
  double least = HUGE_VAL;
  for (unsigned files = (1U << lacking.size()) - 1; files > 0; --files) {
    give(files);
    if (const double disagreement = disagreement_among(passes); disagreement < least) {
      least = disagreement;
      best = files;
    }
  }
  give(best);
  std::vector<std::string> names;
  for (const Readings* pass : lacking) {
    if (pass->loaded) names.push_back(printable(pass->file));
  }
  findings.note("assumed",
                fmt::format("{} is taken to be for {}{}, with which the passes agree best.", option("loaded"),
                            fmt::join(names, " and "), names.size() < lacking.size() ? " only" : ""),
                give_one_each() + ".");
}

}  // namespace
}  // namespace detail

std::vector<Readings> read_passes(std::span<const File> inputs, const Recipe& recipe, FindingSink findings) {
  using namespace detail;
  std::vector<Readings> passes;
  ReadingsOptions options = recipe.readings;
  for (const File& input : inputs) {
    passes.push_back(read_readings(input, options, inputs.size() > 1 ? FindingSink() : findings));
    for (Finding& finding : passes.back().findings) {
      if (inputs.size() > 1)
        finding.message = fmt::format("In {}: {}", printable(input.name), finding.message);
      findings.add(finding);
    }
    options.likely_levels = passes.front().levels;
  }
  std::vector<Readings*> lacking;
  for (Readings& pass : passes) {
    if (!pass.loaded) lacking.push_back(&pass);
  }
  if (recipe.loaded.empty() || passes.empty()) return passes;
  const FindingSink found(passes.back().findings, findings);
  for (const Finding& finding : recipe.loaded_findings) found.add(finding);
  if (lacking.empty()) {
    name_as_unused("loaded", "the readings hold the calibration that they were taken through", found);
  } else if (recipe.loaded.size() == lacking.size()) {
    for (std::size_t i = 0; i < lacking.size(); ++i) lacking[i]->loaded = recipe.loaded[i];
  } else if (recipe.loaded.size() == 1) {
    give_to_those_it_suits(recipe.loaded.front(), passes, lacking, found);
  } else {
    throw Error(fmt::format("{} calibrations are named, and the files that hold none number {}",
                            recipe.loaded.size(), lacking.size()),
                give_one_each());
  }
  return passes;
}

}  // namespace color
