// The manual page and shell completion.
#include <fmt/core.h>

#include <algorithm>

#include "gammalut/commands.hpp"

namespace cli {
namespace {

std::string roff(const std::string& text) {
  std::string out = "\\&";
  for (const char c : text) out += c == '-' ? "\\-" : (c == '\\' ? "\\e" : std::string(1, c));
  return out;
}

}  // namespace

std::string manual_page(const Command& program, const std::vector<Command>& commands) {
  std::string page = fmt::format(
      ".TH GAMMALUT 1 \"\" \"libcolor {}\"\n.SH NAME\ngammalut \\- make, check and load video gamma tables\n"
      ".SH SYNOPSIS\n.B gammalut\n.I COMMAND\n[\\fIOPTIONS\\fR]\n.SH DESCRIPTION\n{}\n.SH COMMANDS\n",
      COLOR_VERSION, roff(program.summary));
  for (const Command& command : commands) {
    page += fmt::format(".SS {}\n{}\n", command.name, roff(command.summary));
    for (const Option& option : command.options) {
      if (!option.is_listed) continue;
      page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(option.names), roff(option.value),
                          roff(option.help));
    }
    page += ".PP\nExamples:\n.RS\n.nf\n";
    for (const std::string& example : command.examples) page += roff(example) + "\n";
    page += ".fi\n.RE\n";
  }
  return page + ".SH EXIT STATUS\n0 for success, 1 for bad input or a failed check, 2 for wrong usage.\n";
}

std::string bash_completion(const Command& program, const std::vector<Command>& commands) {
  std::string names;
  std::string choices;
  std::string flags;
  for (const Command& command : commands) {
    names += command.name + " ";
    flags += fmt::format("    {}:*:-*) words='--help", command.name);
    for (const Option& option : command.options) {
      if (option.is_listed && !option.is_argument()) flags.append(" ").append(option.long_name());
      if (option.value.find('|') == std::string::npos) continue;
      std::string words = option.value;
      std::ranges::replace(words, '|', ' ');
      choices += fmt::format("    {}:{}:*) words='{}' ;;\n", command.name, option.long_name(), words);
    }
    flags += "' ;;\n";
  }
  return fmt::format(
      "# shellcheck shell=bash\n_{0}() {{\n  local words=''\n  case \"${{COMP_WORDS[1]}}:$3:$2\" in\n"
      "    *:--format:*) words=$(\"$1\" formats --names) ;;\n    *:--target:*) words='2.2 srgb bt1886 lstar "
      "gsdf pq linear' ;;\n"
      "{1}{2}  esac\n  [ \"$COMP_CWORD\" -gt 1 ] || words='{3}--help --version'\n"
      "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}}\ncomplete -o default -F _{0} {0}\n",
      program.name, choices, flags, names);
}

}  // namespace cli
