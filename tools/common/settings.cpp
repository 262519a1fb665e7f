#include "common/settings.hpp"

#include <algorithm>

namespace cli {

Options flags_for(color::Settings& settings, std::span<const color::Option> options, Names names, Names but) {
  Options flags;
  for (const std::string_view name : names) {
    for (const color::Option& option : options) {
      if ((option.name != name && option.group != name) || std::ranges::count(but, option.name) > 0) continue;
      std::string flag = "--" + std::string(option.name);
      std::ranges::replace(flag, '_', '-');
      flags.push_back({flag, std::string(option.value), std::string(option.help),
                       [&settings, &option](const std::string& given) { settings.set(option, given); }, false,
                       option.repeats, option.name == name ? "" : std::string(option.group)});
    }
  }
  return flags;
}

}  // namespace cli
