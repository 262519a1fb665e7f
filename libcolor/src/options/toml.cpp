#include "options/toml.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"

namespace color::detail {

toml::table parse_toml(const File& file, int latest) {
  if (file.bytes.size() > 1 << 20)
    throw Error("past the limit of 1 MiB for a job file or a specification", "List inputs with --files-from");
  const std::string text = color::text_of(file);
  // toml++ limits the nesting of values, but not that of dotted keys.
  std::size_t dots = 0;
  for (const char c : text) {
    dots = c == '\n' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
    if (dots > 256)
      throw Error("past the limit of 256 levels of nesting", "Check that this is the right file");
  }
  toml::table table;
  try {
    table = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw Error("not valid TOML: " + std::string(error.description()),
                R"(Correct the line. Text goes in straight quotes, "like this")",
                at_line(error.source().begin.line));
  }
  const toml::node* node = table.get("format_version");
  if (node == nullptr) throw Error("format_version is missing", "Start the file with format_version = 1");
  const auto version = node->value_exact<std::int64_t>();
  if (!version)
    fail_at(*node, "format_version must be a whole number, without quotes", "Write format_version = 1");
  if (*version < 1 || *version > latest)
    fail_at(*node, fmt::format("format version {} is not one that this release reads", *version),
            "Update libcolor");
  return table;
}

void fail_at(const toml::node& node, std::string problem, std::string remedy) {
  throw Error(std::move(problem), std::move(remedy), at_line(node.source().begin.line));
}

std::vector<const toml::node*> items_of(const toml::node& node) {
  if (!node.is_array()) return {&node};
  std::vector<const toml::node*> items;
  for (const toml::node& item : *node.as_array()) items.push_back(&item);
  return items;
}

}  // namespace color::detail
