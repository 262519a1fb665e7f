#include <algorithm>
#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/commentary.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

// One path a line, or ended by zeros as `find -print0` writes them.
std::vector<std::filesystem::path> read_list(const std::string& path) {
  const color::File file = color::read_file(path_of(path));
  // A file's name need not be text, so only a list with a byte-order mark is decoded.
  const bool is_marked = file.bytes.starts_with("\xEF\xBB\xBF") || file.bytes.starts_with("\xFF\xFE") ||
                         file.bytes.starts_with("\xFE\xFF");
  const std::string text = is_marked ? color::text_of(file) : file.bytes;
  const std::string_view ends = text.find('\0') != std::string::npos ? std::string_view("\0", 1) : "\r\n";
  std::vector<std::filesystem::path> paths;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of(ends, start), text.size());
    std::string_view line = std::string_view(text).substr(start, end - start);
    if (line.size() > 2 && line.front() == '"' && line.back() == '"')
      line = line.substr(1, line.size() - 2);  // "Copy as path"
    try {
      if (line.find_first_not_of(" \t") != std::string_view::npos) paths.push_back(path_of(line));
    } catch (const std::system_error&) {
      // On Windows, where a name must be text.
      throw color::Error("the name " + printable(line) + " is not in UTF-8", "Save the list as UTF-8", {},
                         file.name);
    }
    if (paths.size() > 1'000'000)
      throw color::Error("past the limit of 1000000 rows", "Split the list", {}, file.name);
  }
  return paths;
}

struct Batching : Job {
  std::vector<std::string> formats;
  std::string list;
  std::string job;
  std::string setting;  // a flag that a job file would overrule

  [[nodiscard]] color::Batch plan() const {
    if (job.empty() && formats.empty() && !settings.has("verify"))
      throw UsageError("give --format, or --job");
    if (!job.empty() && !setting.empty()) throw UsageError(setting + " belongs in the job file");
    color::Batch batch;
    if (job.empty()) {
      batch.recipes = {{"", settings.recipe()}};
      for (const color::WriteOptions& options : settings.outputs(formats))
        batch.outputs.push_back({"", options});
      if (settings.has("target_of") && batch.outputs.size() == 1)
        batch.recipes = {{"", settings.recipe_to_check({.output = batch.outputs.front().options})}};
    } else {
      color::use_option_names(color::OptionNames::kKeywords);
      batch = color::read_job(color::read_file(path_of(job)), path_of(job).parent_path());
    }
    if (!inputs.empty() || !list.empty()) batch.inputs.clear();
    for (const std::string& input : inputs) batch.inputs.push_back(path_of(input));
    FindingsAbout unused("");
    batch = settings.batch(std::move(batch), &unused.list);
    if (batch.out_dir.empty() && !batch.verify) throw UsageError("give --out-dir");
    if (batch.inputs.empty() && list.empty()) throw UsageError("give files or folders, or --files-from");
    if (batch.verify && settings.has("max_light_given_up"))
      throw UsageError("--max-light-given-up is not for --verify, whose readings do not tell it");
    if (batch.report == "-" || batch.mean == "-")
      throw UsageError("--report and --mean each need a file of their own");
    if (!list.empty()) batch.listed = read_list(list);
    for (const std::string& name : {job, list}) {
      if (!name.empty()) batch.also_read.push_back(path_of(name));
    }
    return batch;
  }

  [[nodiscard]] int run() const {
    const color::Batch batch = plan();
    Commentary commentary;
    bool has_tables = false;
    const std::vector<color::Lot> lots = color::run_lots(batch, [&](const color::BatchItem& item) {
      has_tables |= item.status == color::BatchItem::Status::kWritten;
      commentary.add(item);
    });
    const std::string account = commentary.finish(batch, lots);
    if (!batch.summary.empty()) tell_written(utf8_of(batch.summary), "the summary");
    if (!batch.report.empty()) tell_written(utf8_of(batch.report), "the lot's report");
    for (const color::Lot& lot : lots) {
      if (!lot.mean.empty()) tell_written(lot.mean, "the mean ramp");
    }
    if (has_tables) tell_written(utf8_of(batch.out_dir), "the folder of tables");
    if (batch.summary != "-") print(account);
    return commentary.has_failure() ? kFailure : kSuccess;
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
       text("--job", "FILE.toml", self->job, "Inputs, targets and outputs for a run that is repeated")},
      {"gammalut batch profiles --format dxgi,cube --out-dir luts",
       "gammalut batch readings --target 2.2 --white D65 --format 1dlut,icc --out-dir luts --summary run.csv",
       "gammalut batch log.csv --split-by Serial --target 2.2 --min-contrast 800 --format mem --bits 12 "
       "--out-dir luts --report lot.html",
       "gammalut batch --job line.toml --resume"},
      [self] { return self->run(); }};
  self->add(command, {"strict", "resume", "report", "spec", "Lot", "Limits", "Verifying"});
  Job::reword(command, "--resume", "Redo only what is missing, or whose input or settings changed");
  Job::reword(command, "--report", "Write one web page about the lot and its yield");
  Job::reword(command, "--max-mean",
              "Exit 1 where a fit's mean dE2000 is above this; with --verify, the greys'");
  Job::reword(command, "--max-peak", "The same for the largest dE2000");
  for (Option& option : settings.options) {
    option.set = [self, set = option.set, name = option.long_name()](const std::string& given) {
      set(given);
      self->setting = name;
    };
    command.options.push_back(std::move(option));
  }
  Job::reword(command, "--loaded",
              "The table that readings were taken through; {stem} stands for each panel's name");
  command.common = {"--out-dir", "--format",  "--target", "--white",
                    "--spec",    "--summary", "--report", "--resume"};
  return command;
}

}  // namespace cli
