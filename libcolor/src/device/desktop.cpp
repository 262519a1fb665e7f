// Telling which Linux desktop this is, and what to do on one that takes no ramp from programs.
#include "device/desktop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "device/installed.hpp"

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

std::string replace_each(std::string text, char letter, std::string_view with) {
  for (std::size_t at = 0; (at = text.find(letter, at)) != kNowhere; at += with.size())
    text.replace(at, 1, with);
  return text;
}

// From 0.55 Hyprland's configuration is Lua, and hyprland.conf is read only where there is no hyprland.lua.
std::string advice_for_hyprland(const std::string& load) {
  const fs::path own = variable("XDG_CONFIG_HOME");
  const fs::path folder = (own.is_absolute() ? own : fs::path(variable("HOME")) / ".config") / "hypr";
  if (std::error_code ignored; !fs::exists(folder / "hyprland.lua", ignored))
    return fmt::format("Add `exec-once = {}` to {}", replace_each(load, '#', "##"),
                       to_utf8(folder / "hyprland.conf"));
  return fmt::format(R"(Add `hl.on("hyprland.start", function() hl.exec_cmd("{}") end)` to {})",
                     replace_each(replace_each(load, '\\', R"(\\)"), '"', R"(\")"),
                     to_utf8(folder / "hyprland.lua"));
}

// For a desktop that registers no monitor with colord.
std::string advice_for_install(const fs::path& profile, const std::string& monitor) {
  const std::string load = "gammalut load " + shell_word(path_or_placeholder(profile)) +
                           (monitor.empty() ? "" : " --display " + shell_word(monitor));
  if (desktop_is("hyprland") || !variable("HYPRLAND_INSTANCE_SIGNATURE").empty())
    return advice_for_hyprland(load);
  // Before 1.8, sway sets no XDG_CURRENT_DESKTOP.
  if (desktop_is("sway") || !variable("SWAYSOCK").empty())
    return fmt::format("Add `exec {}` to ~/.config/sway/config", load);
  if (!in_wayland_session()) return fmt::format("Add `{}` to ~/.xprofile, or run colord and xiccd", load);
  try {
    open_wayland();
  } catch (const Unavailable& refusal) {
    if (refusal.is_weston || desktop_is("kde") || desktop_is("weston") || desktop_is("cosmic") ||
        desktop_is("gamescope"))
      return advice_for(monitor.empty() ? refusal.output : monitor, profile, refusal.is_weston);
  }
  return fmt::format("Have the compositor run `{}` at login, or choose the profile in its colour settings",
                     load);
}

std::unique_ptr<System> open_in_wayland_session(const LoaderOptions& options) {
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
  throw Unavailable(refusal->problem(),
                    advice_for(options.monitor.empty() ? refusal->output : options.monitor, options.profile,
                               refusal->is_weston));
}

std::unique_ptr<System> open_elsewhere() {
  try {
    return open_x11({});
  } catch (const Unavailable&) {
    if (desktop_is("gnome")) return open_mutter();
    if (!variable("DISPLAY").empty()) throw;
  }
  try {
    return open_drm();
  } catch (const Unavailable& refusal) {
    throw Unavailable(
        "there is no desktop, since DISPLAY is not set, and " + refusal.problem(),
        refusal.remedy() + ". Or run this in a desktop session, or write a file with `gammalut convert`");
  }
}

}  // namespace

fs::path UserFolderStore::folder() {
  const fs::path data = variable("XDG_DATA_HOME");
  if (data.is_absolute()) return data / "icc";
  if (variable("HOME").empty()) throw Error("HOME is not set", "Run this as the desktop's user");
  return fs::absolute(variable("HOME")) / ".local/share/icc";
}

void UserFolderStore::copy_in(const fs::path& path, std::string_view bytes) {
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  write_file(path, bytes);
}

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

std::string advice_for(const std::string& output, const fs::path& profile, bool is_weston) {
  if (desktop_is("gamescope"))
    return "Gamescope reads no profile, but takes a 3D .cube as a look: write one with `gammalut convert "
           "INPUT --format cube3d`";
  if (desktop_is("cosmic"))
    return "COSMIC reads no profile either, so only a program that applies a LUT itself can be calibrated "
           "there";
  const std::string path = path_or_placeholder(profile);
  const std::string name = output.empty() ? "NAME" : output;
  const std::string install =
      "gammalut install " + shell_word(path) + (output.empty() ? "" : " --display " + shell_word(output));
  std::string steps;
  if (desktop_is("kde")) {
    steps =
        fmt::format("run `{}`. By hand that is `kscreen-doctor {} {}`, on Plasma 6.0 without the last word",
                    install, shell_word(fmt::format("output.{}.iccprofile.{}", name, path)),
                    shell_word(fmt::format("output.{}.colorProfileSource.ICC", name)));
  } else if (is_weston || desktop_is("weston")) {
    steps = fmt::format(
        "put `icc_profile={}` in the [output] section of weston.ini that has `name={}`, put "
        "`color-management=true` under [core], and use the GL renderer",
        path, name);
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
  if (options.backend == Backend::kDrm) return open_drm();
  if (options.backend == Backend::kWayland) return open_wayland();
  return in_wayland_session() ? open_in_wayland_session(options) : open_elsewhere();
}

std::unique_ptr<ProfileStore> open_store(const File& profile, const InstallOptions& options) {
  // Plasma 6 does not use colord, though it may run.
  if (desktop_is("kde") && in_wayland_session() && variable("KDE_SESSION_VERSION") != "5")
    return open_kscreen();
  // Checked first, so that the advice below never suggests installing an unsuitable profile.
  require_installable(profile, false, false, options.hdr);
  std::string problem = "colord knows no monitor, so this desktop does not load profiles from it";
  try {
    if (auto colord = open_colord(); !colord->monitors().empty()) return colord;
  } catch (const Unavailable& refusal) {
    problem = refusal.problem();
  }
  std::error_code ignored;
  const fs::path path = from_utf8(profile.name);
  throw Error(problem,
              advice_for_install(fs::is_regular_file(path, ignored) ? path : fs::path(), options.monitor));
}

}  // namespace color::detail
