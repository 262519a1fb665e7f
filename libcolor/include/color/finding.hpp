// Something that a person should know about a result, and what to do about it.
#pragma once

#include <concepts>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "color/export.hpp"

namespace color {

// What a finding is about. docs/findings.md explains each. New ones are added at the end.
enum class FindingCode {
  // About the input and the options.
  kInput,
  kAssumed,
  kUnused,
  kAdjusted,
  kSignal,
  // About the readings and the calibration.
  kDrift,
  kWild,
  kClipping,
  kDeadZone,
  kAudit,
  kHiddenBlack,
  kSparse,
  kFit,
  kReach,
  kGamut,
  kAccuracy,
  kLike,
  kUnlike,
  kPasses,
  kTolerance,
  // About the output.
  kRefused,
  kDropped,
  kAdapted,
  kFormat,
  kMatrix,
  kMonitor,
  kInstall,
  kImage,
  kName,
  kMean,
  // About the picture.
  kUnusable,
  kLevels,
  kCrushed,
  kClipped,
  kReversals,
  kStep,
  kError,
  kRange,
  kScope,
  // Why a panel fails.
  kLuminance,
  kContrast,
  kLightGivenUp,
  kGreyError,
  // A predicted figure that may or may not meet its limit.
  kUnsure,
  // A lot's common target, and two panels that differ too much.
  kMatch,
  kMismatch,
};

// As Finding::code and JSON spell it, such as "dead_zone".
COLOR_API std::string_view code_name(FindingCode code);

struct Finding {
  // A note needs no action. A warning asks for some. A failure is a table that its output will not take, or
  // one that is past a tolerance.
  enum class Severity { kNote, kWarning, kFailure };
  Severity severity = Severity::kNote;
  // For programs: the name of a FindingCode.
  std::string code{};
  // For people. The remedy may be empty.
  std::string message{};
  std::string remedy{};

  [[nodiscard]] bool is(FindingCode wanted) const { return code == code_name(wanted); }
  bool operator==(const Finding&) const = default;
};

// Findings as plain sentences.
using Warnings = std::vector<std::string>;

// The findings that a person should see without asking: warnings, failures, and notes with the code
// "assumed", "adapted", "adjusted" or "audit".
COLOR_API Warnings warnings_of(std::span<const Finding> findings);

// Where a function puts its findings, each once. Pass the address of a std::vector<Finding>, or of a Warnings
// for the sentences alone, or nothing.
class COLOR_API FindingSink {
 public:
  FindingSink(Warnings* warnings = nullptr) : warnings_(warnings) {}
  // A template, so that nullptr is not ambiguous.
  template <std::same_as<std::vector<Finding>> List>
  FindingSink(List* findings) : list_(findings) {}
  // Fills `list`, and passes each new finding on to `next`, which must outlive this.
  FindingSink(std::vector<Finding>& list, const FindingSink& next) : list_(&list), next_(&next) {}

  void add(Finding finding) const;
  void warn(FindingCode code, std::string message, std::string remedy = {}) const;
  void note(FindingCode code, std::string message, std::string remedy = {}) const;
  // The older forms, which take any code by its name.
  void warn(std::string code, std::string message, std::string remedy = {}) const;
  void note(std::string code, std::string message, std::string remedy = {}) const;
  // False where the findings are thrown away, so that costly checks can be skipped.
  explicit operator bool() const { return warnings_ != nullptr || list_ != nullptr; }

 private:
  Warnings* warnings_ = nullptr;
  std::vector<Finding>* list_ = nullptr;
  const FindingSink* next_ = nullptr;
};

}  // namespace color
