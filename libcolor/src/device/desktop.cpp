// Telling which Linux desktop this is, and what to do on one that takes no ramp from programs.
#include "device/desktop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

namespace fs = std::filesystem;

// XDG_CURRENT_DESKTOP is a list such as "ubuntu:GNOME".
bool desktop_is(const std::string& name) {
  return fmt::format(":{}:", lower(variable("XDG_CURRENT_DESKTOP"))).find(fmt::format(":{}:", name)) !=
         std::string::npos;
}

bool in_wayland_session() {
  return !variable("WAYLAND_DISPLAY").empty() || !variable("WAYLAND_SOCKET").empty() ||
         variable("XDG_SESSION_TYPE") == "wayland";
}

std::string path_or_placeholder(const fs::path& profile) {
  return profile.empty() ? "/path/to/FILE.icc" : to_utf8(fs::absolute(profile).lexically_normal());
}

// Where colord knows no monitor, since no part of the desktop tells it of them.
std::string advice_for_install(const fs::path& profile) {
  const std::string load = "gammalut load " + shell_word(path_or_placeholder(profile));
  if (desktop_is("sway")) return fmt::format("Add `exec {}` to ~/.config/sway/config", load);
  if (desktop_is("hyprland"))
    return fmt::format("Add `exec-once = {}` to ~/.config/hypr/hyprland.conf", load);
  if (!in_wayland_session()) return fmt::format("Add `{}` to ~/.xprofile, or run colord and xiccd", load);
  std::string output;
  try {
    open_wayland();
  } catch (const Unavailable& refusal) {
    output = refusal.output;
  }
  if (desktop_is("kde") || desktop_is("weston")) return advice_for(output, profile);
  return fmt::format("Have the compositor run `{}` at login, or choose the profile in its colour settings",
                     load);
}

std::unique_ptr<System> open_in_wayland_session(const fs::path& profile) {
  std::optional<Unavailable> refusal;
  try {
    return open_wayland();
  } catch (const Unavailable& error) {
    refusal = error;
  }
  try {
    return open_mutter();
  } catch (const Unavailable&) {
    // It is not GNOME either.
  }
  try {
    // Where no compositor answers, the variables may be left over from another session.
    if (refusal->output.empty() && !desktop_is("kde")) return open_x11({});
  } catch (const Unavailable&) {
    // Xwayland, or no X server.
  }
  throw Error(refusal->problem(), advice_for(refusal->output, profile));
}

std::unique_ptr<System> open_elsewhere() {
  try {
    return open_x11({});
  } catch (const Unavailable&) {
    if (desktop_is("gnome")) return open_mutter();
    throw;
  }
}

}  // namespace

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](char c) {
    return (c >= '+' && c <= ':') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_';
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
  return quoted + "'";
}

Unavailable lacking(const char* system, const char* library, const char* option) {
  return Unavailable(fmt::format("{} needs {}, which this build lacks", system, library),
                     fmt::format("Use a build made with -D{}=enabled", option));
}

std::optional<File> colord_profile(const std::string& output) {
  std::unique_ptr<ProfileStore> colord;
  try {
    colord = open_colord();
  } catch (const Unavailable&) {
    return std::nullopt;
  }
  for (const Monitor& monitor : colord->monitors()) {
    if (monitor.name != output) continue;
    if (const fs::path path = colord->profile_of(monitor, false); !path.empty()) return read_file(path);
  }
  return std::nullopt;
}

std::string advice_for(const std::string& output, const fs::path& profile) {
  const std::string path = path_or_placeholder(profile);
  const std::string name = output.empty() ? "NAME" : output;
  const std::string install = "gammalut install " + shell_word(path);
  std::string steps;
  if (desktop_is("kde")) {
    steps = fmt::format(
        "run `kscreen-doctor {} {}` (`kscreen-doctor -o` lists the outputs), or before Plasma 6 `{}`",
        shell_word(fmt::format("output.{}.iccprofile.{}", name, path)),
        shell_word(fmt::format("output.{}.colorProfileSource.ICC", name)), install);
  } else if (desktop_is("weston")) {
    steps = fmt::format("put `icc_profile={}` in the [output] section of weston.ini that has `name={}`", path,
                        name);
  } else {
    steps = fmt::format(
        "run `{}` if the desktop uses colord, or else choose it in the desktop's colour settings", install);
  }
  return (profile.empty() ? "Write a profile with `gammalut convert INPUT -o FILE.icc`, then "
                          : "To use the profile, ") +
         steps;
}

std::unique_ptr<System> open_system(const LoaderOptions& options) {
  if (!options.server.empty() && options.backend != Backend::kAuto && options.backend != Backend::kX11)
    throw Error(options.server + " is an X display, which only the x11 backend drives",
                "Leave out " + option("backend"));
  if (options.backend == Backend::kWindows)
    throw Error("the windows backend runs only on Windows",
                "Leave out " + option("backend") + ", or use gammalut.exe");
  if (options.backend == Backend::kX11 || !options.server.empty()) return open_x11(options.server);
  if (options.backend == Backend::kGnome) return open_mutter();
  if (options.backend == Backend::kWayland) return open_wayland();
  return in_wayland_session() ? open_in_wayland_session(options.profile) : open_elsewhere();
}

std::unique_ptr<ProfileStore> open_store(const File& profile) {
  std::string problem = "colord knows no monitor, so this desktop does not load profiles from it";
  try {
    if (auto colord = open_colord(); !colord->monitors().empty()) return colord;
  } catch (const Unavailable& refusal) {
    problem = refusal.problem();
  }
  std::error_code ignored;
  const fs::path path = from_utf8(profile.name);
  throw Error(problem, advice_for_install(fs::is_regular_file(path, ignored) ? path : fs::path()));
}

}  // namespace color::detail
