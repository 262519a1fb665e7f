// From options as they were given to a recipe and a destination.
#include <algorithm>
#include <iterator>

#include "base/file.hpp"
#include "base/finding.hpp"
#include "color/convert.hpp"
#include "fit/like.hpp"
#include "formats/format.hpp"
#include "input/input.hpp"
#include "options/data.hpp"
#include "recipe/recipe.hpp"
#include "signal/target.hpp"
#include "verdict/chart.hpp"
#include "verdict/limits.hpp"

namespace color {
namespace detail {
namespace {

// A file in the folder, else a name or a file as read_capabilities() takes it.
Capabilities capabilities_in(const std::filesystem::path& folder, const std::string& name_or_file) {
  std::error_code ignored;
  const std::filesystem::path beside = folder / from_utf8(name_or_file);
  return read_capabilities(std::filesystem::is_regular_file(beside, ignored) ? beside
                                                                             : from_utf8(name_or_file));
}

// The format that a built-in output loads, or nothing for a file.
std::string format_of_named(const std::string& caps) {
  if (caps.empty()) return {};
  for (const NamedCapabilities& named : named_capabilities()) {
    if (named.name == caps) return named.format;
  }
  return {};
}

// Where the format cannot hold such a table, this blames the options or the capabilities, not the input.
void require_table_fits(WriteOptions options, const std::string& caps) {
  if (options.format.empty() || (options.points == 0 && options.bits == 0 && !options.capabilities)) return;
  options.optimize = false;
  try {
    table_for({}, options);
  } catch (const Error& error) {
    if (!caps.empty() && format_of_named(caps).empty())
      throw Error(error.problem(), error.remedy(), error.place(), caps);
    throw OptionError(error.problem(), error.remedy());
  }
}

Destination destination_in(const SettingsData& data, const std::string& format) {
  Destination destination = data.destination;
  WriteOptions& output = destination.output;
  if (output.points != 0 && !data.caps.empty())
    throw OptionError(fmt::format("{} and {} exclude each other", option("points"), option("caps")));
  if (!data.caps.empty()) output.capabilities = capabilities_in(data.folder, data.caps);
  if (output.format.empty()) output.format = format;
  require_table_fits(output, data.caps);
  return destination;
}

// The known unit's file may have another layout than the inputs, so a failure with their columns and levels
// is retried without.
std::shared_ptr<const Fit> known_unit(const std::filesystem::path& path, const ReadingsOptions& of_inputs) {
  const File file = read_file(path);
  const auto fitted = [&](const ReadingsOptions& options) {
    const Readings readings = read_readings(file, options);
    auto known = std::make_shared<Fit>(fit(readings));
    naming(file.name, [&] { require_fully_measured(*known); });
    for (const Finding& finding : readings.findings) {
      if (!finding.is(Code::kUnused)) known->findings.push_back(finding);
    }
    return known;
  };
  try {
    return fitted({.levels = of_inputs.levels, .columns = of_inputs.columns});
  } catch (const Error&) {
    if (!of_inputs.levels && of_inputs.columns.empty()) throw;
    return fitted({});
  }
}

// The options' target, on top of the one that "target_of" names.
Target target_in(const Settings& settings, const SettingsData& data, bool takes_primaries = false,
                 FindingSink findings = {}) {
  if (data.target_of.empty()) return data.target;
  const File file = read_file(data.folder / from_utf8(data.target_of));
  std::vector<Finding> found;
  Target target = read_target(file, takes_primaries, &found);
  for (const Finding& finding : found) findings.add(found_in(file.name, finding));
  if (!data.correction.empty() && !target.greys.empty() && file.bytes.find(kTargetFileMark) == kNowhere &&
      classify(file).is(Content::kReadings) && read_readings(file).correction.empty()) {
    findings.warn(
        Code::kAssumed,
        fmt::format("{} is not applied to the readings of {}.", option("correction"), option("target_of")),
        "If the same meter read them, fit a profile to them with that correction, and give it instead.");
  }
  const auto take = [&](std::string_view name, auto Target::*field) {
    if (settings.has(name)) target.*field = data.target.*field;
  };
  if (data.has_tone) {
    target.tone = data.target.tone;
    target.greys.clear();
    if (target.tone.kind == Tone::Kind::kBt1886 || target.tone.kind == Tone::Kind::kGsdf) {
      // These curves have their own way from black.
      target.absolute = false;
      target.black_offset = 0;
    }
  }
  take("white", &Target::white);
  take("luminance", &Target::luminance);
  take("target_black", &Target::black);
  take("neutral_from", &Target::neutral_from);
  take("absolute", &Target::absolute);
  take("black_offset", &Target::black_offset);
  take("ambient", &Target::ambient);
  take("ambient", &Target::ambient_is_old);
  take("gamut", &Target::gamut);
  return target;
}

std::optional<Specification> specification_in(const SettingsData& data) {
  if (data.specification.empty()) return std::nullopt;
  return read_specification(read_file(data.folder / from_utf8(data.specification)));
}

}  // namespace
}  // namespace detail

using namespace detail;

void Settings::set_like(std::shared_ptr<const Fit> known) {
  require_fully_measured(*known);
  data_->recipe.fit.like = std::move(known);
  data_->given.insert(data_->given.end(), {"like", "Input"});
}

std::vector<std::string> Settings::files() const {
  std::vector<std::string> names = data_->loaded;
  names.insert(names.end(), {data_->caps, data_->input_caps, data_->like, data_->correction,
                             data_->specification, data_->target_of});
  std::vector<std::string> files;
  for (const std::string& name : names) {
    if (!name.empty()) files.push_back(to_utf8(data_->folder / from_utf8(name)));
  }
  return files;
}

Recipe Settings::recipe() const {
  const SettingsData& data = *data_;
  const Tone::Kind kind = data.target.tone.kind;
  Recipe recipe = data.recipe;
  const bool is_sdr_in_hdr = has("sdr_white") || has("slider");
  if (is_sdr_in_hdr) {
    if (has("sdr_white") && has("slider"))
      throw OptionError(fmt::format("{} and {} exclude each other", option("sdr_white"), option("slider")));
    if (kind != Tone::Kind::kGamma || has("target_of"))
      throw OptionError(fmt::format("for SDR in HDR, {} is a gamma", option("target")));
    recipe.sdr_in_hdr = {data.sdr.white, data.target.tone.exponent, recipe.black, data.sdr.hard};
  } else if (has("target")) {
    recipe.target = target_in(*this, data, false, &recipe.loaded_findings);
  }
  recipe.specification = specification_in(data);
  if (has("ambient")) recipe.readings.ambient = data.target.ambient;
  require_consistent(recipe, data.given);
  if (!data.input_caps.empty()) recipe.read.dxgi_grid = capabilities_in(data.folder, data.input_caps).grid;
  WriteOptions new_table;
  if (!data.loaded.empty() && !data.caps.empty())
    new_table.capabilities = capabilities_in(data.folder, data.caps);
  for (const std::string& name : data.loaded) {
    if (name.find(kStemField) != kNowhere) {
      if (data.loaded.size() > 1)
        throw OptionError(fmt::format("{} with {} is given once", option("loaded"), kStemField));
      recipe.loaded_by_stem = to_utf8(data.folder / from_utf8(name));
    } else {
      name == "none" ? recipe.loaded.push_back({})
                     : add_loaded_file(read_file(data.folder / from_utf8(name)), new_table, recipe);
    }
  }
  if (!data.correction.empty())
    recipe.readings.correction = read_file(data.folder / from_utf8(data.correction));
  if (!data.like.empty()) recipe.fit.like = known_unit(data.folder / from_utf8(data.like), recipe.readings);
  return recipe;
}

Target Settings::target(FindingSink findings) const {
  if (!has("target")) throw OptionError(option("target") + " is required");
  Recipe recipe;
  recipe.target = target_in(*this, *data_, false, findings);
  recipe.specification = specification_in(*data_);
  require_consistent(recipe);
  drop_unused({.recipe = &recipe}, findings);
  return recipe.target.value();
}

Recipe Settings::recipe_to_check(const Destination& destination) const {
  Recipe checked = recipe();
  if (const auto& output = destination.output.capabilities) checked.read.likely_dxgi_grid = output->grid;
  const Format* format = find_format(destination.output.format);
  if (has("target_of") && format != nullptr && format->shape.matrix > MatrixUse::kInputsOwn)
    checked.target = target_in(*this, *data_, true);
  return checked;
}

Destination Settings::destination() const { return destination_in(*data_, format_of_named(data_->caps)); }

Destination Settings::destination_at(const std::filesystem::path& path) const {
  std::string format = format_for(path).value_or("");
  if (format.empty() && !has("format")) {
    throw OptionError(fmt::format("the name \"{}\" does not tell the format", to_utf8(path)),
                      fmt::format("Give {}, or an extension such as .cal; {} lists them all",
                                  option("format"), job(Job::kFormats)));
  }
  // Of a profile's tags, only MHC2 acts in HDR mode.
  if (format == kIcc.name && (has("sdr_white") || has("slider"))) format = kMhc2.name;
  return destination_in(*data_, format);
}

std::vector<WriteOptions> Settings::outputs(const std::vector<std::string>& formats) const {
  std::vector<WriteOptions> given;
  std::vector<WriteOptions> trimmed;
  std::vector<std::string_view> unused;
  for (const std::string& name : formats) {
    std::string format;
    try {
      format = format_named(name).name;
    } catch (const Error& error) {
      throw OptionError(option("format") + ": " + error.problem(), error.remedy());
    }
    if (std::ranges::count(given, format, &WriteOptions::format) > 0) continue;
    WriteOptions& options = trimmed.emplace_back(given.emplace_back(destination_in(*data_, format).output));
    std::ranges::copy(
        drop_unused({.output = &options, .format = &format_named(format), .rules = &rules_for(options)}, {}),
        std::back_inserter(unused));
  }
  // An option that no format has a use for stays, and prepare() names it.
  const auto is_used_by_none = [&](std::string_view name) {
    return std::ranges::count(unused, name) == std::ssize(given);
  };
  return std::ranges::any_of(unused, is_used_by_none) ? given : trimmed;
}

Tolerances Settings::tolerances() const {
  Tolerances tolerances = data_->tolerances;
  if (has("max_mean")) tolerances.mean_itp = tolerances.mean;
  if (has("max_peak")) tolerances.max_itp = tolerances.max;
  Recipe recipe{.target = target_in(*this, *data_)};
  PanelLimits flags = limits();
  if (tolerances.contrast == Tolerances{}.contrast) flags.max_contrast.reset();
  drop_unused({.recipe = &recipe, .limits = &flags}, {});
  tolerances.specification = specification_in(*data_);
  if (tolerances.specification)
    std::ranges::copy(tolerance_limits(recipe.target.value(), limits()),
                      std::back_inserter(tolerances.specification->limits));
  return tolerances;
}

RefineOptions Settings::refine_options() const {
  RefineOptions options = data_->refine;
  if (options.patches < 12 && !has("like"))
    throw OptionError(fmt::format("{}: {} are too few", option("patches"), options.patches),
                      "Give 12 or more, or a known unit with " + option("like"));
  options.fit = data_->recipe.fit;
  options.black = data_->recipe.black;
  options.bits = data_->destination.bits;
  options.gamut = data_->recipe.gamut;
  return options;
}

ChartOptions Settings::chart_options() const {
  const SettingsData& data = *data_;
  const Target target = target_in(*this, data);
  ChartOptions options{.patches = refine_options().patches,
                       .tone = target.tone,
                       .colours = target.gamut.has_value(),
                       .specification = specification_in(data),
                       .bits = data.destination.bits};
  options.like = data.recipe.fit.like;
  if (!data.like.empty()) options.like = known_unit(data.folder / from_utf8(data.like), data.recipe.readings);
  if (has("patches")) return options;
  if (options.like) options.patches = options.like->model.has_primaries ? 9 : 6;
  if (options.colours) options.patches += kMostColours;
  if (options.specification && !options.like) options.patches = 0;
  return options;
}

PanelLimits Settings::limits(PanelLimits others) const {
  for (const auto limit : {&PanelLimits::min_luminance, &PanelLimits::min_contrast,
                           &PanelLimits::max_light_given_up, &PanelLimits::max_grey_error}) {
    if (data_->limits.*limit) others.*limit = data_->limits.*limit;
  }
  if (has("max_mean")) others.max_mean = data_->tolerances.mean;
  if (has("max_peak")) others.max_peak = data_->tolerances.max;
  if (has("max_contrast")) others.max_contrast = data_->tolerances.contrast;
  return others;
}

}  // namespace color
