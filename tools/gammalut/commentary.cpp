#include "gammalut/commentary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "gammalut/describe.hpp"

namespace cli {
namespace {

using Status = color::BatchItem::Status;

// Further items with warnings are only counted, since a production line repeats one thousands of times.
constexpr std::size_t kMostWarned = 20;

bool holds_failure(const std::vector<color::Finding>& findings) {
  return std::ranges::count(findings, color::Finding::Severity::kFailure, &color::Finding::severity) > 0;
}

}  // namespace

void Commentary::add(const color::BatchItem& item) {
  ++counts_[static_cast<std::size_t>(item.status)];
  has_failure_ |= holds_failure(item.reasons);
  const std::string label = item.panel.empty() ? item.input : fmt::format("{} ({})", item.input, item.panel);
  std::vector<color::Finding> told;
  if (!item.warnings.empty() && ++warned_ <= kMostWarned) told = item.findings;
  std::string last = item.status == Status::kFailed ? "error: " + item.error : "";
  if (item.status == Status::kRejected) last = "rejected: " + printable(label) + ":";
  for (const color::Finding& reason : item.reasons) {
    poor_ += reason.is(color::FindingCode::kFit) ? 1U : 0U;
    if (item.status == Status::kRejected) {
      last += " " + color::warnings_of({&reason, 1}).front();
    } else if (reason.is(color::FindingCode::kMismatch)) {
      last += (last.empty() ? "fails: " + printable(label) + ": " : " ") +
              color::warnings_of({&reason, 1}).front();
    } else if (reason.is(color::FindingCode::kFit)) {
      color::FindingSink(&told).warn(color::FindingCode::kFit, reason.message);
    }
  }
  if (!told.empty() || !last.empty()) progress_.clear();
  print_findings(label, told);
  if (!last.empty()) std::fputs((last + "\n").c_str(), stderr);
  progress_.show(++done_, item.total);
}

std::string Commentary::finish(const color::Batch& batch, const std::vector<color::Lot>& lots) {
  progress_.clear();
  const auto count = [&](Status status) { return counts_[static_cast<std::size_t>(status)]; };
  has_failure_ |= count(Status::kIgnored) == done_;
  std::string out =
      batch.verify
          ? fmt::format("{} pass, {} fail", count(Status::kVerified), count(Status::kRejected))
          : fmt::format("{} written, {} up to date", count(Status::kWritten), count(Status::kUpToDate));
  out += fmt::format(", {} {}", count(Status::kFailed), batch.verify ? "could not be judged" : "failed");
  if (count(Status::kRejected) > 0 && !batch.verify)
    out += fmt::format(", {} rejected", count(Status::kRejected));
  if (count(Status::kIgnored) > 0)
    out += fmt::format(", {} ignored", counted(count(Status::kIgnored), "other file"));
  if (poor_ > 0) out += fmt::format(", {} past the fit tolerance", poor_);
  if (warned_ > 0)
    out += fmt::format(", {} with warnings{}", warned_,
                       warned_ > kMostWarned ? " (--summary lists them all)" : "");
  out += fmt::format(", in {:.1f} s.\n", progress_.seconds());
  for (std::size_t i = 0; i < lots.size(); ++i) {
    const color::Lot& lot = lots[i];
    const bool is_judged =
        batch.verify || batch.match || !batch.report.empty() || !batch.mean.empty() || !lot.limits.empty();
    if (batch.recipes[i].recipe.specification && lot.panels > 0)
      out += "\n" + table_text(color::rows_of(lot.limits)) + "\n";
    if (is_judged && lot.panels > 0) {
      out += fmt::format(
          "Yield{}: {} of {} pass, {:.1f}%.{}\n", lot.recipe.empty() ? "" : " for " + printable(lot.recipe),
          lot.passed, counted(lot.panels, "panel"), color::yield_of(lot),
          lot.unsure == 0 ? ""
                          : fmt::format(" {} more {} unsure.", lot.unsure, lot.unsure == 1 ? "is" : "are"));
    }
    has_failure_ |= holds_failure(lot.findings);
    print_findings(lot.mean.empty() ? lot.recipe : lot.mean, lot.findings);
    for (const color::Finding& finding : lot.findings) {
      if ((finding.is(color::FindingCode::kMean) || finding.is(color::FindingCode::kMatch)) &&
          finding.severity == color::Finding::Severity::kNote)
        out += finding.message + "\n";
    }
  }
  return out;
}

}  // namespace cli
