// Working through a batch on all cores.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <mutex>
#include <set>
#include <thread>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "batch/plan.hpp"
#include "options/data.hpp"
#include "pipeline/recipe.hpp"

namespace color {
namespace detail {
namespace {

namespace fs = std::filesystem;
using Status = BatchItem::Status;

// Nothing where the file is absent or cannot be read.
std::optional<std::string> content_at(const fs::path& path) {
  std::error_code ignored;
  try {
    if (fs::is_regular_file(path, ignored)) return read_file(path).bytes;
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

// Folders hold notes and pictures too. A damaged file of ours still has its extension.
bool is_bystander(const File& file) {
  const std::string extension = lower(to_utf8(from_utf8(file.name).extension()));
  const std::set<std::string> readings{".ti3", ".cxf", ".pf", ".cgats", ".edid"};
  if ((format_for(from_utf8(file.name)) && extension != ".h") || readings.contains(extension)) return false;
  try {
    content_of(file);
    return false;
  } catch (const Error&) {
    return true;
  }
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  // Another run may make it at the same moment.
  if (!fs::create_directories(folder, error) && error && !fs::is_directory(folder)) {
    throw Error("cannot be made: " + error.message(), "Check the path and its permissions", {},
                to_utf8(folder));
  }
}

class Runner {
 public:
  Runner(const Batch& batch, const std::function<void(const BatchItem&)>& done)
      : batch_(batch), done_(done), journal_(batch.out_dir) {
    for (const BatchRecipe& recipe : batch.recipes) {
      for (const BatchOutput& output : batch.outputs) {
        endings_.push_back(ending_of(recipe, output));
        settings_.push_back(digest_of(settings_key(recipe.recipe, output.options)));
      }
    }
    inputs_ = plan_batch(batch, journal_);
    journal_.unlock();
  }

  void run() {
    if (inputs_.empty()) throw Error("there are no input files", "Name files, or folders that hold some");
    const std::size_t cores = std::max(std::thread::hardware_concurrency(), 1U);
    const std::size_t threads =
        std::min(batch_.threads > 0 ? static_cast<std::size_t>(batch_.threads) : cores, inputs_.size());
    // Plain threads, since OpenMP's library would add to every command's start-up.
    std::vector<std::jthread> helpers;
    try {
      while (helpers.size() + 1 < threads) helpers.emplace_back([this] { work(); });
    } catch (const std::system_error&) {
      // Those that the system allowed do all the work.
    }
    work();
    helpers.clear();
    flush();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void work() noexcept {
    std::unique_lock lock(reporting_);
    try {
      std::string folder_made;
      // Workers start from both ends, since two that add files to one folder wait for each other.
      const bool from_front = workers_++ % 2 == 0;
      while (!failure_ && taken_[0] + taken_[1] < inputs_.size()) {
        const std::size_t index = from_front ? taken_[0]++ : inputs_.size() - ++taken_[1];
        lock.unlock();
        std::string records;
        const std::vector<BatchItem> items = process(index, folder_made, records);
        lock.lock();
        records_ += records;
        if (std::chrono::steady_clock::now() > next_flush_) flush();
        for (const BatchItem& item : items) done_(item);
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      failure_ = std::current_exception();
    }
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

  std::vector<BatchItem> process(std::size_t index, std::string& folder_made, std::string& records) const {
    const PlannedInput& input = inputs_[index];
    std::vector<BatchItem> items;
    std::optional<File> file;
    for (std::size_t r = 0; r < batch_.recipes.size(); ++r) {
      const std::size_t recipes = batch_.recipes.size();
      BatchItem& item = items.emplace_back(
          BatchItem{index * recipes + r, inputs_.size() * recipes, input.path, batch_.recipes[r].name});
      try {
        if (!input.problem.empty()) throw Error(input.problem, "Check its permissions", {}, input.path);
        if (!file) file = read_file(from_utf8(input.path == "-" ? "./-" : input.path));
        write_outputs(input, *file, r, item, folder_made, records);
        if (input.displaced) {
          FindingSink(&item.findings)
              .warn("name", fmt::format("Its outputs are named {}.*, since an earlier run gave out the "
                                        "short name. The file of that name is not brought up to date.",
                                        input.base));
        }
      } catch (const Error& error) {
        item.status = input.found && file && is_bystander(*file) ? Status::kIgnored : Status::kFailed;
        item.error = error.what();
      }
      item.warnings = warnings_of(item.findings);
    }
    return items;
  }

  // One output of an item. It has no table where an earlier run's file will do.
  struct Pending {
    std::string name;
    Record record;
    std::optional<std::string> existing{};
    std::optional<Prepared> prepared{};
  };

  Pending prepare_output(const PlannedInput& input, const File& file, Digest bytes, std::size_t recipe,
                         std::size_t output, std::optional<Calibration>& calibration) const {
    const std::size_t pair = recipe * batch_.outputs.size() + output;
    Pending pending{input.base + endings_[pair], {}};
    Record& record = pending.record = {key_of(pending.name), input.owner, bytes ^ settings_[pair]};
    if (batch_.resume) pending.existing = content_at(batch_.out_dir / from_utf8(pending.name));
    if (const Record* old = journal_.find(record.name);
        pending.existing && old->source == record.source && old->content == digest_of(*pending.existing)) {
      record = *old;
      return pending;
    }
    if (!calibration) calibration = color::run({&file, 1}, batch_.recipes[recipe].recipe).calibration;
    pending.prepared = prepare(*calibration, {.output = batch_.outputs[output].options});
    record.fit_error = calibration->fit_error;
    record.findings = pending.prepared->findings();
    return pending;
  }

  void write_outputs(const PlannedInput& input, const File& file, std::size_t recipe, BatchItem& item,
                     std::string& folder_made, std::string& records) const {
    const Digest bytes = digest_of(file.bytes);
    std::optional<Calibration> calibration;
    std::vector<Pending> outputs;
    for (std::size_t k = 0; k < batch_.outputs.size(); ++k) {
      const Pending& pending =
          outputs.emplace_back(prepare_output(input, file, bytes, recipe, k, calibration));
      item.fit_error = pending.record.fit_error;
      // A refusal is the item's error.
      const bool is_refused = pending.prepared && pending.prepared->is_refused();
      for (const Finding& finding : pending.record.findings) {
        if (!is_refused || finding.code != "refused") FindingSink(&item.findings).add(finding);
      }
    }
    if (batch_.strict) naming(item.input, [&] { require_no_warning(item.findings); });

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
          records += line_of(pending.record);
        }
        item.outputs.push_back(to_utf8(path));
      } catch (const Error& error) {
        // The other formats may still hold the ramp.
        const bool about_ramp = calibration && error.file() == calibration->source;
        item.status = Status::kFailed;
        item.error +=
            (item.error.empty() ? "" : " ") +
            std::string(about_ramp ? Error(error.problem(), error.remedy(), error.place(), file.name).what()
                                   : error.what());
      }
    }
  }

  void store(const fs::path& path, const std::string& folder, std::string_view bytes,
             std::string& folder_made) const {
    if (folder != folder_made) make_folder(path.parent_path());
    folder_made = folder;
    // Waiting for the disk would take a hundred times as long; --resume finds what a power cut spoils.
    OutputFile output(path, OutputFile::Links::kReplace);
    output.write(bytes);
    output.commit(false);
  }

  const Batch& batch_;
  const std::function<void(const BatchItem&)>& done_;
  Journal journal_;
  std::vector<std::string> endings_;
  std::vector<Digest> settings_;
  std::vector<PlannedInput> inputs_;

  std::mutex reporting_;  // guards what follows, and calls of done_
  std::size_t workers_ = 0;
  std::array<std::size_t, 2> taken_{};  // from the front, and from the back
  std::string records_;
  std::chrono::steady_clock::time_point next_flush_;
  std::exception_ptr failure_;
};

}  // namespace
}  // namespace detail

void run_batch(const Batch& batch, const std::function<void(const BatchItem&)>& done) {
  using namespace detail;
  if (batch.outputs.empty() || batch.recipes.empty() || batch.out_dir.empty()) {
    throw Error("a batch needs a recipe, an output format and an output folder", "Give all three");
  }
  std::set<Digest> endings;
  for (const BatchRecipe& recipe : batch.recipes) {
    require_consistent(recipe.recipe);
    for (const BatchOutput& output : batch.outputs) {
      if (!endings.insert(key_of(ending_of(recipe, output))).second) {
        throw Error(fmt::format("two outputs would both be named *{}", ending_of(recipe, output)),
                    "Give each target and output its own name");
      }
      table_for({}, output.options);  // what no ramp could be written as should fail once, not for each input
    }
  }
  make_folder(batch.out_dir);
  Runner(batch, done).run();
}

}  // namespace color
