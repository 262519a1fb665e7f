#include "base/finding.hpp"

#include <algorithm>
#include <array>

#include "color/error.hpp"

namespace color {
namespace {

using detail::Code;
using detail::Severity;

struct CodeRow {
  Code code;
  std::string_view name;
  // Whether notes with this code count as warnings too, since they report a guess or a change.
  bool is_always_shown = false;
};

constexpr std::array<CodeRow, 46> kCodes{{
    {Code::kInput, "input"},
    {Code::kAssumed, "assumed", true},
    {Code::kUnused, "unused"},
    {Code::kAdjusted, "adjusted", true},
    {Code::kSignal, "signal"},
    {Code::kDrift, "drift"},
    {Code::kWild, "wild"},
    {Code::kClipping, "clipping"},
    {Code::kDeadZone, "dead_zone"},
    {Code::kAudit, "audit", true},
    {Code::kHiddenBlack, "hidden_black"},
    {Code::kSparse, "sparse"},
    {Code::kFit, "fit"},
    {Code::kReach, "reach"},
    {Code::kGamut, "gamut"},
    {Code::kAccuracy, "accuracy"},
    {Code::kLike, "like"},
    {Code::kUnlike, "unlike"},
    {Code::kPasses, "passes"},
    {Code::kTolerance, "tolerance"},
    {Code::kRefused, "refused"},
    {Code::kDropped, "dropped"},
    {Code::kAdapted, "adapted", true},
    {Code::kFormat, "format"},
    {Code::kMatrix, "matrix"},
    {Code::kMonitor, "monitor"},
    {Code::kInstall, "install"},
    {Code::kImage, "image"},
    {Code::kName, "name"},
    {Code::kMean, "mean"},
    {Code::kUnusable, "unusable"},
    {Code::kLevels, "levels"},
    {Code::kCrushed, "crushed"},
    {Code::kClipped, "clipped"},
    {Code::kReversals, "reversals"},
    {Code::kStep, "step"},
    {Code::kError, "error"},
    {Code::kRange, "range"},
    {Code::kScope, "scope"},
    {Code::kLuminance, "luminance"},
    {Code::kContrast, "contrast"},
    {Code::kLightGivenUp, "light_given_up"},
    {Code::kGreyError, "grey_error"},
    {Code::kUnsure, "unsure"},
    {Code::kMatch, "match"},
    {Code::kMismatch, "mismatch"},
}};
static_assert(kCodes.back().code == static_cast<Code>(kCodes.size() - 1) &&
              std::ranges::is_sorted(kCodes, {}, &CodeRow::code));

void append_sentence(const Finding& finding, Warnings& warnings) {
  const auto is_shown = [&](const CodeRow& row) { return row.is_always_shown && row.name == finding.code; };
  if (finding.severity == Severity::kNote && std::ranges::none_of(kCodes, is_shown)) return;
  std::string sentence = finding.remedy.empty() ? finding.message : finding.message + " " + finding.remedy;
  if (std::ranges::find(warnings, sentence) == warnings.end()) warnings.push_back(std::move(sentence));
}

}  // namespace

std::string_view code_name(FindingCode code) { return kCodes.at(static_cast<std::size_t>(code)).name; }

Warnings warnings_of(std::span<const Finding> findings) {
  Warnings warnings;
  for (const Finding& finding : findings) append_sentence(finding, warnings);
  return warnings;
}

void FindingSink::add(Finding finding) const {
  if (!*this) return;
  finding.message = printable(finding.message);
  finding.remedy = printable(finding.remedy);
  if (warnings_ != nullptr) return append_sentence(finding, *warnings_);
  if (std::ranges::find(*list_, finding) != list_->end()) return;
  if (next_ != nullptr) next_->add(finding);
  list_->push_back(std::move(finding));
}

void FindingSink::warn(FindingCode code, std::string message, std::string remedy) const {
  add(detail::finding_of(Severity::kWarning, code, std::move(message), std::move(remedy)));
}

void FindingSink::note(FindingCode code, std::string message, std::string remedy) const {
  add(detail::finding_of(Severity::kNote, code, std::move(message), std::move(remedy)));
}

void FindingSink::warn(std::string code, std::string message, std::string remedy) const {
  add({Finding::Severity::kWarning, std::move(code), std::move(message), std::move(remedy)});
}

void FindingSink::note(std::string code, std::string message, std::string remedy) const {
  add({Finding::Severity::kNote, std::move(code), std::move(message), std::move(remedy)});
}

}  // namespace color
