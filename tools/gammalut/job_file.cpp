#include "gammalut/job_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "common/settings.hpp"

namespace cli {
namespace {

constexpr int kFormatVersion = 1;
constexpr std::size_t kMostJobBytes = 1 << 20;

class JobReader {
 public:
  JobReader(std::string name, std::filesystem::path folder)
      : name_(std::move(name)), folder_(std::move(folder)) {}

  [[nodiscard]] color::Batch read(const toml::table& job) {
    const auto version = job["format_version"].value_exact<std::int64_t>();
    if (!version && job.contains("format_version"))
      fail(*job.get("format_version"), "format_version must be a whole number, without quotes",
           "Write format_version = 1");
    if (!version)
      throw color::Error("format_version is missing", "Start the file with format_version = 1", {}, name_);
    if (*version < 1 || *version > kFormatVersion) {
      fail(*job.get("format_version"),
           fmt::format("format version {} is not one that this release reads", *version), "Update libcolor");
    }
    color::Batch batch{.recipes = {}};
    for (const auto& [key, node] : job) {
      if (key == "inputs") {
        for (const toml::node* input : items_of(node))
          batch.inputs.push_back(folder_ / path_of(text_of(*input)));
      } else if (key == "out_dir") {
        batch.out_dir = folder_ / path_of(text_of(node));
      } else if (key == "report" || key == "mean") {
        (key == "mean" ? batch.mean : batch.report) = folder_ / path_of(text_of(node));
      } else if (key == "split_by" || key == "split-by" || key == "name") {
        (key == "name" ? batch.name : batch.split_by) = text_of(node);
      } else if (key == "verify") {
        if (!node.is_boolean()) fail(node, "verify is not true or false", "Correct it");
        batch.verify = node.value_or(false);
      } else if (key == "target") {
        for (const toml::node* table : items_of(node)) batch.recipes.push_back(read_recipe(*table));
      } else if (key == "output") {
        for (const toml::node* table : items_of(node)) batch.outputs.push_back(read_output(*table));
      } else if (key != "format_version") {
        fail(node, fmt::format("{} is not a key of a job", key.str()),
             "Use inputs, out_dir, split_by, name, report, mean, verify, [[target]] and [[output]]; limits "
             "go in a [[target]]");
      }
    }
    if (batch.recipes.empty()) batch.recipes.emplace_back();
    if (batch.outputs.empty() && !batch.verify)
      throw color::Error("the job has no output", "Add an [[output]] with a format", {}, name_);
    batch.also_read = named_files_;
    return batch;
  }

 private:
  [[noreturn]] void fail(const toml::node& node, std::string problem, std::string remedy) const {
    throw color::Error(std::move(problem), std::move(remedy),
                       fmt::format("line {}", node.source().begin.line), name_);
  }

  static std::vector<const toml::node*> items_of(const toml::node& node) {
    if (!node.is_array()) return {&node};
    std::vector<const toml::node*> items;
    for (const toml::node& item : *node.as_array()) items.push_back(&item);
    return items;
  }

  // As it would be typed after the flag.
  [[nodiscard]] std::string text_of(const toml::node& node) const {
    std::vector<std::string> parts;
    for (const toml::node* item : items_of(node)) {
      if (const auto text = item->value_exact<std::string>()) {
        if (text->find("\uFFFD") != std::string::npos)
          fail(node, "the value holds a letter that is not in UTF-8", "Save the job file as UTF-8");
        parts.push_back(*text);
      } else if (const auto truth = item->value_exact<bool>()) {
        parts.emplace_back(*truth ? "true" : "false");
      } else if (const auto value = item->value<double>()) {
        parts.push_back(fmt::format("{}", *value));
      } else {
        fail(node, "the value is not text, a number, true or false", "Correct it");
      }
    }
    return fmt::format("{}", fmt::join(parts, ","));
  }

  // Sets the options of those groups that the table names, then returns finish(its name, the settings).
  template <class Finish>
  auto apply(const toml::node& table, Names groups, const Finish& finish) {
    if (!table.is_table()) fail(table, "a table is expected here", "Write it as [[target]] or [[output]]");
    const toml::node* at = &table;
    color::Settings settings(folder_);
    std::string name;
    try {
      for (const auto& [key, node] : *table.as_table()) {
        at = &node;
        std::string word(key.str());
        std::ranges::replace(word, '-', '_');
        const auto options = color::all_options();
        const auto option = std::ranges::find(options, word, &color::Option::name);
        if (word == "name") {
          name = text_of(node);
        } else if (option == options.end() || std::ranges::count(groups, option->group) == 0) {
          std::vector<std::string> keys{"name"};
          for (const color::Option& each : options) {
            if (std::ranges::count(groups, each.group) > 0) keys.emplace_back(each.name);
          }
          const std::string nearest = color::nearest_name(word, keys);
          fail(node, fmt::format("{} is not a key here", key.str()),
               (nearest.empty() ? "" : "Did you mean " + nearest + "? ") + "See docs/batch.md for the keys");
        } else {
          for (const toml::node* each : option->repeats ? items_of(node) : std::vector{&node})
            settings.set(*option, text_of(*each));
        }
      }
      at = &table;
      for (const std::string& file : settings.files()) named_files_.push_back(path_of(file));
      return finish(name, settings);
    } catch (const color::Error& error) {
      if (!error.file().empty()) throw;
      fail(*at, error.problem(), error.remedy().empty() ? "Correct it" : error.remedy());
    }
  }

  [[nodiscard]] color::BatchRecipe read_recipe(const toml::node& table) {
    return apply(table, {"Target", "Input", "Adjustments", "SDR in HDR", "Limits", "Verifying"},
                 [&](const std::string& name, const color::Settings& settings) {
                   return color::BatchRecipe{name, settings.recipe(), settings.limits()};
                 });
  }

  [[nodiscard]] color::BatchOutput read_output(const toml::node& table) {
    return apply(table, {"Output", "File"}, [](const std::string& name, const color::Settings& settings) {
      if (!settings.has("format")) throw color::OptionError("the output has no format");
      return color::BatchOutput{name, settings.destination().output};
    });
  }

  std::string name_;
  std::filesystem::path folder_;
  std::vector<std::filesystem::path> named_files_;
};

}  // namespace

color::Batch parse_job(const color::File& file, const std::filesystem::path& folder) {
  if (file.bytes.size() > kMostJobBytes)
    throw color::Error("past the limit of 1 MiB for a job file", "List inputs with --files-from", {},
                       file.name);
  const std::string text = color::text_of(file);
  // toml++ limits the nesting of values, but not that of dotted keys.
  std::size_t dots = 0;
  for (const char c : text) {
    dots = c == '\n' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
    if (dots > 256)
      throw color::Error("past the limit of 256 levels of nesting", "Check that this is a job file", {},
                         file.name);
  }
  try {
    return JobReader(file.name, folder).read(toml::parse(text));
  } catch (const toml::parse_error& error) {
    throw color::Error("not valid TOML: " + std::string(error.description()), "Correct the line",
                       fmt::format("line {}", error.source().begin.line), file.name);
  }
}

}  // namespace cli
