#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"
#include "gammalut/job_file.hpp"
#include "gammalut/progress.hpp"
#include "gammalut/summary.hpp"

namespace cli {
namespace {

using Status = color::BatchItem::Status;

// More than these are only counted, since a production line repeats one warning thousands of times.
constexpr std::size_t kMostWarned = 20;

// One path a line, or ended by zeros as `find -print0` writes them.
std::vector<std::filesystem::path> read_list(const std::string& path) {
  const color::File file = color::read_file(path_of(path));
  // Outside Windows a file name need not be text, so only a list with a byte-order mark is decoded.
  const bool marked = file.bytes.starts_with("\xEF\xBB\xBF") || file.bytes.starts_with("\xFF\xFE") ||
                      file.bytes.starts_with("\xFE\xFF");
  constexpr bool kNamesAreText = sizeof(std::filesystem::path::value_type) > 1;
  const bool decoded = marked || (kNamesAreText && file.bytes.find('\0') == std::string::npos);
  const std::string text = decoded ? color::text_of(file) : file.bytes;
  const std::string_view ends = text.find('\0') != std::string::npos ? std::string_view("\0", 1) : "\r\n";
  std::vector<std::filesystem::path> paths;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of(ends, start), text.size());
    std::string_view line = std::string_view(text).substr(start, end - start);
    if (line.size() > 2 && line.front() == '"' && line.back() == '"')
      line = line.substr(1, line.size() - 2);  // "Copy as path"
    if (line.find_first_not_of(" \t") != std::string_view::npos) paths.push_back(path_of(line));
    if (paths.size() > 1'000'000)
      throw color::Error("past the limit of 1000000 rows", "Split the list", {}, file.name);
  }
  return paths;
}

// Its output is the summary.
struct Batching : Job {
  const std::string& summary = output;
  std::vector<std::string> formats;
  std::string list;
  std::string job;
  std::string out_dir;
  std::string root;

  std::string setting;  // a flag that a job file would overrule
  int threads = 0;
  bool resume = false;

  std::optional<double> max_mean;
  std::optional<double> max_peak;

  [[nodiscard]] color::Batch plan() const {
    if (job.empty() && formats.empty()) throw UsageError("give --format, or --job");
    if (!job.empty() && !setting.empty()) throw UsageError(setting + " belongs in the job file");
    color::Batch batch;
    if (job.empty()) {
      batch.recipes = {{"", settings.recipe()}};
      for (const color::WriteOptions& options : settings.outputs(formats))
        batch.outputs.push_back({"", options});
    } else {
      color::use_option_names(color::OptionNames::kKeywords);
      batch = parse_job(color::read_file(path_of(job)), path_of(job).parent_path());
    }
    if (!inputs.empty() || !list.empty()) batch.inputs.clear();
    for (const std::string& input : inputs) batch.inputs.push_back(path_of(input));
    if (!out_dir.empty()) batch.out_dir = path_of(out_dir);
    if (batch.out_dir.empty()) throw UsageError("give --out-dir");
    if (batch.inputs.empty() && list.empty()) throw UsageError("give files or folders, or --files-from");
    if (!list.empty()) batch.listed = read_list(list);
    if (!root.empty()) batch.root = path_of(root);
    batch.threads = threads;
    batch.resume = resume;
    batch.strict = settings.plain_destination().strict;
    return batch;
  }

  [[nodiscard]] bool is_within_tolerance(const color::BatchItem& item) const {
    const color::ErrorStats error = item.fit_error.value_or(color::ErrorStats{});
    return error.mean <= max_mean.value_or(color::Tolerances{}.mean) &&
           error.max <= max_peak.value_or(HUGE_VAL);
  }

  [[nodiscard]] bool is_summary(const std::string& path) const {
    std::error_code ignored;
    return !summary.empty() &&
           path.ends_with(std::string_view(summary).substr(summary.find_last_of("/\\") + 1)) &&
           std::filesystem::equivalent(path_of(path), path_of(summary), ignored);
  }

  [[nodiscard]] int run() const {
    const color::Batch batch = plan();
    require_distinct({job, list});
    Summary rows(color::format_for(path_of(summary)) == "json");
    Progress progress;
    std::array<std::size_t, 4> counts{};
    std::size_t done = 0;
    std::size_t warned = 0;
    std::size_t poor = 0;
    bool summary_is_taken = false;
    color::run_batch(batch, [&](color::BatchItem item) {
      if (is_summary(item.input) && Summary::is_one(summary)) {
        item.status = Status::kIgnored;
        item.error = "The summary of an earlier run.";
      } else {
        summary_is_taken |=
            is_summary(item.input) ||
            std::ranges::any_of(item.outputs, [&](const std::string& path) { return is_summary(path); });
      }
      ++counts[static_cast<std::size_t>(item.status)];
      const bool within = is_within_tolerance(item);
      poor += within ? 0U : 1U;
      std::vector<color::Finding> told;
      if (!item.warnings.empty() && ++warned <= kMostWarned) told = item.findings;
      if (!within)
        color::FindingSink(&told).warn(
            "fit", fmt::format("The fit is past the tolerance: dE2000 mean {:.2f}, maximum {:.2f}.",
                               item.fit_error->mean, item.fit_error->max));
      if (!told.empty() || item.status == Status::kFailed) progress.clear();
      print_findings(item.input, told);
      if (item.status == Status::kFailed) std::fputs(("error: " + item.error + "\n").c_str(), stderr);
      if (!summary.empty()) rows.add(item, within && item.status != Status::kFailed);
      progress.show(++done, item.total);
    });
    progress.clear();
    if (summary_is_taken)
      throw color::Error("is an input or an output, which the summary would replace",
                         "Name another --summary", {}, summary);
    if (!summary.empty()) color::write_file(path_of(summary), rows.take());

    std::string line = fmt::format("{} written, {} up to date, {} failed", counts[0], counts[1], counts[3]);
    if (counts[2] > 0) line += fmt::format(", {} ignored", counted(counts[2], "other file"));
    if (poor > 0) line += fmt::format(", {} past the fit tolerance", poor);
    if (warned > 0)
      line += fmt::format(", {} with warnings{}", warned,
                          warned > kMostWarned ? " (--summary lists them all)" : "");
    if (summary != "-") print(fmt::format("{}, in {:.1f} s.\n", line, progress.seconds()));
    return counts[3] > 0 || counts[2] == done || (poor > 0 && (max_mean || max_peak)) ? kFailure : kSuccess;
  }
};

}  // namespace

Command batch_command() {
  const auto self = std::make_shared<Batching>();
  Command settings{};
  settings.add({{"--format", "A,B,C", "Formats from `gammalut formats`",
                 [self](const std::string& given) { self->formats = split_at_commas(given); }, false, false,
                 "Output"}});
  self->add(settings, {"Output", "File"}, {"format"});
  self->add_recipe(settings);

  Command command{
      "batch",
      "Convert or calibrate many files on all cores",
      {self->inputs_option("Files, and folders to search through", false),
       text("--files-from", "LIST", self->list, "A file with one input a line, or - for standard input"),
       text("--job", "FILE.toml", self->job, "Inputs, targets and outputs for a run that is repeated"),
       text("--out-dir", "DIR", self->out_dir, "Where the outputs go, mirroring the inputs' tree"),
       text("--root", "DIR", self->root, "The folder that the tree is mirrored from"),
       whole_number("--jobs", self->threads, 1, 1024, "Threads; the default is one for each core"),
       flag("--resume", self->resume, "Redo only what is missing, or whose input or settings changed"),

       text("--summary", "FILE", self->output, "Write each item's status as CSV, or as JSON for a .json"),
       number("--max-mean", "DE", self->max_mean, 0, 1000, "Exit 1 where a fit's mean dE2000 is above this"),
       number("--max-peak", "DE", self->max_peak, 0, 1000,
              "Exit 1 where a fit's largest dE2000 is above this")},
      {"gammalut batch profiles --format dxgi,cube --out-dir luts",
       "gammalut batch readings --target 2.2 --white D65 --format 1dlut,icc --out-dir luts --summary run.csv",
       "gammalut batch --job line.toml --resume"},
      [self] { return self->run(); }};
  self->add(command, {"strict"});
  for (Option& option : settings.options) {
    option.set = [self, set = option.set, name = option.long_name()](const std::string& given) {
      set(given);
      self->setting = name;
    };
    command.options.push_back(std::move(option));
  }
  return command;
}

}  // namespace cli
