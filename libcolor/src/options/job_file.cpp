// A batch's job, from TOML.
#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "options/data.hpp"
#include "options/toml.hpp"

namespace color {
namespace detail {
namespace {

class JobReader {
 public:
  explicit JobReader(std::filesystem::path folder) : folder_(std::move(folder)) {}

  [[nodiscard]] Batch read(const toml::table& job) {
    Batch batch{.recipes = {}};
    for (const auto& [key, node] : job) {
      if (key == "inputs") {
        for (const toml::node* input : items_of(node))
          batch.inputs.push_back(folder_ / from_utf8(text_of(*input)));
      } else if (key == "out_dir") {
        batch.out_dir = folder_ / from_utf8(text_of(node));
      } else if (key == "summary") {
        batch.summary = folder_ / from_utf8(text_of(node));
      } else if (key == "report" || key == "mean") {
        (key == "mean" ? batch.mean : batch.report) = folder_ / from_utf8(text_of(node));
      } else if (key == "split_by" || key == "split-by" || key == "name") {
        (key == "name" ? batch.name : batch.split_by) = text_of(node);
      } else if (key == "verify" || key == "match") {
        if (!node.is_boolean())
          fail_at(node, fmt::format("{} is not true or false", key.str()), "Correct it");
        (key == "match" ? batch.match : batch.verify) = node.value_or(false);
      } else if (key == "target") {
        for (const toml::node* table : items_of(node)) batch.recipes.push_back(read_recipe(*table));
      } else if (key == "output") {
        for (const toml::node* table : items_of(node)) batch.outputs.push_back(read_output(*table));
      } else if (key != "format_version" && key != "spec") {
        fail_at(node, fmt::format("{} is not a key of a job", key.str()),
                "Use inputs, out_dir, split_by, name, summary, report, mean, match, verify, spec, [[target]] "
                "and [[output]]; limits go in a [[target]]");
      }
    }
    if (batch.recipes.empty()) batch.recipes.emplace_back();
    if (batch.outputs.empty() && !batch.verify)
      throw Error("the job has no output", "Add an [[output]] with a format");
    if (const toml::node* node = job.get("spec")) add_specification(*node, batch.recipes);
    batch.also_read = named_files_;
    return batch;
  }

 private:
  // As it would be typed after the flag.
  static std::string text_of(const toml::node& node) {
    std::vector<std::string> parts;
    for (const toml::node* item : items_of(node)) {
      if (const auto text = item->value_exact<std::string>()) {
        if (text->find("\uFFFD") != std::string::npos)
          fail_at(node, "the value holds a letter that is not in UTF-8", "Save the job file as UTF-8");
        parts.push_back(*text);
      } else if (const auto truth = item->value_exact<bool>()) {
        parts.emplace_back(*truth ? "true" : "false");
      } else if (const auto value = item->value<double>()) {
        parts.push_back(fmt::format("{}", *value));
      } else {
        fail_at(node, "the value is not text, a number, true or false", "Correct it");
      }
    }
    return fmt::format("{}", fmt::join(parts, ","));
  }

  // Sets the options of those groups that the table names, then returns finish(its name, the settings).
  template <class Finish>
  auto apply(const toml::node& table, std::initializer_list<std::string_view> groups, const Finish& finish) {
    if (!table.is_table()) fail_at(table, "a table is expected here", "Write it as [[target]] or [[output]]");
    const toml::node* at = &table;
    Settings settings(folder_);
    std::string name;
    try {
      for (const auto& [key, node] : *table.as_table()) {
        at = &node;
        std::string word(key.str());
        std::ranges::replace(word, '-', '_');
        const auto options = all_options();
        const auto option = std::ranges::find(options, word, &Option::name);
        if (word == "name") {
          name = text_of(node);
        } else if (option == options.end() || std::ranges::count(groups, option->group) == 0) {
          std::vector<std::string> keys{"name"};
          for (const Option& each : options) {
            if (std::ranges::count(groups, each.group) > 0) keys.emplace_back(each.name);
          }
          const std::string nearest = nearest_name(word, keys);
          fail_at(
              node, fmt::format("{} is not a key here", key.str()),
              (nearest.empty() ? "" : "Did you mean " + nearest + "? ") + "See docs/batch.md for the keys");
        } else {
          for (const toml::node* each : option->repeats ? items_of(node) : std::vector{&node})
            settings.set(*option, text_of(*each));
        }
      }
      at = &table;
      for (const std::string& file : settings.files()) named_files_.push_back(from_utf8(file));
      return finish(name, settings);
    } catch (const Error& error) {
      if (!error.file().empty()) throw;
      fail_at(*at, error.problem(), error.remedy().empty() ? "Correct it" : error.remedy());
    }
  }

  [[nodiscard]] BatchRecipe read_recipe(const toml::node& table) {
    return apply(table,
                 {"Target", "Input", "Adjustments", "SDR in HDR", "Limits", "Verifying", "Specification"},
                 [&](const std::string& name, const Settings& settings) {
                   return BatchRecipe{name, settings.recipe(), settings.limits()};
                 });
  }

  [[nodiscard]] BatchOutput read_output(const toml::node& table) {
    return apply(table, {"Output", "File"}, [](const std::string& name, const Settings& settings) {
      if (!settings.has("format")) throw OptionError("the output has no format");
      return BatchOutput{name, settings.destination().output};
    });
  }

  // The job's limits hold for every target, beside any of the target's own.
  void add_specification(const toml::node& name, std::vector<BatchRecipe>& recipes) {
    const auto has_target = [](const BatchRecipe& each) { return each.recipe.target.has_value(); };
    if (std::ranges::none_of(recipes, has_target))
      fail_at(name, "spec needs a target", "Add a [[target]] with one");
    const Specification shared =
        read_specification(read_file(named_files_.emplace_back(folder_ / from_utf8(text_of(name)))));
    for (BatchRecipe& each : recipes) {
      if (!has_target(each)) continue;
      std::optional<Specification>& own = each.recipe.specification;
      std::vector<Limit> added = own ? own->limits : std::vector<Limit>{};
      std::erase_if(added, [&](const Limit& limit) { return std::ranges::count(shared.limits, limit) > 0; });
      std::ranges::copy(added, std::back_inserter(own.emplace(shared).limits));
    }
  }

  std::filesystem::path folder_;
  std::vector<std::filesystem::path> named_files_;
};

}  // namespace
}  // namespace detail

Batch read_job(const File& file, const std::filesystem::path& folder) {
  using namespace detail;
  return naming(file.name, [&] { return JobReader(folder).read(parse_toml(file, 1)); });
}

}  // namespace color
