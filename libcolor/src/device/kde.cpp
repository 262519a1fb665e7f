// KDE Plasma 6 under Wayland, through kscreen-doctor. That exits with 0 when it fails, so only what it lists
// afterwards counts.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/child.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "device/desktop.hpp"

namespace color::detail {
namespace {

// Runs a command, and returns its output without ANSI colour codes.
std::string output_of(const std::vector<std::string>& command) {
  Child child(command, Child::Kind::kJoined, "Install it, or choose the profile in the display settings");
  std::string text;
  for (const double end = now() + 20; child.read(text);) {
    if (now() > end || text.size() > (1U << 22U))
      throw Error("does not finish", "Choose the profile in the display settings", {}, command[0]);
  }
  for (std::size_t at = 0; (at = text.find("\x1B[", at)) != kNowhere;)
    text.erase(at, std::min(text.find('m', at), text.size()) - at + 1);
  return text;
}

class KScreen : public UserFolderStore {
 public:
  std::vector<Monitor> monitors() override {
    std::vector<Monitor> all;
    for (auto& [name, facts] : outputs()) {
      if (facts.contains("disabled") || facts.contains("disconnected")) continue;
      all.push_back({name, name, "", facts.contains("priority 1"),
                     facts["HDR"] == "enabled" ? Monitor::Mode::kHdr : Monitor::Mode::kSdr});
      // As in "1920,0 2560x1440".
      const std::string& place = facts["Geometry"];
      if (const std::size_t comma = place.find(','); comma != kNowhere)
        all.back().position = {{static_cast<int>(std::strtol(place.c_str(), nullptr, 10)),
                                static_cast<int>(std::strtol(place.c_str() + comma + 1, nullptr, 10))}};
    }
    return all;
  }

  std::string conversion_of(const Monitor& monitor) override {
    Facts facts = outputs()[monitor.name];
    if (facts["Wide Color Gamut"] == "enabled") return "its wide colour gamut";
    const std::string& source = facts[kSdr.source];
    return source.empty() || source == "sRGB" ? "" : "a colour profile from the source " + printable(source);
  }

  // From Plasma 6.6.
  [[nodiscard]] bool takes_mhc2() override {
    if (std::ranges::any_of(outputs(),
                            [](const auto& output) { return output.second.contains(kHdr.profile); }))
      return true;
    try {
      const std::string version = output_of({"plasmashell", "--version"});
      const std::size_t at = version.find("plasmashell 6.");
      return at != kNowhere && std::strtol(version.c_str() + at + 14, nullptr, 10) >= 6;
    } catch (const Error&) {
      return false;
    }
  }

  std::filesystem::path profile_of(const Monitor& monitor, bool hdr) override {
    const Slot& slot = hdr ? kHdr : kSdr;
    Facts facts = outputs()[monitor.name];
    const bool is_in_use = !facts.contains(slot.source) || facts[slot.source] == "ICC";
    return is_in_use && facts[slot.profile].starts_with('/') ? from_utf8(facts[slot.profile]) : "";
  }

  std::string assign(const Monitor& monitor, const std::filesystem::path& path, bool hdr) override {
    const Slot& slot = hdr ? kHdr : kSdr;
    Facts before = outputs()[monitor.name];
    if (hdr && !before.contains(slot.profile))
      throw Error("KDE lists no profile for HDR", "Turn HDR on in the display settings; it needs Plasma 6.7",
                  monitor.name);
    if (profile_of(monitor, hdr) == path) return {};
    const auto command_for = [&](const std::string& profile, const std::string& source) {
      std::vector<std::string> words{"kscreen-doctor",
                                     fmt::format("output.{}.{}.{}", monitor.name, slot.set_profile, profile)};
      // Plasma 6.0 has no such setting.
      if (before.contains(slot.source))
        words.push_back(fmt::format("output.{}.{}.{}", monitor.name, slot.set_source, source));
      return words;
    };
    const std::string said = output_of(command_for(to_utf8(path), "ICC"));
    if (profile_of(monitor, hdr) != path) {
      throw Error(fmt::format("kscreen-doctor did not set the profile{}{}", trim(said).empty() ? "" : ": ",
                              trim(said)),
                  "Choose it in the display settings", monitor.name);
    }
    std::vector<std::string> undo =
        command_for(before[slot.profile].starts_with('/') ? before[slot.profile] : "",
                    before.contains(slot.source) ? before[slot.source] : "");
    std::ranges::transform(undo, undo.begin(), shell_word);
    return fmt::format("{}", fmt::join(undo, " "));
  }

 private:
  // An output's lines, such as "ICC profile: none", or "enabled" with no value.
  using Facts = std::map<std::string, std::string>;

  // A profile's keys in kscreen-doctor's listing, and in its commands.
  struct Slot {
    const char* profile;
    const char* source;
    const char* set_profile;
    const char* set_source;
  };
  static constexpr Slot kSdr{"ICC profile", "Color profile source", "iccprofile", "colorProfileSource"};
  static constexpr Slot kHdr{"HDR ICC profile", "HDR color profile source", "hdrIccProfile",
                             "hdrColorProfileSource"};

  static std::map<std::string, Facts> outputs() {
    std::map<std::string, Facts> all;
    Facts* facts = nullptr;
    const std::string listing = output_of({"kscreen-doctor", "-o"});
    for (const Line& line : content_lines(listing)) {
      const std::size_t colon = std::min(line.text.find(": "), line.text.size());
      if (const auto words = split_words(line.text); words.size() >= 3 && words[0] == "Output:") {
        facts = &all[std::string(words[2])];
      } else if (facts != nullptr) {
        (*facts)[std::string(line.text.substr(0, colon))] =
            trim(line.text.substr(std::min(colon + 1, line.text.size())));
      }
    }
    return all;
  }
};

}  // namespace

std::unique_ptr<ProfileStore> open_kscreen() { return std::make_unique<KScreen>(); }

}  // namespace color::detail
