#include "batch/journal.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

#include "batch/names.hpp"
#include "verdict/json.hpp"

namespace color::detail {
namespace {

// The last key of a line. At start-up only the part before it is parsed.
constexpr std::string_view kDetailsKey = ",\"details\":";

// Empty for a line that was truncated by a kill or a full disk.
std::optional<Record> record_in(const std::string& line) {
  Record record;
  // Version 0.3 wrote the four digests in hexadecimal. Its names must stay with their inputs.
  if (line.ends_with(" .")) {
    std::istringstream words(line);
    words >> std::hex >> record.name >> record.owner >> record.source >> record.content;
    return words ? std::optional(record) : std::nullopt;
  }
  try {
    const std::size_t details = line.find(kDetailsKey);
    const Json json = Json::parse(details == std::string::npos ? line : line.substr(0, details) + "}");
    return Record{json.at("key"), json.at("owner"), json.at("source"), json.at("content")};
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

Json json_of(const Record& record) {
  return {
      {"key", record.name}, {"owner", record.owner}, {"source", record.source}, {"content", record.content}};
}

// Calls visit(key, field) for each field of a Details, so that writing and reading cannot differ.
void visit_fields(auto& details, const auto& visit) {
  auto& figures = details.assessment.figures;
  visit("name", details.name);
  visit("recipe", details.recipe);
  visit("fit_error", details.fit_error);
  visit("white", figures.white);
  visit("white_before", figures.white_before);
  visit("luminance", figures.luminance);
  visit("contrast", figures.contrast);
  visit("light_given_up", figures.light_given_up);
  visit("error_before", figures.error_before);
  visit("error_after", figures.error_after);
  visit("missed_luminance", details.assessment.missed_luminance);
  visit("missed_black", details.assessment.missed_black);
  visit("sketch", details.assessment.sketch);
  visit("findings", details.findings);
}

}  // namespace

std::optional<std::string> content_at(const std::filesystem::path& path) {
  std::error_code ignored;
  try {
    if (std::filesystem::is_regular_file(path, ignored)) return read_file(path).bytes;
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::string line_of(const Record& record) { return one_line(json_of(record)) + '\n'; }

std::string line_of(const Record& record, const Details& details) {
  Json line = json_of(record);
  Json& json = line["details"];
  visit_fields(details, [&](const char* key, const auto& field) { json[key] = field; });
  json["limits"] = details.assessment.limits;
  // JSON has no infinity.
  json["is_unbounded"] = details.assessment.figures.contrast == HUGE_VAL;
  return one_line(line) + '\n';
}

Journal::Journal(const std::filesystem::path& out_dir) : path_(out_dir / ".gammalut-journal") {
  SharedFile& file = file_.emplace(path_);
  std::size_t lines = 0;
  std::string line;
  for (std::uint64_t offset = 0; file.read_line(line); ++lines, offset += line.size() + 1) {
    if (const auto record = record_in(line)) (records_[record->name] = *record).offset = offset;
  }
  if (!line.empty()) claims_.push_back('\n');  // ends a torn line
  if (lines > 3 * records_.size() + 100) compact();
}

// Keeps the last line for each name. The file is read anew, so what another run adds meanwhile stays.
void Journal::compact() {
  SharedFile& file = file_.emplace(path_);
  std::unordered_map<Digest, std::string> last;
  for (std::string line; file.read_line(line);) {
    if (const auto record = record_in(line)) {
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

bool Journal::is_as_written(const std::string& name) const {
  const Record* record = find(key_of(name));
  if (record == nullptr || record->content == 0) return false;
  const std::optional<std::string> content = content_at(path_.parent_path() / from_utf8(name));
  return content && digest_of(*content) == record->content;
}

std::optional<Details> Journal::details_of(const Record& record, const std::vector<Limit>& limits) const {
  std::ifstream file(path_, std::ios::binary);
  std::string line;
  std::getline(file.seekg(static_cast<std::streamoff>(record.offset)), line);
  try {
    const Json whole = Json::parse(line);
    if (whole.at("key") != record.name || whole.at("source") != record.source ||
        whole.at("content") != record.content)
      return std::nullopt;
    const Json& json = whole.at("details");
    Details details;
    visit_fields(details, [&](const char* key, auto& field) { json.at(key).get_to(field); });
    if (json.at("is_unbounded")) details.assessment.figures.contrast = HUGE_VAL;
    for (std::size_t i = 0; i < limits.size(); ++i) {
      LimitResult& result = json.at("limits").at(i).get_to(details.assessment.limits.emplace_back());
      result.limit = limits[i];
      if (result.value) result.margin = margin_of(limits[i], *result.value);
    }
    return details;
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

std::vector<std::string> Journal::tables_of(Digest owner, const std::string& recipe) const {
  std::vector<std::string> names;
  for (auto entry = std::ranges::lower_bound(written_, std::pair<Digest, Digest>(owner, 0));
       entry != written_.end() && entry->first == owner; ++entry) {
    if (auto details = details_of(records_.at(entry->second)); details && details->recipe == recipe)
      names.push_back(std::move(details->name));
  }
  return names;
}

void Journal::claim(Digest name, Digest owner) {
  if (Record& record = records_[name]; record.owner != owner) claims_ += line_of(record = {name, owner});
}

void Journal::unlock() {
  if (file_) file_->append(std::exchange(claims_, {}));
  file_.reset();
  for (const auto& [name, record] : records_) {
    if (record.content != 0) written_.emplace_back(record.owner, name);
  }
  std::ranges::sort(written_);
}

void Journal::append(std::string_view lines) const { SharedFile(path_).append(lines); }

}  // namespace color::detail
