#include "batch/journal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fstream>
#include <utility>

#include "base/finding.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

// Goes before each field of a finding. No message holds a control character.
constexpr char kField = '\x1F';

constexpr std::array kFigureFields{&PanelFigures::luminance, &PanelFigures::contrast,
                                   &PanelFigures::light_given_up, &PanelFigures::error_before,
                                   &PanelFigures::error_after};

std::string_view take(std::string_view& line, char end = ' ') {
  const std::string_view word = line.substr(0, line.find(end));
  line.remove_prefix(std::min(word.size() + 1, line.size()));
  return word;
}

// Leaves the details in `line`. Nothing for one that a kill or a full disk has torn.
std::optional<Record> take_record(std::string_view& line) {
  if (!line.ends_with(" .")) return std::nullopt;
  line.remove_suffix(2);
  Record record;
  for (Digest* field : {&record.name, &record.owner, &record.source, &record.content}) {
    const std::string_view word = take(line);
    if (word.empty() ||
        std::from_chars(word.data(), word.data() + word.size(), *field, 16).ptr != word.data() + word.size())
      return std::nullopt;
  }
  return record;
}

Details details_in(std::string_view line) {
  std::string_view numbers = take(line, kField);
  const auto number = [&] {
    const std::string_view word = take(numbers);
    return word == "inf" ? HUGE_VAL : to_number(word);
  };
  Details details;
  Assessment& panel = details.assessment;
  const std::array values{number(), number(), number()};
  if (values[0] && values[1] && values[2]) details.fit_error = ErrorStats{*values[0], *values[1], *values[2]};
  for (auto* white : {&panel.figures.white, &panel.figures.white_before}) {
    if (const std::array xy{number(), number()}; xy[0] && xy[1]) *white = Chromaticity{*xy[0], *xy[1]};
  }
  for (const auto field : kFigureFields) panel.figures.*field = number();
  panel.missed_luminance = number();
  for (auto& channel : panel.sketch) {
    for (std::uint16_t& word : channel)
      word = static_cast<std::uint16_t>(std::clamp(number().value_or(0), 0.0, 65535.0));
  }
  while (!line.empty()) {
    const std::string_view rank = take(line, kField);
    const auto severity =
        rank == "0" ? Severity::kNote : (rank == "1" ? Severity::kWarning : Severity::kFailure);
    details.findings.push_back({severity, std::string(take(line, kField)), std::string(take(line, kField)),
                                std::string(take(line, kField))});
  }
  return details;
}

std::string keys_of(const Record& record) {
  return fmt::format("{:x} {:x} {:x} {:x}", record.name, record.owner, record.source, record.content);
}

}  // namespace

std::string line_of(const Record& record) { return keys_of(record) + " .\n"; }

std::string line_of(const Record& record, const Details& details) {
  const auto& error = details.fit_error;
  const PanelFigures& figures = details.assessment.figures;
  std::string line = keys_of(record);
  line += error ? fmt::format(" {} {} {}", error->mean, error->p95, error->max) : " - - -";
  for (const auto& white : {figures.white, figures.white_before})
    line += white ? fmt::format(" {} {}", white->x, white->y) : " - -";
  for (const auto field : kFigureFields) {
    const std::optional<double>& value = figures.*field;
    line += value ? fmt::format(" {}", *value) : " -";
  }
  line +=
      details.assessment.missed_luminance ? fmt::format(" {}", *details.assessment.missed_luminance) : " -";
  for (const auto& channel : details.assessment.sketch) line += fmt::format(" {}", fmt::join(channel, " "));
  for (const Finding& finding : details.findings)
    line += fmt::format("{0}{1}{0}{2}{0}{3}{0}{4}", kField, static_cast<int>(finding.severity), finding.code,
                        finding.message, finding.remedy);
  return line + " .\n";
}

Journal::Journal(const std::filesystem::path& out_dir) : path_(out_dir / ".gammalut-journal") {
  SharedFile& file = file_.emplace(path_);
  std::size_t lines = 0;
  std::string line;
  for (std::uint64_t offset = 0; file.read_line(line); ++lines, offset += line.size() + 1) {
    std::string_view rest = line;
    if (const auto record = take_record(rest)) (records_[record->name] = *record).offset = offset;
  }
  if (!line.empty()) claims_.push_back('\n');  // ends a torn line
  if (lines > 3 * records_.size() + 100) compact();
}

// Keeps the last line for each name. The file is read anew, so what another run adds meanwhile stays.
void Journal::compact() {
  SharedFile& file = file_.emplace(path_);
  std::unordered_map<Digest, std::string> last;
  for (std::string line; file.read_line(line);) {
    std::string_view rest = line;
    if (const auto record = take_record(rest)) {
      records_[record->name] = *record;
      last[record->name] = line + '\n';
    }
  }
  file.clear();
  claims_.clear();
  for (const auto& [name, line] : last) {
    records_[name].offset = claims_.size();
    claims_ += line;
  }
}

const Record* Journal::find(Digest name) const {
  const auto found = records_.find(name);
  return found == records_.end() ? nullptr : &found->second;
}

std::optional<Details> Journal::details_of(const Record& record) const {
  std::ifstream file(path_, std::ios::binary);
  std::string line;
  std::getline(file.seekg(static_cast<std::streamoff>(record.offset)), line);
  std::string_view rest = line;
  if (!line.starts_with(keys_of(record) + ' ') || !take_record(rest)) return std::nullopt;
  return details_in(rest);
}

void Journal::claim(Digest name, Digest owner) {
  if (Record& record = records_[name]; record.owner != owner) claims_ += line_of(record = {name, owner});
}

void Journal::unlock() {
  if (file_) file_->append(std::exchange(claims_, {}));
  file_.reset();
}

void Journal::append(std::string_view lines) const { SharedFile(path_).append(lines); }

}  // namespace color::detail
