// A command's help, from its data.
#include <fmt/core.h>

#include <algorithm>

#include "common/command.hpp"

namespace cli {
namespace {

constexpr std::size_t kHelpWidth = 100;
constexpr std::size_t kHelpColumn = 30;

// `start`, then the text. Each line but the last ends in `ending`, and the next is indented.
std::string wrapped(std::string start, std::string_view text, std::size_t indent,
                    std::string_view ending = "") {
  std::string out;
  while (start.size() + text.size() > kHelpWidth) {
    const std::size_t room = kHelpWidth - start.size() - ending.size();
    // A command line breaks before an option.
    const std::size_t cut = ending.empty() ? text.rfind(' ', room) : text.rfind(" -", room);
    if (cut == std::string_view::npos) break;
    out.append(start).append(text.substr(0, cut)).append(ending) += '\n';
    text.remove_prefix(cut + 1);
    start.assign(indent, ' ');
  }
  return out.append(start).append(text) += '\n';
}

std::string help_entry(const std::string& name, const std::string& text, std::size_t column = kHelpColumn) {
  if (name.size() + 4 > column) return "  " + name + "\n" + wrapped(std::string(column, ' '), text, column);
  return wrapped(fmt::format("  {:<{}}", name, column - 2), text, column);
}

std::string help_entry(const Option& option) {
  if (!option.is_listed) return {};
  std::string names = option.names;
  if (const std::size_t comma = names.find(','); comma != std::string::npos) names.insert(comma + 1, " ");
  return help_entry(names + (option.value.empty() ? "" : " " + option.value), option.help);
}

std::string usage_of(const Command& command) {
  std::string usage;
  for (const Option& option : command.options) {
    if (option.is_argument()) {
      usage += option.required ? " " + option.names : " [" + option.names + "]";
    } else if (option.required) {
      usage += fmt::format(" {} {}", option.names.substr(0, option.names.find(',')), option.value);
    }
  }
  return usage + " [OPTIONS]";
}

std::string options_help(const Command& command) {
  std::string first;
  for (const Option& option : command.options) first += option.is_argument() ? help_entry(option) : "";
  for (const std::string& name : command.common)
    first += help_entry(command.options.at(static_cast<std::size_t>(
        std::ranges::find(command.options, name, &Option::long_name) - command.options.begin())));
  std::vector<std::pair<std::string, std::string>> groups;
  for (const Option& option : command.options) {
    if (option.is_argument() || std::ranges::count(command.common, option.long_name()) > 0) continue;
    if (option.group.empty() && command.common.empty()) {
      first += help_entry(option);
      continue;
    }
    const std::string heading = option.group.empty() ? "More options" : option.group;
    auto group = std::ranges::find(groups, heading, &decltype(groups)::value_type::first);
    if (group == groups.end()) group = groups.insert(group, {heading, ""});
    group->second += help_entry(option);
  }
  std::string out = (groups.empty() ? "\nOptions:\n" : "\nMain options:\n") + first +
                    help_entry("-h, --help", "Print this help");
  for (const auto& [heading, entries] : groups) out += fmt::format("\n{}:\n{}", heading, entries);
  return out;
}

}  // namespace

std::string help_of(const Command& program, const Command& command, const std::vector<Command>& commands) {
  const bool is_program = &command == &program;
  const bool lists_commands = is_program && !commands.empty();
  std::string out = wrapped("", command.summary + (command.summary.ends_with('.') ? "" : "."), 0) +
                    "\nUsage: " + program.name + (is_program ? "" : " " + command.name) +
                    (lists_commands ? " COMMAND" : "") + usage_of(command) + "\n";
  if (lists_commands) {
    out += "\nCommands:\n";
    for (const Command& each : commands) out += help_entry(each.name, each.summary, 14);
  }
  out += "\nExamples:\n";
  for (const std::string& example : command.examples) out += wrapped("  ", example, 6, " \\");
  out += options_help(command);
  if (is_program) out += "\n`" + program.name + " --version` prints the version.\n";
  if (lists_commands) out += "`" + program.name + " COMMAND --help` tells a command's options.\n";
  return out;
}

}  // namespace cli
