// Working through a batch on all cores.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "batch/item.hpp"
#include "batch/match.hpp"
#include "batch/mean.hpp"
#include "batch/mismatch.hpp"
#include "batch/summary.hpp"
#include "batch/survey.hpp"
#include "batch/tally.hpp"
#include "batch/threads.hpp"
#include "color/job_files.hpp"
#include "recipe/recipe.hpp"
#include "signal/encoding.hpp"

namespace color {
namespace detail {
namespace {

namespace fs = std::filesystem;

class Runner {
 public:
  Runner(const Batch& batch, std::vector<JudgedRecipe> recipes)
      : batch_(batch),
        recipes_(std::move(recipes)),
        journal_(batch.verify ? Journal() : Journal(batch.out_dir)),
        plan_(plan_batch(batch, journal_)),
        summary_(format_for(batch.summary) == kJson.name, recipes_),
        means_(batch.recipes.size()) {
    if (plan_.inputs.empty())
      throw Error("there are no input files", "Name files, or folders that hold some");
    for (const fs::path& file : batch.also_read) files_.reads(file);
    for (const fs::path& file : batch.ignored) {
      for (PlannedInput& input : plan_.inputs) input.is_ignored |= is_same_file(file, from_utf8(input.path));
    }
    if (!batch.summary.empty()) reserve(batch.summary, "summary");
    if (!batch.report.empty()) reserve(batch.report, "report");
    require_page_name(batch.report);
    for (const BatchRecipe& recipe : batch.recipes) {
      lots_.push_back({recipe.name});
      if (recipe.recipe.readings.white_luminance &&
          has_limit_on(recipes_[lots_.size() - 1].recipe.specification, {Figure::kLuminance})) {
        FindingSink(&lots_.back().findings)
            .warn(
                Code::kAssumed,
                option("white_luminance") +
                    " makes all panels seem equally bright, so the limit on luminance cannot find a dim one.",
                "Leave it out, and measure in cd/m2.");
      }
      for (const PlannedInput& input : plan_.inputs) {
        if (input.table && input.panel == input.table->panels.data())
          input.table->note_comments(&lots_.back().findings);
      }
      if (!batch.mean.empty()) reserve(mean_path(batch, recipe), "mean", &recipe.recipe);
    }
    for (const JudgedRecipe& recipe : recipes_) tallies_.emplace_back(recipe.all_limits());
    journal_.unlock();
  }

  std::vector<Lot> run(const std::function<void(const BatchItem&)>& done) {
    std::vector<Mismatches> mismatches;
    mismatches.reserve(recipes_.size());
    for (std::size_t recipe = 0; recipe < recipes_.size(); ++recipe) {
      if (batch_.match && !batch_.verify) match_panels(batch_, plan_, recipes_[recipe], lots_[recipe]);
      mismatches.emplace_back(batch_, plan_, recipes_[recipe]);
    }
    const ItemWorker worker(batch_, recipes_, plan_, journal_);
    try {
      on_threads(
          plan_.inputs.size(), batch_.threads,
          [&, folder_made = std::string()](std::size_t index) mutable {
            std::vector<Worked> all = worker.work(plan_.inputs[index], folder_made);
            for (std::size_t recipe = 0; recipe < all.size(); ++recipe)
              mismatches[recipe].judge(index, all[recipe].item);
            return all;
          },
          [&](std::size_t index, std::vector<Worked>& all) {
            for (std::size_t recipe = 0; recipe < all.size(); ++recipe) count(index, recipe, all[recipe]);
            if (std::chrono::steady_clock::now() > next_flush_) flush();
            for (const Worked& worked : all) done(worked.item);
          });
    } catch (...) {
      flush();
      throw;
    }
    flush();
    for (std::size_t recipe = 0; recipe < lots_.size(); ++recipe)
      lots_[recipe].limits = tallies_[recipe].statistics();
    for (std::size_t recipe = 0; recipe < lots_.size() && !batch_.mean.empty(); ++recipe) {
      try {
        write_mean(recipe);
      } catch (const Error& error) {
        FindingSink(&lots_[recipe].findings)
            .add(finding_of(Severity::kFailure, Code::kMean,
                            fmt::format("No mean ramp is written: {}", error.what())));
      }
    }
    if (!batch_.summary.empty()) files_.write(batch_.summary, summary_.take(lots_, tallies_));
    if (!batch_.report.empty()) files_.write(batch_.report, lot_page(batch_, tallies_, lots_));
    return std::move(lots_);
  }

 private:
  // Before any work: a file about the lot must replace neither an input nor a table. `ramp_of` is the recipe
  // whose mean ramp the file is to hold, or null for the summary and the report.
  void reserve(const fs::path& path, std::string_view name, const Recipe* ramp_of = nullptr) {
    if (path == "-") return;
    const auto refuse = [&](const char* problem) {
      throw Error(problem, "Give another " + option(name), {}, to_utf8(path));
    };
    const std::u8string output = real_path_of(path)
                                     .lexically_relative(real_path_of(batch_.verify ? "." : batch_.out_dir))
                                     .generic_u8string();
    const Record* record = journal_.find(key_of({output.begin(), output.end()}));
    if (record != nullptr && record->owner != 0) refuse("is the name of a panel's table");
    if (const std::optional<File> start = start_of(path)) {
      const std::optional<Content> content = content_in(*start);
      // An earlier run's summary, report or mean ramp may lie among the inputs. That is safe to replace,
      // since it cannot be calibrated from.
      const auto is_earlier = [&](const PlannedInput& input) {
        if (ramp_of != nullptr)
          return input.is_bystander() || (ramp_of->target && input.found && content == Content::kLut);
        return input.is_bystander() || Summary::is_one(start->bytes);
      };
      for (PlannedInput& input : plan_.inputs) {
        if (!is_same_file(path, from_utf8(input.path))) continue;
        if (!is_earlier(input)) refuse("is an input, which would be replaced");
        input.is_ignored = true;
      }
      // Guards against `--summary *.icc`, where the shell makes the first profile the output.
      if (ramp_of == nullptr && content && content != Content::kReadings && !Summary::is_one(start->bytes))
        refuse("is a profile, a table or an EDID, which would be lost");
    }
    files_.will_write(path);
  }

  static std::optional<Content> content_in(const File& file) {
    try {
      return classify(file).content;
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  void count(std::size_t index, std::size_t recipe, Worked& worked) {
    BatchItem& item = worked.item;
    item.index = index * lots_.size() + recipe;
    item.total = plan_.inputs.size() * lots_.size();
    records_ += worked.records;
    if (!batch_.summary.empty()) summary_.add(item, recipe);
    if (item.status == BatchItem::Status::kIgnored) return;
    ++lots_[recipe].panels;
    tallies_[recipe].add(item, worked.sketch);
    if (!item.reasons.empty()) return;
    ++(item.result() == Verdict::kPass ? lots_[recipe].passed : lots_[recipe].unsure);
    if (!batch_.mean.empty()) means_[recipe].add(index, worked.calibration.value(), item.figures);
  }

  void flush() {
    next_flush_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(250);
    try {
      if (!records_.empty()) journal_.append(records_);
    } catch (const Error&) {
      // On a full disk the items fail by themselves, and --resume compares what has no record.
    }
    records_.clear();
  }

  void write_mean(std::size_t index) {
    const BatchRecipe& recipe = batch_.recipes[index];
    MeanRamp& sum = means_[index];
    Lot& lot = lots_[index];
    const fs::path path = mean_path(batch_, recipe);
    if (sum.members().empty())
      throw Error("no panel passes", "Do not use an earlier run's", {}, to_utf8(path));
    const Calibration mean = sum.calibration();
    const WriteOptions output = mean_output(batch_);
    files_.write(path, prepare(mean, {.output = output, .strict = batch_.strict}, &lot.findings).bytes());
    lot.mean = to_utf8(path);
    if (!recipe.recipe.target) return;
    // Each panel is fitted again, since keeping their models would take memory for each.
    on_threads(
        sum.members().size(), batch_.threads,
        [&](std::size_t member) {
          const PlannedInput& input = plan_.inputs[sum.members()[member]];
          OpenedInput opened(input);
          Calibration panel = PanelRecipe(batch_, recipes_[index].recipe, input).run(opened);
          panel.ramp = mean.ramp;
          return assess(panel, prepare(panel, {.output = output, .kind = Destination::Kind::kTable}));
        },
        [&](std::size_t /*member*/, const Assessment& trial) {
          std::vector<Finding> reasons;
          sum.add_trial(trial.figures, judge_panel(trial, recipes_[index], reasons));
        });
    const MeanCost& cost = lot.mean_cost.emplace(sum.cost());
    FindingSink(&lot.findings)
        .note(Code::kMean,
              fmt::format("With the mean ramp in the {} that do not fail, the grey error would be {:.2f} {} "
                          "on average and "
                          "{:.2f} at worst, against {:.2f} and {:.2f} with their own tables{}.",
                          counted(sum.members().size(), "panel"), cost.error,
                          encoding_of(signal_of(mean)).error_unit, cost.worst, cost.own_error, cost.own_worst,
                          cost.rejected > 0 ? fmt::format("; {} would be past a limit", cost.rejected) : ""));
  }

  const Batch& batch_;
  std::vector<JudgedRecipe> recipes_;
  Journal journal_;
  Plan plan_;
  JobFiles files_;
  Summary summary_;
  // For each recipe.
  std::vector<Lot> lots_;
  std::vector<Tally> tallies_;
  std::vector<MeanRamp> means_;
  std::string records_;
  std::chrono::steady_clock::time_point next_flush_;
};

void require_judgeable(const Batch& batch, BatchRecipe recipe) {
  drop_unused({.recipe = &recipe.recipe, .limits = &recipe.limits}, {});
  if (!recipe.recipe.target && (batch.verify || !batch.split_by.empty()))
    throw OptionError(
        fmt::format("{} needs {}", option(batch.verify ? "verify" : "split_by"), option("target")));
  if (!recipe.recipe.target && batch.match)
    throw OptionError(fmt::format("{} needs {}", option("match"), option("target")));
  if (recipe.recipe.readings.white_luminance &&
      (batch.match || has_limit_on(recipe.recipe.specification, {Figure::kMismatch})))
    throw OptionError(option("white_luminance") +
                          " makes all panels seem equally bright, so they cannot be matched or compared",
                      "Leave it out, and measure in cd/m2");
  if (!batch.mean.empty() && batch.verify)
    throw OptionError(fmt::format("{} writes no table, so no {}", option("verify"), option("mean")),
                      "Leave one of them out");
}

}  // namespace
}  // namespace detail

double yield_of(const Lot& lot) {
  const double tenths =
      std::round(1000.0 * static_cast<double>(lot.passed) / std::max(static_cast<double>(lot.panels), 1.0));
  return std::min(tenths, lot.passed < lot.panels ? 999.0 : 1000.0) / 10;
}

void run_batch(const Batch& batch, const std::function<void(const BatchItem&)>& done) {
  run_lots(batch, done);
}

std::vector<Lot> run_lots(const Batch& batch, const std::function<void(const BatchItem&)>& done) {
  using namespace detail;
  if (batch.recipes.empty() || (!batch.verify && (batch.outputs.empty() || batch.out_dir.empty()))) {
    throw Error("a batch needs a recipe, an output format and an output folder", "Give all three");
  }
  std::vector<JudgedRecipe> recipes;
  for (BatchRecipe recipe : batch.recipes) {
    if (batch.match && batch.verify) recipe.recipe.target = recorded_target(batch, recipe);
    require_consistent(recipe.recipe);
    require_judgeable(batch, recipe);
    for (const Limit& limit : recipes.emplace_back(recipe, batch).all_limits()) require_valid(limit);
  }
  // Options that no ramp could be written with should fail once, not for each input.
  patterns_of(batch);
  for (const BatchOutput& output : batch.outputs) table_for({}, output.options);
  if (!batch.mean.empty()) table_for({}, mean_output(batch));
  if (!batch.verify) make_folder(batch.out_dir);
  return Runner(batch, std::move(recipes)).run(done);
}

}  // namespace color
