// Which options apply to a job. One table decides it for every front end.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "color/recipe.hpp"
#include "formats/format.hpp"

namespace color::detail {

// The stage that a job's readings have reached.
enum class ReadingsAre { kNone, kInFiles, kInMemory, kFitted, kOnMeter };

// What a job's inputs turn out to be.
struct InputKind {
  ReadingsAre readings = ReadingsAre::kNone;
  bool is_profile = false;
  // The format of the input's ramp, where one is read.
  const Format* format = nullptr;
};

// The parts of a job that are known so far. A rule that needs a missing part is skipped.
struct Situation {
  Recipe* recipe = nullptr;
  const InputKind* input = nullptr;
  PanelLimits* limits = nullptr;
  // These three go together: the options, the format that they name, and rules_for() them.
  WriteOptions* output = nullptr;
  const Format* format = nullptr;
  const Format* rules = nullptr;
  // The options that were given, even with a neutral value.
  std::span<const std::string_view> named{};
};

// Resets each option that would have no effect, tells `findings` why, and returns their names. Throws
// OptionError where ignoring an option would change the meaning of the job.
std::vector<std::string_view> drop_unused(const Situation& job, FindingSink findings);

// Whether an option, of that group, has no effect where readings are only verified.
bool is_for_tables_alone(std::string_view option, std::string_view group);

// The options that have a rule, for the tests.
std::vector<std::string_view> options_with_rules();

}  // namespace color::detail
