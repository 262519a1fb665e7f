// Options by name. The command's flags, job files, Python's keywords and the key that a batch resumes by all
// come from this one list.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "color/batch_plan.hpp"
#include "color/chart.hpp"
#include "color/measure.hpp"
#include "color/prepare.hpp"
#include "color/refine.hpp"
#include "color/run.hpp"
#include "color/verdict.hpp"

namespace color {

namespace detail {
struct SettingsData;
}  // namespace detail

// Text as a person would type it, a boolean, or one or more numbers.
using OptionValue = std::variant<std::string, bool, std::vector<double>>;

struct Option {
  // Such as "white_luminance", whose flag is --white-luminance.
  std::string_view name;
  // "Input", "Target", "Adjustments", "SDR in HDR", "Output", "File", "Hardware", "Tolerances", "Verifying",
  // "Limits", "Specification", "Measuring", "Meter", "Patches", "Lot" or "Run".
  std::string_view group;
  // What stands for the value in help, such as "N" or "a|b". Empty for a flag.
  std::string_view value;
  std::string_view help;
  // For the library alone: `set` stores a value, and `show` gives the stored value as text.
  std::function<void(detail::SettingsData&, const OptionValue&)> set;
  std::function<std::string(const detail::SettingsData&)> show;
  // Whether the option may be given several times.
  bool repeats = false;
};

COLOR_API std::span<const Option> all_options();
// The options that `color-core` has too: "source", "on_limit", "strict" and the adjustments.
COLOR_API std::span<const Option> loader_options();

// From a TOML file: docs/specifications.md has the format.
COLOR_API Specification read_specification(const File& file);
// From a TOML file whose paths count from `folder`: docs/batch.md has the format.
COLOR_API Batch read_job(const File& file, const std::filesystem::path& folder);

// Options as they are given. Files that they name are opened by the getters, which throw OptionError for
// options that contradict each other.
class COLOR_API Settings {
 public:
  // Paths count from `folder`.
  explicit Settings(std::filesystem::path folder = {});
  ~Settings();
  Settings(Settings&&) noexcept;
  Settings& operator=(Settings&&) noexcept;

  // Throws OptionError for a bad value.
  void set(const Option& option, const OptionValue& value);
  // Gives the option "like" a fit in memory, in place of a file.
  void set_like(std::shared_ptr<const Fit> known);
  // Whether an option of that name, or of that group, was given. A neutral value counts, and "target_of"
  // counts as "target" too.
  [[nodiscard]] bool has(std::string_view name_or_group) const;
  // The files that the options name for reading.
  [[nodiscard]] std::vector<std::string> files() const;

  // What `color-core` has: the recipe and the destination, without anything that needs a file or a target.
  [[nodiscard]] Recipe plain_recipe() const;
  [[nodiscard]] Destination plain_destination() const;

  [[nodiscard]] Recipe recipe() const;
  // The target alone, for verifying. `findings` gets the options that have no effect on such a target.
  [[nodiscard]] Target target(FindingSink findings = {}) const;
  // recipe() for a known output. A dxgi input is read on its control points if it has as many, and
  // "target_of" takes another display's gamut if the output holds a matrix.
  [[nodiscard]] Recipe recipe_to_check(const Destination& destination) const;
  // The format is empty unless one is given, or follows from a named output.
  [[nodiscard]] Destination destination() const;
  // Without a given format, the path's extension tells it.
  [[nodiscard]] Destination destination_at(const std::filesystem::path& path) const;
  // One for each format, with the options that apply to it.
  [[nodiscard]] std::vector<WriteOptions> outputs(const std::vector<std::string>& formats) const;
  [[nodiscard]] Tolerances tolerances() const;
  [[nodiscard]] RefineOptions refine_options() const;
  [[nodiscard]] ChartOptions chart_options() const;
  // The "Limits" and "Verifying" options that were given, and `others` for the rest.
  [[nodiscard]] PanelLimits limits(PanelLimits others = {}) const;
  // `plan` with the "Lot" and "Run" options that were given, the limits, and the files that options name.
  [[nodiscard]] Batch batch(Batch plan) const;
  // The same, and tells `findings` of the options that a batch which verifies has no use for.
  [[nodiscard]] Batch batch(Batch plan, FindingSink findings) const;
  // `readings` is empty unless it was given. The correction is the meter's here, and not the recipe's.
  [[nodiscard]] MeasureOptions measure_options() const;

 private:
  std::unique_ptr<detail::SettingsData> data_;
};

}  // namespace color
