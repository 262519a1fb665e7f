#include "batch/item.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "options/data.hpp"
#include "tags/embedded.hpp"

namespace color::detail {
namespace {

namespace fs = std::filesystem;
using Status = BatchItem::Status;

void store(const fs::path& path, const std::string& folder, std::string_view bytes,
           std::string& folder_made) {
  if (folder != folder_made) make_folder(path.parent_path());
  folder_made = folder;
  // No fsync, which would take a hundred times as long. --resume detects what a power cut spoils.
  OutputFile output(path, OutputFile::Links::kReplace);
  output.write(bytes);
  output.commit(false);
}

// Read apart from the fit, since a panel that fails, or is up to date, needs its record too.
std::vector<std::pair<std::string, std::string>> other_columns(OpenedInput& opened,
                                                               const ReadingsOptions& options,
                                                               const std::string& split_by) {
  try {
    if (!opened.classified().is(Content::kReadings)) return {};
    auto columns = read_readings(opened.classified(), options, {}).columns;
    std::erase_if(columns, [&](const auto& column) { return same_word(column.first, trim(split_by)); });
    return columns;
  } catch (const Error&) {
    return {};  // the panel's own error follows
  }
}

// Both lists are of the same limits.
void keep_worst(std::vector<LimitResult>& worst, const std::vector<LimitResult>& others) {
  const auto rank = [](const LimitResult& each) {
    return std::pair(each.result, -each.margin.value_or(-HUGE_VAL));
  };
  for (std::size_t i = 0; i < others.size(); ++i) {
    if (rank(others[i]) > rank(worst.at(i))) worst[i] = others[i];
  }
}

}  // namespace

void make_folder(const fs::path& folder) {
  std::error_code error;
  // Another run may make it at the same moment.
  if (!fs::create_directories(folder, error) && error && !fs::is_directory(folder)) {
    throw Error("cannot be made: " + error.message(), "Check the path and its permissions", {},
                to_utf8(folder));
  }
}

// One output of an item. `prepared` is empty where an earlier run's file is up to date.
struct ItemWorker::Pending {
  std::string name;
  Record record{};
  Details details{};
  std::optional<std::string> existing{};
  std::optional<Prepared> prepared{};
};

ItemWorker::ItemWorker(const Batch& batch, const std::vector<JudgedRecipe>& recipes, const Plan& plan,
                       const Journal& journal)
    : batch_(batch), recipes_(recipes), plan_(plan), journal_(journal), patterns_(patterns_of(batch)) {
  for (const JudgedRecipe& recipe : recipes) {
    for (const BatchOutput& output : batch.outputs)
      settings_.push_back(digest_of(settings_key(recipe.recipe, output.options)));
  }
}

std::vector<Worked> ItemWorker::work(const PlannedInput& input, std::string& folder_made) const {
  std::vector<Worked> all;
  std::optional<OpenedInput> opened;
  for (std::size_t r = 0; r < batch_.recipes.size(); ++r) {
    Worked& worked = all.emplace_back(Worked{{.input = input.path, .recipe = batch_.recipes[r].name}});
    BatchItem& item = worked.item;
    if (input.panel != nullptr) item.panel = printable(input.panel->name);
    try {
      if (input.is_ignored)
        throw Error("this is what an earlier run wrote about the lot", "Nothing needs doing", {}, input.path);
      if (input.problem) throw Error(*input.problem);
      if (input.panel != nullptr) {
        for (const Finding& finding : input.panel->findings()) FindingSink(&item.findings).add(finding);
      }
      if (!opened) opened.emplace(input);
      if (recipes_[r].recipe.target && (input.panel != nullptr || !batch_.summary.empty()))
        item.columns = other_columns(*opened, recipes_[r].recipe.readings, batch_.split_by);
      if (batch_.verify) {
        verify_panel(opened->classified(), recipes_[r], item);
        if (batch_.strict) naming(opened->file.name, [&] { require_no_warning(item.findings); });
      } else {
        make_tables(input, *opened, r, worked, folder_made);
      }
    } catch (const Error& error) {
      item.status = input.is_ignored || input.is_bystander() ? Status::kIgnored : Status::kFailed;
      item.error = error.what();
    }
    // A name clash or a full disk is not the panel's fault, so its earlier tables stay.
    if (!batch_.verify && !input.problem && !worked.failed_to_write &&
        (item.status == Status::kFailed || item.status == Status::kRejected))
      withdraw_tables(input, r, worked);
    if (item.status == Status::kFailed)
      item.reasons.push_back(finding_of(Severity::kFailure, Code::kError, "It ended in an error."));
    if (item.outputs.empty() && !input.problem) give_up_names(input, r, worked);
    item.warnings = warnings_of(item.findings);
  }
  return all;
}

ItemWorker::Pending ItemWorker::prepare_output(const PlannedInput& input, OpenedInput& opened,
                                               const PanelRecipe& own, Digest bytes, std::size_t pair,
                                               std::optional<Calibration>& calibration) const {
  Pending pending{patterns_[pair](input.base)};
  const Record& record = pending.record = {key_of(pending.name), input.owner, bytes ^ settings_[pair]};
  if (batch_.resume) pending.existing = content_at(batch_.out_dir / from_utf8(pending.name));
  if (const Record* old = journal_.find(record.name); pending.existing && old != nullptr &&
                                                      old->source == record.source &&
                                                      old->content == digest_of(*pending.existing)) {
    if (auto details = journal_.details_of(*old, recipes_[pair / batch_.outputs.size()].limits)) {
      pending.details = std::move(*details);
      return pending;
    }
  }
  const std::size_t outputs = batch_.outputs.size();
  if (!calibration) calibration = own.run(opened);
  const Prepared& prepared =
      pending.prepared.emplace(prepare(*calibration, {.output = batch_.outputs[pair % outputs].options}));
  pending.details = {pending.name, batch_.recipes[pair / outputs].name, calibration->fit_error,
                     assess(*calibration, prepared), prepared.findings()};
  return pending;
}

void ItemWorker::make_tables(const PlannedInput& input, OpenedInput& opened, std::size_t recipe,
                             Worked& worked, std::string& folder_made) const {
  BatchItem& item = worked.item;
  const File& file = opened.file;
  const fs::path loaded = PanelRecipe::table_of(recipes_[recipe].recipe, input);
  for (std::size_t k = 0; k < batch_.outputs.size() && !loaded.empty(); ++k) {
    if (is_same_file(loaded,
                     batch_.out_dir / from_utf8(patterns_[recipe * batch_.outputs.size() + k](input.base))))
      throw Error("is the table that the readings were taken through, and would be replaced",
                  "Give another " + option("out_dir"), {}, to_utf8(loaded));
  }
  const PanelRecipe own(batch_, recipes_[recipe].recipe, input);
  const Digest bytes = digest_of(file.bytes, loaded.empty() ? 0 : digest_of(own.table_bytes()));
  std::vector<Pending> outputs;
  for (std::size_t k = 0; k < batch_.outputs.size(); ++k) {
    const Pending& pending = outputs.emplace_back(
        prepare_output(input, opened, own, bytes, recipe * batch_.outputs.size() + k, worked.calibration));
    item.fit_error = pending.details.fit_error;
    // A refusal is the item's error, and a limit that fails is among its reasons.
    const bool is_refused = pending.prepared && pending.prepared->is_refused();
    const std::vector<LimitResult>& limits = pending.details.assessment.limits;
    for (const Finding& finding : pending.details.findings) {
      const bool is_reason =
          finding.severity == Severity::kFailure && std::ranges::count(limits, finding, finding_for) > 0;
      if (!is_reason && (!is_refused || !finding.is(Code::kRefused)))
        FindingSink(&item.findings).add(finding);
    }
  }
  const auto error_after = [](const Pending& pending) {
    return pending.details.assessment.figures.error_after.value_or(0);
  };
  Assessment panel = std::ranges::max_element(outputs, {}, error_after)->details.assessment;
  for (const Pending& pending : outputs) keep_worst(panel.limits, pending.details.assessment.limits);
  item.figures = panel.figures;
  item.limits = panel.limits;
  worked.sketch = panel.sketch;
  const bool is_rejected = judge_panel(panel, recipes_[recipe], item.reasons);
  judge_fit(item.fit_error, recipes_[recipe], item.reasons);
  if (is_rejected) {
    item.status = Status::kRejected;
    return;
  }
  if (batch_.strict) naming(file.name, [&] { require_no_warning(item.findings); });

  write_outputs(outputs, file, worked, folder_made);
  if (input.displaced) {
    FindingSink(&item.findings)
        .warn(Code::kName, fmt::format("Its outputs are named {}.*, since an earlier run gave out the "
                                       "short name. The file of that name is not brought up to date.",
                                       input.base));
  }
  if (!batch_.mean.empty() && !worked.calibration) worked.calibration = own.run(opened);
}

void ItemWorker::write_outputs(std::vector<Pending>& outputs, const File& file, Worked& worked,
                               std::string& folder_made) const {
  BatchItem& item = worked.item;
  item.status = Status::kUpToDate;
  for (Pending& pending : outputs) {
    const fs::path path = batch_.out_dir / from_utf8(pending.name);
    try {
      if (pending.prepared) {
        const std::string& encoded = pending.prepared->bytes();
        if (pending.existing != encoded) {
          store(path, pending.name.substr(0, pending.name.rfind('/') + 1), encoded, folder_made);
          item.status = item.error.empty() ? Status::kWritten : Status::kFailed;
        }
        pending.record.content = digest_of(encoded);
        worked.records += line_of(pending.record, pending.details);
      }
      item.checksums.push_back(fmt::format(
          "crc32:{:08x}", crc32_of(pending.prepared ? pending.prepared->bytes() : pending.existing.value())));
      item.outputs.push_back(to_utf8(path));
    } catch (const Error& error) {
      // The other formats may still hold the ramp.
      const bool about_ramp = worked.calibration && error.file() == worked.calibration->source;
      worked.failed_to_write |= !pending.prepared || !pending.prepared->is_refused();
      item.status = Status::kFailed;
      item.error +=
          (item.error.empty() ? "" : " ") +
          std::string(about_ramp ? Error(error.problem(), error.remedy(), error.place(), file.name).what()
                                 : error.what());
    }
  }
}

// Removes a failing panel's old tables, lest they be flashed. Only files in the journal are removed.
void ItemWorker::withdraw_tables(const PlannedInput& input, std::size_t recipe, Worked& worked) const {
  BatchItem& item = worked.item;
  std::set<std::string> names;
  for (std::string& name : journal_.tables_of(input.owner, item.recipe)) names.insert(std::move(name));
  for (std::size_t k = 0; k < batch_.outputs.size(); ++k)
    names.insert(patterns_[recipe * batch_.outputs.size() + k](input.base));
  const FindingSink findings(&item.findings);
  for (const std::string& name : names) {
    const fs::path path = batch_.out_dir / from_utf8(name);
    std::error_code error;
    if (std::ranges::count(item.outputs, to_utf8(path)) > 0 || !fs::is_regular_file(path, error)) continue;
    if (plan_.reads(path) || is_same_file(path, PanelRecipe::table_of(recipes_[recipe].recipe, input))) {
      findings.warn(Code::kName, fmt::format("{} is left as it is, since this run reads it.", to_utf8(path)),
                    "It is an earlier table of this panel, so do not load it.");
    } else if (!journal_.is_as_written(name) || journal_.find(key_of(name))->owner != input.owner) {
      findings.warn(Code::kName,
                    fmt::format("{} is left as it is, since no run recorded writing it.", to_utf8(path)),
                    "If it is an earlier table of this panel, remove it.");
    } else if (fs::remove(path, error)) {
      findings.warn(Code::kName, fmt::format("The earlier table {} is removed.", to_utf8(path)));
      worked.records += line_of({key_of(name), has_fixed_names(batch_) ? 0 : input.owner});
    } else {
      item.status = Status::kFailed;
      item.error += Error("is the table of a panel that fails, and cannot be removed: " + error.message(),
                          "Remove it", {}, to_utf8(path))
                        .what();
    }
  }
}

// Releases the names of unwritten outputs, since a panel that is measured again may come from another file.
void ItemWorker::give_up_names(const PlannedInput& input, std::size_t recipe, Worked& worked) const {
  if (batch_.verify || !has_fixed_names(batch_)) return;
  for (std::size_t k = 0; k < batch_.outputs.size(); ++k) {
    const std::string name = patterns_[recipe * batch_.outputs.size() + k](input.base);
    std::error_code ignored;
    if (!fs::exists(batch_.out_dir / from_utf8(name), ignored)) worked.records += line_of({key_of(name)});
  }
}

}  // namespace color::detail
