#include "recipe/applicability.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "verdict/limits.hpp"

namespace color::detail {
namespace {

// Returns why an option does not apply, or "" where it does.
using Condition = std::string (*)(const Situation&);

bool has_tone(const Situation& job, Tone::Kind kind) {
  return job.recipe->target && job.recipe->target->tone.kind == kind;
}

bool reads(const Situation& job, ReadingsAre kind) {
  return job.input != nullptr && job.input->readings == kind;
}

// Conditions that refuse. Their text follows the option's name in the message.

std::string needs_target(const Situation& job) {
  if (job.recipe == nullptr || job.recipe->target) return "";
  return job.recipe->sdr_in_hdr ? "is not for SDR in HDR" : "needs " + option("target");
}

std::string needs_display(const Situation& job) {
  return job.recipe != nullptr && job.recipe->sdr_in_hdr ? "" : needs_target(job);
}

std::string needs_sdr_in_hdr(const Situation& job) {
  if (job.recipe == nullptr || job.recipe->sdr_in_hdr) return "";
  return fmt::format("needs {} or {}", option("sdr_white"), option("slider"));
}

std::string needs_gsdf(const Situation& job) {
  return job.recipe == nullptr || has_tone(job, Tone::Kind::kGsdf) ? "" : "needs " + option("target", "gsdf");
}

std::string needs_unfitted(const Situation& job) {
  return reads(job, ReadingsAre::kFitted) ? "comes too late for these readings. Give it where they are fitted"
                                          : "";
}

std::string needs_unread(const Situation& job) {
  const bool is_read = reads(job, ReadingsAre::kInMemory) || reads(job, ReadingsAre::kFitted);
  return is_read ? "comes too late for these readings. Give it where they are read" : "";
}

std::string needs_no_mhc2(const Situation& job) {
  return job.output != nullptr && !job.rules->shape.is_gamma_table
             ? "is for the icc format: mhc2 is a calibration tag"
             : "";
}

// Conditions that warn. Their text follows "since" in the message.

std::string for_target(const Situation& job) {
  return job.input == nullptr || job.recipe->target ? "" : "no target is given";
}

std::string for_gsdf_or_limit(const Situation& job) {
  if (job.recipe == nullptr) return "";
  // Light that an earlier target recorded is no option of this job.
  if (const Target target = job.recipe->target.value_or(Target{});
      target.ambient_is_old || uses_ambient(target, job.recipe->specification))
    return "";
  return "the target is not gsdf";
}

std::string for_plain_tone(const Situation& job) {
  using enum Tone::Kind;
  const bool has_own =
      job.recipe != nullptr && (has_tone(job, kBt1886) || has_tone(job, kGsdf) || has_tone(job, kPq));
  return has_own ? "this target has its own way from black" : "";
}

std::string for_fit(const Situation& job) {
  return reads(job, ReadingsAre::kNone) ? "no readings are fitted" : "";
}

std::string for_files(const Situation& job) {
  return reads(job, ReadingsAre::kOnMeter) ? "a meter gives the readings" : "";
}

std::string for_files_of_readings(const Situation& job) { return for_fit(job) + for_files(job); }

std::string for_target_on_files(const Situation& job) { return for_target(job) + for_files(job); }

std::string for_profile(const Situation& job) {
  return job.input == nullptr || job.input->is_profile ? "" : "the input is not a profile";
}

std::string for_target_on_profile(const Situation& job) {
  return for_target(job).empty() ? for_profile(job) : for_target(job);
}

std::string for_calibration_tag(const Situation& job) {
  if (job.input == nullptr || !job.input->is_profile) return for_profile(job);
  return reads(job, ReadingsAre::kNone) && !job.recipe->sdr_in_hdr ? ""
                                                                   : "the profile's calibration is not used";
}

std::string for_input(const Situation& job, std::string_view format) {
  if (job.input == nullptr || (job.input->format != nullptr && job.input->format->name == format)) return "";
  // These options also describe a table that readings were taken through.
  if (!job.recipe->loaded.empty()) return "";
  return fmt::format("the input is not a {} table", format);
}

std::string for_bin_input(const Situation& job) { return for_input(job, "bin"); }
std::string for_dxgi_input(const Situation& job) {
  return for_bin_input(job).empty() || for_input(job, "mem").empty() ? "" : for_input(job, "dxgi");
}

template <class Test>
std::string for_output(const Situation& job, const Test& applies) {
  if (job.output == nullptr || applies()) return "";
  return "the output is " + (job.output->format.empty() ? "this monitor" : job.output->format);
}

std::string for_gdi_limit(const Situation& job) {
  return for_output(job, [&] {
    const auto& output = job.output->capabilities;
    return job.rules->shape.has_gdi_limit ||
           (output && std::ranges::count(output->refusal_rules, RefusalRule::kGdi) > 0);
  });
}

std::string for_source_code(const Situation& job) {
  return for_output(job, [&] { return job.format->shape.is_source; });
}
std::string for_integers(const Situation& job) {
  return for_output(job, [&] { return job.rules->shape.holds_integers; });
}
std::string for_memory(const Situation& job) {
  return for_output(job, [&] { return job.rules->shape.has_layout; });
}
std::string for_new_profile(const Situation& job) {
  return for_output(job, [&] { return job.format->shape.is_profile; });
}
std::string for_mhc2(const Situation& job) {
  return for_output(job, [&] { return !job.format->shape.is_gamma_table; });
}

// Gives a field its default, and says whether it had another value.
template <class Field>
bool reset(Field& field, const Field& usual, bool clears) {
  bool was_set = false;
  if constexpr (requires { field.has_value(); }) {
    was_set = field.has_value();
  } else if constexpr (requires {
                         field.capacity();
                         field.emplace_back();
                       }) {
    was_set = !field.empty();
  } else {
    was_set = field != usual;
  }
  if (clears) field = usual;
  return was_set;
}

// Resets the field at `path` of one of a Situation's parts.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are members' names
#define COLOR_RESET(part, path)                                                                            \
  [](const Situation& job, bool clears) {                                                                  \
    return job.part != nullptr && reset(job.part->path, std::decay_t<decltype(*job.part)>{}.path, clears); \
  }
// NOLINTEND(bugprone-macro-parentheses)

template <double Target::*Field>
bool reset_in_target(const Situation& job, bool clears) {
  return job.recipe != nullptr && job.recipe->target && reset((*job.recipe->target).*Field, 0.0, clears);
}

struct Rule {
  // As in all_options().
  std::string_view option;
  // Returns whether the field was set. Null for an option that has no field unless it applies.
  bool (*reset)(const Situation&, bool clears);
  Condition refusal;
  Condition warning;
};

// An option that a release has ignored with a warning must stay a warning, in every front end.
constexpr std::array<Rule, 38> kRules{{
    {"white", nullptr, needs_target, nullptr},
    {"luminance", nullptr, needs_target, nullptr},
    {"target_black", nullptr, needs_target, nullptr},
    {"neutral_from", nullptr, needs_target, nullptr},
    {"absolute", nullptr, needs_target, nullptr},
    {"ambient", reset_in_target<&Target::ambient>, needs_target, for_gsdf_or_limit},
    {"black_offset", reset_in_target<&Target::black_offset>, needs_target, for_plain_tone},
    {"gamut", COLOR_RESET(recipe, gamut), needs_target, nullptr},
    {"black", COLOR_RESET(recipe, black), needs_display, nullptr},
    {"primaries", COLOR_RESET(recipe, primaries), needs_display, nullptr},
    {"hard", nullptr, needs_sdr_in_hdr, nullptr},

    {"white_luminance", COLOR_RESET(recipe, readings.white_luminance), needs_unread, for_target_on_files},
    {"embedded", COLOR_RESET(recipe, embedded_readings), nullptr, for_target_on_profile},
    {"model", COLOR_RESET(recipe, fit.model), needs_unfitted, for_fit},
    {"like", COLOR_RESET(recipe, fit.like), needs_unfitted, for_fit},
    {"levels", COLOR_RESET(recipe, readings.levels), needs_unread, for_files_of_readings},
    {"columns", COLOR_RESET(recipe, readings.columns), needs_unread, for_files_of_readings},
    {"correction", COLOR_RESET(recipe, readings.correction), needs_unread, for_files_of_readings},
    {"loaded", COLOR_RESET(recipe, loaded), needs_unread, for_files_of_readings},
    {"source", COLOR_RESET(recipe, read.source), nullptr, for_calibration_tag},
    {"input_bits", COLOR_RESET(recipe, read.bin_bits), nullptr, for_bin_input},
    {"input_caps", COLOR_RESET(recipe, read.dxgi_grid), nullptr, for_dxgi_input},

    {"on_limit", COLOR_RESET(output, on_limit), nullptr, for_gdi_limit},
    {"api", COLOR_RESET(output, header_api), nullptr, for_source_code},
    {"symbol", COLOR_RESET(output, symbol), nullptr, for_source_code},
    {"layout", COLOR_RESET(output, layout), nullptr, for_memory},
    {"keep_lit", COLOR_RESET(output, keep_lit), nullptr, for_integers},
    {"description", COLOR_RESET(output, description), nullptr, for_new_profile},
    {"icc_version", COLOR_RESET(output, icc_version), nullptr, for_new_profile},
    {"icc_tables", COLOR_RESET(output, icc_tables), nullptr, for_new_profile},
    {"peak_luminance", COLOR_RESET(output, peak_luminance), nullptr, for_mhc2},
    {"bare", COLOR_RESET(output, bare), needs_no_mhc2, for_new_profile},

    {"spec", COLOR_RESET(recipe, specification), needs_target, nullptr},
    {"min_luminance", COLOR_RESET(limits, min_luminance), needs_target, nullptr},
    {"min_contrast", COLOR_RESET(limits, min_contrast), needs_target, nullptr},
    {"max_light_given_up", COLOR_RESET(limits, max_light_given_up), needs_target, nullptr},
    {"max_grey_error", COLOR_RESET(limits, max_grey_error), needs_target, nullptr},
    {"max_contrast", COLOR_RESET(limits, max_contrast), needs_gsdf, nullptr},
}};

}  // namespace

std::vector<std::string_view> drop_unused(const Situation& job, FindingSink findings) {
  std::vector<std::string_view> dropped;
  for (const Rule& rule : kRules) {
    const bool is_set = rule.reset != nullptr && rule.reset(job, false);
    if (!is_set && std::ranges::count(job.named, rule.option) == 0) continue;
    if (const std::string words = rule.refusal != nullptr ? rule.refusal(job) : ""; !words.empty())
      throw OptionError(option(rule.option) + " " + words);
    if (const std::string words = rule.warning != nullptr && is_set ? rule.warning(job) : "";
        !words.empty()) {
      rule.reset(job, true);
      name_as_unused(rule.option, words, findings);
      dropped.push_back(rule.option);
    }
  }
  return dropped;
}

bool is_for_tables_alone(std::string_view option, std::string_view group) {
  constexpr std::array kOptions{"primaries",  "model",  "like",   "loaded", "input_bits",
                                "input_caps", "source", "resume", "name"};
  return group == "Output" || group == "File" || group == "Adjustments" ||
         std::ranges::count(kOptions, option) > 0;
}

std::vector<std::string_view> options_with_rules() {
  std::vector<std::string_view> names(kRules.size());
  std::ranges::transform(kRules, names.begin(), &Rule::option);
  return names;
}

}  // namespace color::detail
