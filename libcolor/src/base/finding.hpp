// Making findings, and looking for one.
#pragma once

#include <algorithm>
#include <span>
#include <string>

#include "color/finding.hpp"

namespace color::detail {

using Code = FindingCode;
using Severity = Finding::Severity;

inline Finding finding_of(Severity severity, Code code, std::string message, std::string remedy = {}) {
  return {severity, std::string(code_name(code)), std::move(message), std::move(remedy)};
}

// The finding with "In PLACE: " before its message, for a job that has several files.
inline Finding found_in(const std::string& place, Finding finding) {
  finding.message = "In " + place + ": " + finding.message;
  return finding;
}

}  // namespace color::detail
