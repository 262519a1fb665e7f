// The names of options and jobs in messages, which differ between C++, the command line and Python.
#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "base/errors.hpp"

namespace color {
namespace {

std::atomic<OptionNames> names_in_use{OptionNames::kFields};

thread_local const char* excluded_options = "";

// The options whose field in C++ has another name.
constexpr std::array<std::pair<std::string_view, std::string_view>, 13> kFields{{
    {"api", "header_api"},
    {"black", "Recipe::black"},
    {"caps", "capabilities"},
    {"display", "monitor"},
    {"embedded", "embedded_readings"},
    {"hard", "SdrInHdr::hard"},
    {"input_bits", "bin_bits"},
    {"input_caps", "dxgi_grid"},
    {"max_contrast", "Tolerances::contrast"},
    {"sdr_white", "sdr_in_hdr"},
    {"slider", "sdr_white_of_slider()"},
    {"target_black", "Target::black"},
    {"truncate", "truncates"},
}};

// For each Job, in the order of OptionNames.
constexpr std::array<std::array<std::string_view, 3>, 7> kJobs{{
    {"read_ramp()", "gammalut convert", "read_ramp()"},
    {"calibrate()", "gammalut calibrate", "calibrate()"},
    {"run_batch()", "gammalut batch", "batch()"},
    {"preview_image()", "gammalut preview", "gammalut preview"},
    {"inspect_profile()", "gammalut inspect", "gammalut inspect"},
    {"formats()", "gammalut formats", "gammalut formats"},
    {"make_chart()", "gammalut chart", "chart()"},
}};

}  // namespace

OptionNames use_option_names(OptionNames names) { return names_in_use.exchange(names); }

namespace detail {

std::string option(std::string_view name, std::string_view value) {
  if (names_in_use == OptionNames::kFlags) {
    std::string flag = fmt::format("--{}", name);
    std::ranges::replace(flag, '_', '-');
    return value.empty() ? flag : fmt::format("{} {}", flag, value);
  }
  if (names_in_use == OptionNames::kKeywords) {
    if (value.empty()) return fmt::format("`{}`", name);
    const bool is_number = value.find_first_not_of("0123456789") == std::string_view::npos;
    return fmt::format("`{0}={2}{1}{2}`", name, value, is_number ? "" : "\"");
  }
  const auto* field = std::ranges::find(kFields, name, &decltype(kFields)::value_type::first);
  return fmt::format("`{}`{}{}", field == kFields.end() ? name : field->second,
                     value.empty() ? "" : " set to ", value);
}

WithoutOptions::WithoutOptions(const char* names) : outer_(std::exchange(excluded_options, names)) {}
WithoutOptions::~WithoutOptions() { excluded_options = outer_; }

std::string advice(std::string_view name, std::string remedy, std::string otherwise) {
  const bool lacks =
      fmt::format("|{}|", excluded_options).find(fmt::format("|{}|", name)) != std::string::npos;
  return lacks ? std::move(otherwise) : std::move(remedy);
}

void name_as_unused(std::string_view name, std::string_view reason, FindingSink findings) {
  findings.warn(Code::kUnused,
                fmt::format("{} is passed over and has no effect, since {}.", option(name), reason),
                "Leave it out.");
}

std::string job(Job which) {
  return fmt::format("`{}`",
                     kJobs[static_cast<std::size_t>(which)][static_cast<std::size_t>(names_in_use.load())]);
}

}  // namespace detail
}  // namespace color
