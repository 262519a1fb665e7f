// Several files of readings, and which calibration each was taken through.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "calibration/calibration.hpp"
#include "calibration/mixing.hpp"
#include "color/icc.hpp"
#include "color/read.hpp"
#include "curve/compare.hpp"
#include "curve/data.hpp"
#include "fit/passes.hpp"
#include "formats/format.hpp"
#include "input/input.hpp"
#include "input/through_matrix.hpp"
#include "tags/embedded.hpp"

namespace color {
namespace detail {
namespace {

std::string give_one_each() {
  return fmt::format(
      "Give {} once for each file that holds no calibration, in order, with `none` for the bare display",
      option("loaded"));
}

// Gives a pass the ramp and the levels that send just the codes which were shown. Greys keep their levels.
void round_to_codes(Readings& pass, int top) {
  const Ramp exact = pass.loaded.value();
  const Ramp& rounded = pass.loaded.emplace(on_codes(exact, top));
  const Ramp back{rounded[0].inverse(), rounded[1].inverse(), rounded[2].inverse()};
  for (Reading& row : pass.rows) {
    if (is_grey(row.level)) continue;
    for (std::size_t c = 0; c < 3; ++c) {
      if (double& level = row.level[c]; level > 0 && level < 1)
        level = std::clamp(back[c](std::round(top * exact[c](level)) / top), 0.0, 1.0);
    }
  }
}

// Marks a pass as measured through recipe.loaded[index] and its matrix.
void load_into(Readings& pass, const Recipe& recipe, std::size_t index) {
  pass.loaded = pass.video_levels ? without_video_levels(recipe.loaded[index]) : recipe.loaded[index];
  if (index >= recipe.loaded_mixing.size() || pass.is_behind_matrix) return;
  const std::optional<Mixing>& mixing = recipe.loaded_mixing[index];
  if (!mixing) return;
  put_behind(*mixing, pass);
  const std::optional<LutRecord> record = pass.through_lut;
  if (!record || !same_probe(record->probe, probe_of(then_ramp(*mixing, recipe.loaded[index])))) return;
  round_to_codes(pass, record->top_code);
  pass.through_lut.reset();
}

// One calibration for several files that hold none. Usually one pass is bare and one a check, but all may be
// checks, so each subset is tried and the one on which the passes agree best is kept.
void give_to_those_it_suits(const Recipe& recipe, const std::vector<Readings>& passes,
                            const std::vector<Readings*>& lacking, const std::vector<Readings>& as_read,
                            FindingSink findings) {
  if (lacking.size() > 4) {
    throw Error(fmt::format("{} files hold no calibration, and one is named", lacking.size()),
                give_one_each());
  }

  // Each bit stands for one file.
  const auto give = [&](unsigned files) {
    for (std::size_t i = 0; i < lacking.size(); ++i) {
      *lacking[i] = as_read[i];
      if ((files >> i & 1U) != 0) load_into(*lacking[i], recipe, 0);
    }
  };
  const bool has_matrix = !recipe.loaded_mixing.empty() && recipe.loaded_mixing.front();
  const bool is_pq = recipe.fit.is_pq || recipe.target.value_or(Target{}).tone.kind == Tone::Kind::kPq;
  // The default, kept if no subset can be fitted, so that the later fit reports why.
  unsigned best = 1U << (lacking.size() - 1);
  double least = HUGE_VAL;
  for (unsigned files = (1U << lacking.size()) - 1; files > 0; --files) {
    try {
      give(files);
      if (const double disagreement = has_matrix ? misfit_among(passes) : disagreement_among(passes, is_pq);
          disagreement < least) {
        least = disagreement;
        best = files;
      }
    } catch (const Error&) {
      if (!has_matrix) throw;
    }
  }
  give(best);
  std::vector<std::string> names;
  for (const Readings* pass : lacking) {
    if (pass->loaded) names.push_back(printable(pass->file));
  }
  findings.note(Code::kAssumed,
                fmt::format("{} is taken to be for {}{}, with which the passes agree best.", option("loaded"),
                            fmt::join(names, " and "), names.size() < lacking.size() ? " only" : ""),
                give_one_each() + ".");
}

}  // namespace
}  // namespace detail

void add_loaded(Recipe& recipe, const Calibration& loaded) {
  using namespace detail;
  recipe.loaded_mixing.resize(recipe.loaded.size());
  recipe.loaded.push_back(loaded.ramp);
  if (std::optional<Mixing>& mixing = recipe.loaded_mixing.emplace_back(); loaded.matrix)
    mixing.emplace(mixing_of(loaded, false)).gamut = gamut_of(loaded);
  // Readings that were taken through a ramp are of the mode that it is for.
  Signal signal = signal_of(loaded);
  if (!signal.tone && loaded.format == kIcc.name) signal.tone = Tone{};
  if (!recipe.target || !compare(signal, {recipe.target->tone}).curve) return;
  FindingSink(&recipe.loaded_findings)
      .warn(Code::kSignal,
            fmt::format("In {}: {}", loaded.source,
                        signal.is_pq() ? "The ramp is for a PQ signal, and the target for SDR."
                                       : "The ramp is for SDR, and the target is PQ."),
            fmt::format("Give {} the calibration that was in force for these readings.", option("loaded")));
}

void detail::add_loaded_file(const File& file, const WriteOptions& new_table, Recipe& recipe) {
  ReadOptions options{.dxgi_grid = recipe.read.dxgi_grid, .bin_bits = recipe.read.bin_bits};
  if (new_table.capabilities) options.likely_dxgi_grid = new_table.capabilities->grid;
  if (options.bin_bits == 0 && new_table.format == kBin.name) options.bin_bits = integer_bits(new_table);
  std::vector<Finding> found;
  Calibration loaded = read_stored(classify(file), options, &found);
  const bool lacks_inputs =
      loaded.format == kBin.name || (loaded.format == kMem.name && file.bytes.find(kMadeBy) == kNowhere);
  // With the wrong inputs, the new table would be far off and look right.
  if (const auto* even = only_stage<EvenTable>(loaded.ramp[0]);
      lacks_inputs && even != nullptr && even->size < 256 && !options.dxgi_grid &&
      !(options.likely_dxgi_grid && options.likely_dxgi_grid->size() == even->size)) {
    FindingSink(&found).warn(
        Code::kAssumed, "So short a table often has uneven inputs. If this one does, the result is wrong.",
        "Give its capabilities with " + option("input_caps") + ".");
  }
  loaded.source = file.name;
  loaded.profile = file.bytes;
  add_loaded(recipe, loaded);
  for (const Finding& finding : found) FindingSink(&recipe.loaded_findings).add(found_in(file.name, finding));
}

Readings taken_through(const Readings& readings, const Calibration& loaded) {
  Recipe recipe;
  add_loaded(recipe, loaded);
  Readings behind = readings;
  detail::load_into(behind, recipe, 0);
  if (const auto& mixing = recipe.loaded_mixing.front())
    detail::judge_matrix(*mixing, readings, behind, std::nullopt, &behind.findings);
  return behind;
}

std::vector<Readings> read_passes(std::span<const File> inputs, const Recipe& recipe, FindingSink findings) {
  return detail::read_passes(detail::classify(inputs), recipe, findings);
}

std::vector<Readings> readings_to_fit(std::span<const File> files, const Recipe& recipe,
                                      FindingSink findings) {
  const std::vector<detail::Input> inputs = detail::classify(files);
  if (files.size() != 1 || !inputs.front().is(Content::kProfile) ||
      inspect_profile(files.front()).has_readings)
    return detail::read_passes(inputs, recipe, findings);
  std::vector<Finding> found;
  const FindingSink all(found, findings);
  Readings readings = simulate_readings(read_display(files.front(), recipe.read, all));
  all.note(FindingCode::kAssumed,
           "The profile embeds no readings, so readings simulated from its description are fitted.");
  readings.file = files.front().name;
  readings.findings = std::move(found);
  return {std::move(readings)};
}

std::vector<Readings> detail::read_passes(std::span<const Input> inputs, const Recipe& recipe,
                                          FindingSink findings) {
  if (!recipe.loaded_by_stem.empty())
    throw OptionError(fmt::format("{} in {} is for {}", kStemField, option("loaded"), job(Job::kBatch)),
                      "Name the file itself");
  std::vector<Readings> passes;
  ReadingsOptions options = recipe.readings;
  for (const Input& input : inputs) {
    passes.push_back(read_readings(input, options, inputs.size() > 1 ? FindingSink() : findings));
    for (Finding& finding : passes.back().findings) {
      if (inputs.size() > 1) finding = found_in(printable(input.file.name), finding);
      findings.add(finding);
    }
    options.likely_levels = passes.front().levels;
    if (!input.is(Content::kProfile)) continue;
    for (Input later = input; embedded_readings(input.file.bytes, ++later.pass);)
      passes.push_back(read_readings(later, options, findings));
  }
  std::vector<Readings*> lacking;
  const bool has_matrix =
      std::ranges::any_of(recipe.loaded_mixing, [](const auto& mixing) { return mixing.has_value(); });
  for (Readings& pass : passes) {
    // A .ti3 records only the gamma table, which holds the identity while Windows applies an MHC2 profile.
    if (has_matrix && pass.loaded && is_identity(*pass.loaded)) pass.loaded.reset();
    if (!pass.loaded) lacking.push_back(&pass);
  }
  if (recipe.loaded.empty() || passes.empty()) return passes;
  const FindingSink found(passes.back().findings, findings);
  for (const Finding& finding : recipe.loaded_findings) found.add(finding);
  std::vector<Readings> as_read;
  as_read.reserve(lacking.size());
  for (const Readings* pass : lacking) as_read.push_back(*pass);
  if (lacking.empty()) {
    name_as_unused("loaded", "the readings hold the calibration that they were taken through", found);
  } else if (recipe.loaded.size() == lacking.size()) {
    for (std::size_t i = 0; i < lacking.size(); ++i) load_into(*lacking[i], recipe, i);
  } else if (recipe.loaded.size() == 1) {
    give_to_those_it_suits(recipe, passes, lacking, as_read, found);
  } else {
    throw Error(fmt::format("{} calibrations are named, and the files that hold none number {}",
                            recipe.loaded.size(), lacking.size()),
                give_one_each());
  }
  if (!has_matrix) return passes;
  for (std::size_t i = 0; i < lacking.size(); ++i) {
    if (const std::size_t count = as_read[i].rows.size() - lacking[i]->rows.size(); count > 0)
      found.note(Code::kAdapted,
                 fmt::format("The fit leaves out {} of {}, where the 3D LUT drives a channel past its greys.",
                             counted(count, "reading"), printable(as_read[i].file)));
  }
  const std::optional<DisplayModel> plain = plain_display_in(passes);
  for (std::size_t i = 0; i < lacking.size(); ++i) {
    if (lacking[i]->is_behind_matrix && !as_read[i].is_behind_matrix)
      judge_matrix(recipe.loaded_mixing.at(recipe.loaded.size() == 1 ? 0 : i).value(), as_read[i],
                   *lacking[i], plain, found);
  }
  return passes;
}

}  // namespace color
