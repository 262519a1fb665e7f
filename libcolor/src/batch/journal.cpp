#include "batch/journal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "base/text.hpp"

namespace color::detail {
namespace {

// Goes before each field of a finding. No message holds a control character.
constexpr char kField = '\x1F';

// Nothing for a line that a kill or a full disk has torn.
std::optional<Record> parse(std::string_view line) {
  const auto take = [&line](char end = ' ') {
    const std::string_view word = line.substr(0, line.find(end));
    line.remove_prefix(std::min(word.size() + 1, line.size()));
    return word;
  };
  if (!line.ends_with(" .")) return std::nullopt;
  line.remove_suffix(2);
  Record record;
  for (Digest* field : {&record.name, &record.owner, &record.source, &record.content}) {
    const std::string_view word = take();
    if (word.empty() ||
        std::from_chars(word.data(), word.data() + word.size(), *field, 16).ptr != word.data() + word.size())
      return std::nullopt;
  }
  const std::array errors{to_number(take()), to_number(take()), to_number(take())};
  if (errors[0] && errors[1] && errors[2]) record.fit_error = ErrorStats{*errors[0], *errors[1], *errors[2]};
  take(kField);  // where release 0.1.0 kept its warnings
  while (!line.empty()) {
    const std::string_view rank = take(kField);
    const auto severity = rank == "0"
                              ? Finding::Severity::kNote
                              : (rank == "1" ? Finding::Severity::kWarning : Finding::Severity::kFailure);
    record.findings.push_back(
        {severity, std::string(take(kField)), std::string(take(kField)), std::string(take(kField))});
  }
  return record;
}

}  // namespace

std::string line_of(const Record& record) {
  const auto& error = record.fit_error;
  std::string line =
      fmt::format("{:x} {:x} {:x} {:x} {} ", record.name, record.owner, record.source, record.content,
                  error ? fmt::format("{} {} {}", error->mean, error->p95, error->max) : "- - -");
  for (const Finding& finding : record.findings)
    line += fmt::format("{0}{1}{0}{2}{0}{3}{0}{4}", kField, static_cast<int>(finding.severity), finding.code,
                        finding.message, finding.remedy);
  return line + " .\n";
}

Journal::Journal(const std::filesystem::path& out_dir)
    : path_(out_dir / ".gammalut-journal"), file_(std::in_place, path_) {
  std::size_t lines = 0;
  std::string line;
  for (; file_->read_line(line); ++lines) {
    if (auto record = parse(line)) records_[record->name] = std::move(*record);
  }
  if (!line.empty()) claims_.push_back('\n');  // ends a torn line
  if (lines > 3 * records_.size() + 100) {
    file_->clear();
    for (const auto& entry : records_) claims_ += line_of(entry.second);
  }
}

const Record* Journal::find(Digest name) const {
  const auto found = records_.find(name);
  return found == records_.end() ? nullptr : &found->second;
}

void Journal::claim(Digest name, Digest owner) {
  if (const auto [entry, is_new] = records_.try_emplace(name, Record{name, owner}); is_new)
    claims_ += line_of(entry->second);
}

void Journal::unlock() {
  if (file_) file_->append(std::exchange(claims_, {}));
  file_.reset();
}

void Journal::append(std::string_view lines) const { SharedFile(path_).append(lines); }

}  // namespace color::detail
