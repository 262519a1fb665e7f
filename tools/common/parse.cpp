// The one file that includes CLI11.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>

#include "common/command.hpp"

namespace cli {
namespace {

void add_option(CLI::App& app, const Option& option) {
  const auto set = [&option](const std::string& given) {
    try {
      option.set(given);
    } catch (const color::OptionError&) {
      throw;
    } catch (const std::runtime_error& error) {
      throw UsageError(option.long_name() + ": " + error.what());
    }
  };
  CLI::Option* added = nullptr;
  if (option.repeats) {
    added = app.add_option_function<std::vector<std::string>>(
        option.names, [set](const std::vector<std::string>& all) { std::ranges::for_each(all, set); },
        option.help);
    if (!option.is_argument()) added->allow_extra_args(false);  // each use takes one value
  } else if (option.value.empty() && !option.is_argument()) {
    added = app.add_flag_callback(
        option.names, [set] { set("true"); }, option.help);
  } else {
    added = app.add_option_function<std::string>(option.names, set, option.help);
  }
  added->required(option.required);
}

void describe(CLI::App& app, const Command& command) {
  for (const Option& option : command.options) add_option(app, option);
}

// A mistyped name comes first, since it is the cause of what then seems to be missing.
void require_known(const CLI::App& app, const Command& command, const std::vector<Command>& commands) {
  for (const std::string& word : app.remaining(true)) {
    const bool is_option = word.starts_with('-') && word.size() > 1;
    if (word == "--" || (!is_option && commands.empty())) continue;
    std::vector<std::string> names;
    if (is_option) {
      names = {"--help", "--version"};
      for (const Option& option : command.options) {
        if (!option.is_argument()) names.push_back(option.long_name());
      }
    } else {
      for (const Command& each : commands) names.push_back(each.name);
    }
    const std::string typed = word.substr(0, word.find('='));
    const std::string nearest = color::nearest_name(typed, names);
    throw UsageError((is_option ? command.name + " has no option " : "there is no command ") + typed + "." +
                     (nearest.empty() || nearest == typed ? "" : " Did you mean " + nearest + "?"));
  }
}

int fail(const std::string& message, int code) {
  std::fputs(("error: " + message + "\n").c_str(), stderr);
  return code;
}

}  // namespace

int run(const Command& program, const std::vector<Command>& commands, std::vector<std::string> arguments) {
  color::use_option_names(color::OptionNames::kFlags);
  if (!commands.empty() && !arguments.empty() && arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  CLI::App app(program.summary, program.name);

  app.allow_windows_style_options(false);
  app.set_version_flag("--version", program.name + " " COLOR_VERSION);
  describe(app, program);
  app.require_subcommand(0, 1);
  const Command* chosen = &program;
  for (const Command& command : commands) {
    CLI::App* subcommand = app.add_subcommand(command.name, command.summary);
    // Start-up counts in a loop over files, so only the command that is named gets its options.
    if (chosen == &program && std::ranges::find(arguments, command.name) == arguments.begin() &&
        !arguments.empty()) {
      describe(*subcommand, command);
      chosen = &command;
    }
  }
  const std::string see_help =
      "\nRun `" + program.name + (chosen == &program ? "" : " " + chosen->name) + " --help` for the usage.";
  try {
    try {
      if (arguments.empty() && !commands.empty()) print(help_of(program, program, commands) + "\n");
      std::ranges::reverse(arguments);
      app.parse(arguments);
    } catch (const CLI::CallForVersion& request) {
      print(std::string(request.what()) + "\n");
      return kSuccess;
    } catch (const CLI::Success&) {
      print(help_of(program, *chosen, commands));
      return kSuccess;
    } catch (const CLI::ParseError&) {
      require_known(app, *chosen, chosen == &program ? commands : std::vector<Command>{});
      throw;
    }
    return chosen->run();
  } catch (const CLI::ParseError& error) {
    const std::string text = printable(error.what());
    const std::size_t twice = text.find(": At Most 1 required");
    return fail(
        (twice == std::string::npos ? text : text.substr(0, twice) + " is given more than once") + see_help,
        kUsage);
  } catch (const UsageError& error) {
    return fail(printable(error.what()) + see_help, kUsage);
  } catch (const color::OptionError& error) {
    return fail(error.what() + see_help, kUsage);
  } catch (const std::bad_alloc&) {
    return fail("out of memory. Use a smaller input, or fewer --jobs.", kFailure);
  } catch (const std::exception& error) {
    return fail(printable(error.what()), kFailure);
  }
}

}  // namespace cli
