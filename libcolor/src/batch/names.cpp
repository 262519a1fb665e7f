#include "batch/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/numbers.hpp"
#include "formats/format.hpp"

namespace color::detail {
namespace {

constexpr std::string_view kNotInNames = "/\\:*?\"<>|";

}  // namespace

NamePattern::NamePattern(std::string_view form, const BatchRecipe& recipe, const BatchOutput& output) {
  const Format& format = format_named(output.options.format);
  std::string ending;
  for (const std::string& name : {recipe.name, output.name}) {
    if (name.find_first_of(kNotInNames) != kNowhere || printable(name) != name) {
      throw Error(quoted_value(name) + " cannot be part of a file's name",
                  "Use letters, digits, dots and dashes");
    }
    if (!name.empty()) ending += "." + name;
  }
  pieces_.emplace_back();
  if (form.empty()) {
    pieces_.push_back(fmt::format("{}.{}", ending, format.extension));
    return;
  }
  const std::array<std::pair<std::string_view, std::string_view>, 4> fields{{{"{ext}", format.extension},
                                                                             {"{format}", format.name},
                                                                             {"{target}", recipe.name},
                                                                             {"{output}", output.name}}};
  const auto refuse = [&](std::string_view problem) {
    throw OptionError(fmt::format("{}: {} {}", option("name"), quoted_value(form), problem),
                      "Write it like {stem}.{ext}; it may also hold {format}, {target} and {output}");
  };
  for (std::string_view rest = form; !rest.empty();) {
    const std::string_view word =
        rest.substr(0, rest.front() == '{' ? std::min(rest.find('}'), rest.size()) + 1 : 1);
    rest.remove_prefix(word.size());
    const auto* field = std::ranges::find(fields, word, &decltype(fields)::value_type::first);
    if (word == "{stem}") {
      pieces_.emplace_back();
    } else if (field == fields.end() && word.find_first_of("{}") != kNowhere) {
      refuse("holds an unknown field");
    } else {
      pieces_.back() += field == fields.end() ? word : field->second;
    }
  }
  if (pieces_.size() < 2) refuse("has no {stem}, so all outputs would clash");
  const std::string sample = fmt::format("/{}/", fmt::join(pieces_, "x"));
  if (sample.find("/.") != kNowhere || sample.find("//") != kNowhere)
    refuse("would name a hidden file, or one outside the output folder");
  if (sample.find_first_of(kNotInNames.substr(1)) != kNowhere || printable(sample) != sample)
    refuse("holds a character that a file's name cannot");
}

std::string NamePattern::operator()(std::string_view base) const {
  const std::size_t stem = base.rfind('/') + 1;
  return fmt::format("{}{}", base.substr(0, stem), fmt::join(pieces_, base.substr(stem)));
}

std::vector<NamePattern> patterns_of(const Batch& batch) {
  std::vector<NamePattern> patterns;
  if (batch.verify) return patterns;
  std::set<Digest> seen;
  for (const BatchRecipe& recipe : batch.recipes) {
    for (const BatchOutput& output : batch.outputs) {
      const std::string name = patterns.emplace_back(batch.name, recipe, output)("*");
      if (seen.insert(key_of(name)).second) continue;
      throw Error("two outputs would both be named " + name,
                  batch.name.empty()
                      ? "Give each target and output its own name"
                      : "Tell them apart with {ext}, {target} or {output} in " + option("name"));
    }
  }
  return patterns;
}

std::string escaped_name(std::string_view bytes) {
  std::string name;
  for (const char c : bytes) {
    // The second byte of a letter in Shift-JIS or GBK may be any of those that a file's name cannot hold.
    const bool is_plain = (c & 0x80) == 0 && c != '%' && kNotInNames.find(c) == kNowhere;
    name += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return name;
}

std::string safe_name(std::string_view text) {
  constexpr std::size_t kLongest = 120;
  std::string name(first_bytes(printable(text), kLongest));
  std::ranges::replace_if(
      name, [](char c) { return kNotInNames.find(c) != kNowhere; }, '_');
  if (name.empty()) return "_";
  if (name.front() == '.' || name.front() == '-') name.front() = '_';
  if (name.back() == '.' || name.back() == ' ') name.back() = '_';
  // Windows keeps these for devices, whatever follows a dot.
  const std::string first = lower(trim(std::string_view(name).substr(0, name.find('.'))));
  const bool is_port =
      first.size() == 4 && (first.starts_with("com") || first.starts_with("lpt")) && is_digit(first[3]);
  return is_port || first == "con" || first == "prn" || first == "aux" || first == "nul" ? "_" + name : name;
}

Digest key_of(const std::string& output) { return digest_of(lower(output)); }

}  // namespace color::detail
