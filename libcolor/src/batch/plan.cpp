#include "batch/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_set>

#include "formats/format.hpp"
#include "input/input.hpp"

namespace color::detail {
namespace {

namespace fs = std::filesystem;

std::string generic(const fs::path& path) {
  const std::u8string text = path.generic_u8string();
  return {text.begin(), text.end()};
}

std::string joined(const std::string& folder, std::string_view name) {
  return folder + (folder.empty() || folder.ends_with('/') ? "" : "/") + std::string(name);
}

std::string stem_of(const std::string& name) {
  return name.substr(0, name.rfind('.') == 0 ? name.size() : name.rfind('.'));
}

// Without "." and "..", and without a slash at the end. Links stay as they are.
fs::path absolute_of(const fs::path& path) {
  const fs::path normal = fs::absolute(path.empty() ? "." : path).lexically_normal();
  return normal.has_filename() ? normal : normal.parent_path();
}

std::string real_of(const fs::path& path) { return generic(real_path_of(path)); }

fs::path common_folder(const fs::path& a, const fs::path& b) {
  fs::path common;
  for (auto i = a.begin(), k = b.begin(); i != a.end() && k != b.end() && *i == *k; ++i, ++k) common /= *i;
  return common;
}

// One folder of inputs, listed once.
struct Folder {
  struct Entry {
    std::string name;
    bool is_link = false;
  };
  std::string shown;     // as the user wrote it
  std::string real;      // with links resolved
  std::string from_out;  // `real`, relative to the output folder
  std::string mirrored;  // under the output folder
  std::string real_out;  // `mirrored`, absolute and with links resolved
  std::vector<Entry> files;
  std::vector<std::string> folders;
  std::unordered_map<Digest, int> stems;
  std::string problem;
};

class Planner {
 public:
  Planner(const Batch& batch, Journal& journal)
      : batch_(batch),
        journal_(journal),
        real_out_(real_of(absolute_of(batch.out_dir))),
        patterns_(patterns_of(batch)) {}

  Plan run() {
    for (const fs::path& file : batch_.also_read) inputs_.insert(key_of(real_of(file)));
    std::optional<fs::path> common;
    for (const fs::path& input : batch_.inputs) {
      std::error_code ignored;
      const fs::path folder =
          fs::is_directory(input, ignored) ? absolute_of(input) : absolute_of(input).parent_path();
      common = common ? common_folder(*common, folder) : folder;
    }
    for (const fs::path& input : batch_.inputs)
      add(input, batch_.root ? absolute_of(*batch_.root) : common.value_or(""));
    const fs::path current = absolute_of(batch_.root.value_or("."));
    for (const fs::path& input : batch_.listed) add(input, current);
    if (has_fixed_names(batch_)) find_clashes();
    for (std::size_t i = 0; i < planned_.size(); ++i) {
      PlannedInput& input = planned_[i];
      if (input.problem) continue;
      if (!has_fixed_names(batch_)) choose_base(input, *homes_[i]);
      for (const NamePattern& name_of : patterns_) journal_.claim(key_of(name_of(input.base)), input.owner);
    }
    return {std::move(planned_), std::move(inputs_)};
  }

 private:
  // An output that an earlier run put among the inputs is no input.
  [[nodiscard]] bool is_output(const Folder& folder, const std::string& name) const {
    if (!joined(folder.real, "").starts_with(joined(real_out_, ""))) return false;
    return journal_.find(key_of(joined(folder.real, name).substr(joined(real_out_, "").size()))) != nullptr;
  }

  // `name` is relative to the output folder.
  [[nodiscard]] bool would_lose_readings(const std::string& name) const {
    return !journal_.is_as_written(name) && holds_readings(batch_.out_dir / from_utf8(name));
  }

  void list(const fs::path& path, Folder& folder) const {
    std::error_code error;
    for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      std::error_code ignored;
      std::string name = generic(entry->path().filename());
      const bool is_link = entry->is_symlink(ignored);
      if (name.starts_with('.') || is_output(folder, name)) continue;
      if (entry->is_directory(ignored)) {
        folder.folders.push_back(std::move(name));
      } else if (entry->is_regular_file(ignored) || (is_link && !entry->exists(ignored))) {
        ++folder.stems[key_of(stem_of(name))];
        folder.files.push_back({std::move(name), is_link});
      }
    }
    if (error) folder.problem = "cannot be listed: " + error.message();
    std::ranges::sort(folder.files, {}, &Folder::Entry::name);
    std::ranges::sort(folder.folders);
  }

  const Folder& folder_at(const fs::path& path, const fs::path& root) {
    const auto [entry, is_new] = folders_.try_emplace({path.native(), root.native()});
    Folder& folder = entry->second;
    if (!is_new) return folder;
    const fs::path absolute = absolute_of(path);
    const fs::path below = absolute.lexically_relative(root);
    // What lies outside the root is mirrored from the top, so that it can never leave the output folder.
    const fs::path mirrored = below.empty() || *below.begin() == ".." ? absolute.relative_path() : below;
    folder.shown = generic(path);
    folder.real = real_of(fs::absolute(path.empty() ? "." : path));
    folder.from_out = generic(from_utf8(folder.real).lexically_relative(from_utf8(real_out_)));
    folder.mirrored = mirrored == "." ? "" : generic(mirrored);
    folder.real_out = real_of(from_utf8(joined(real_out_, folder.mirrored)));
    list(path.empty() ? "." : path, folder);
    return folder;
  }

  void add(const fs::path& input, const fs::path& root) {
    std::error_code ignored;
    if (fs::is_directory(input, ignored)) return search(input, root);
    add_file(folder_at(input.parent_path(), root),
             {generic(input.filename()), fs::is_symlink(input, ignored)}, false);
  }

  void search(const fs::path& top, const fs::path& root) {
    for (std::vector<fs::path> waiting{top}; !waiting.empty();) {
      const fs::path path = std::move(waiting.back());
      waiting.pop_back();
      const Folder& folder = folder_at(path, root);
      // A link may lead back up the tree.
      if ((path != top && !batch_.out_dir.empty() && folder.real == real_out_) ||
          !searched_.insert(digest_of(folder.real)).second)
        continue;
      if (!folder.problem.empty()) {
        planned_.push_back(
            {.path = folder.shown,
             .base = {},
             .problem = std::make_shared<Error>(folder.problem, "Check its permissions", "", folder.shown)});
        homes_.push_back(&folder);
      }
      for (const Folder::Entry& file : folder.files) add_file(folder, file, true);
      for (auto name = folder.folders.rbegin(); name != folder.folders.rend(); ++name)
        waiting.push_back(path / from_utf8(*name));
    }
  }

  void add_file(const Folder& folder, const Folder::Entry& file, bool found) {
    const std::string real = joined(folder.real, file.name);
    // A link gives a panel another name, but the panels of a log have theirs already.
    const bool is_alias = file.is_link && !batch_.split_by.empty();
    const bool is_new = seen_.insert(digest_of(is_alias ? real_of(from_utf8(real)) : real)).second;
    inputs_.insert(key_of(real));
    if (file.is_link) inputs_.insert(key_of(real_of(from_utf8(real))));
    if (!is_new) return;
    // Seen from the output folder, so that a project that is moved with its outputs keeps their names.
    PlannedInput input{joined(folder.shown, file.name), file.name,
                       digest_of(joined(folder.from_out, file.name)), found};
    if (has_fixed_names(batch_)) input.base = joined(folder.mirrored, stem_of(file.name));
    try {
      if (!batch_.split_by.empty())
        input.table =
            naming(input.path, [&] { return std::make_shared<SplitTable>(input.path, batch_.split_by); });
    } catch (const Error& error) {
      input.problem = std::make_shared<Error>(error);
    }
    if (!input.table) planned_.push_back(input);
    for (std::size_t i = 0; input.table && i < input.table->panels.size(); ++i) {
      PlannedInput& part = planned_.emplace_back(input);
      part.panel = &input.table->panels[i];
      part.base = joined(folder.mirrored, safe_name(part.panel->name));
      part.owner = digest_of(part.panel->name, input.owner);
    }
    homes_.resize(planned_.size(), &folder);
  }

  // Two inputs with one output name both fail, since either table could end up in the other's panel.
  void find_clashes() {
    const auto clash = [&](PlannedInput& input, const std::string& name, const std::string& other,
                           const char* remedy) {
      input.problem = std::make_shared<Error>(fmt::format("the name {} clashes with {}", name, other), remedy,
                                              "", input.path);
    };
    const auto label = [](const PlannedInput& input) {
      return "that of " + (input.panel != nullptr ? quoted_value(input.panel->name) + " in " : "") +
             input.path;
    };
    // Notes and pictures beside a panel's readings may have their stem.
    std::unordered_map<Digest, int> stems;
    for (const PlannedInput& input : planned_) ++stems[key_of(input.base)];
    for (PlannedInput& input : planned_) {
      if (!input.problem && stems[key_of(input.base)] > 1 && input.is_bystander())
        input.problem =
            std::make_shared<Error>("not a profile, a LUT or readings", "Leave it out", "", input.path);
    }
    std::unordered_map<Digest, PlannedInput*> takers;
    for (PlannedInput& input : planned_) {
      if (input.problem) continue;
      for (const NamePattern& name_of : patterns_) {
        const std::string name = name_of(input.base);
        const Record* record = journal_.find(key_of(name));
        PlannedInput*& first = takers[key_of(name)];
        std::error_code ignored;
        if (first != nullptr) {
          clash(input, name, label(*first), "Rename one of them");
          clash(*first, name, label(input), "Rename one of them");
          continue;
        }
        first = &input;
        if (inputs_.contains(key_of(real_of(from_utf8(joined(real_out_, name)))))) {
          clash(input, name, "an input", "Use another output folder");
        } else if (would_lose_readings(name)) {
          input.problem = std::make_shared<Error>(readings_at_risk(batch_.out_dir / from_utf8(name)));
        } else if (record != nullptr && record->owner != 0 && record->owner != input.owner &&
                   (record->content == 0 || fs::exists(batch_.out_dir / from_utf8(name), ignored))) {
          clash(input, name, "another input's, from another run",
                "Remove that output, or use another output folder");
        }
      }
    }
  }

  // The first of panel, panel.icc and panel.icc-1a2b3c4d that is free. Whether a name is shared is judged by
  // the folder on disk, so that runs over separate lists agree.
  void choose_base(PlannedInput& input, const Folder& folder) {
    const std::string name = input.base;
    const auto is_free = [&](const std::string& base) {
      return std::ranges::all_of(patterns_, [&](const NamePattern& name_of) {
        const Record* record = journal_.find(key_of(joined(folder.mirrored, name_of(base))));
        return (record == nullptr || record->owner == 0 || record->owner == input.owner) &&
               !inputs_.contains(key_of(joined(folder.real_out, name_of(base)))) &&
               !would_lose_readings(joined(folder.mirrored, name_of(base)));
      });
    };
    const auto stem = folder.stems.find(key_of(stem_of(name)));
    std::string base = stem_of(name);
    if ((stem != folder.stems.end() && stem->second > 1) || !is_free(base)) base = name;
    for (Digest salt = input.owner; !is_free(base); ++salt)
      base = fmt::format("{}-{:08x}", name, salt & 0xFFFFFFFFU);
    input.base = joined(folder.mirrored, base);
    input.displaced =
        base != stem_of(name) && std::ranges::any_of(patterns_, [&](const NamePattern& name_of) {
          const Record* record = journal_.find(key_of(joined(folder.mirrored, name_of(stem_of(name)))));
          return record != nullptr && record->content != 0;
        });
  }

  const Batch& batch_;
  Journal& journal_;
  std::string real_out_;
  std::vector<NamePattern> patterns_;
  std::map<std::pair<fs::path::string_type, fs::path::string_type>, Folder> folders_;
  std::unordered_set<Digest> searched_;
  std::unordered_set<Digest> seen_;
  std::unordered_set<Digest> inputs_;
  std::vector<PlannedInput> planned_;
  std::vector<const Folder*> homes_;
};

}  // namespace

OpenedInput::OpenedInput(const PlannedInput& planned) : planned_(planned) {
  if (planned.table) {
    planned.table->extract(*planned.panel, file, rows_);
  } else {
    file = read_file(from_utf8(planned.path == "-" ? "./-" : planned.path));
  }
}

const Input& OpenedInput::classified() {
  if (!input_ && !planned_.table) input_.emplace(classify(file));
  if (!input_) {
    input_.emplace(Input{.file = file, .content = Content::kReadings, .rows = rows_});
    input_->document.text = planned_.table->head();
  }
  return *input_;
}

// A file with one of our extensions counts as an input even if it is too damaged to classify.
bool PlannedInput::is_bystander() const {
  const std::string name = lower(bare_name(path));
  const std::string extension = name.substr(std::min(stem_of(name).size() + 1, name.size()));
  constexpr std::array<std::string_view, 5> kReadings{"ti3", "cxf", "pf", "cgats", "edid"};
  if (!found || table || is_our_extension(extension) || std::ranges::count(kReadings, extension) > 0)
    return false;
  std::optional<OpenedInput> opened;
  try {
    return !opened.emplace(*this).classified().content;
  } catch (const Error&) {
    return opened.has_value();
  }
}

bool Plan::reads(const fs::path& file) const { return files_read.contains(key_of(real_of(file))); }

Plan plan_batch(const Batch& batch, Journal& journal) { return Planner(batch, journal).run(); }

}  // namespace color::detail
