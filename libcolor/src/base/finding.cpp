#include "color/finding.hpp"

#include <algorithm>

#include "color/error.hpp"

namespace color {
namespace {

void append_sentence(const Finding& finding, Warnings& warnings) {
  const bool is_told = finding.severity != Finding::Severity::kNote || finding.code == "assumed" ||
                       finding.code == "adapted" || finding.code == "adjusted" || finding.code == "audit";
  if (!is_told) return;
  std::string sentence = finding.remedy.empty() ? finding.message : finding.message + " " + finding.remedy;
  if (std::ranges::find(warnings, sentence) == warnings.end()) warnings.push_back(std::move(sentence));
}

}  // namespace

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
  if (std::ranges::find(*list_, finding.message, &Finding::message) != list_->end()) return;
  if (next_ != nullptr) next_->add(finding);
  list_->push_back(std::move(finding));
}

void FindingSink::warn(std::string code, std::string message, std::string remedy) const {
  add({Finding::Severity::kWarning, std::move(code), std::move(message), std::move(remedy)});
}

void FindingSink::note(std::string code, std::string message, std::string remedy) const {
  add({Finding::Severity::kNote, std::move(code), std::move(message), std::move(remedy)});
}

}  // namespace color
