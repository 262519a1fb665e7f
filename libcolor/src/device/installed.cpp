#include "device/installed.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/bytes.hpp"
#include "base/errors.hpp"
#include "base/file.hpp"
#include "curve/compare.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color {
namespace detail {
namespace {

namespace fs = std::filesystem;

std::vector<CalibrationTag> tags_of(const File& profile) {
  return naming(profile.name, [&] { return calibration_tags(finder_of(TagDirectory(profile.bytes))); });
}

// NAME.icc, or NAME-2.icc and so on where that is another profile.
fs::path place_in(const fs::path& folder, const File& profile) {
  const fs::path given = from_utf8(printable(profile.name)).filename();
  std::string stem = to_utf8(given.stem());
  if (stem.empty() || stem.starts_with('.')) stem.insert(0, "profile");
  // Mutter ignores files with these prefixes at the next login.
  if (stem.starts_with("edid-") || stem.starts_with("device-")) stem.insert(0, "profile-");
  const std::string extension = given.extension() == ".icm" ? ".icm" : ".icc";
  for (int number = 1;; ++number) {
    fs::path path =
        folder / from_utf8(number == 1 ? stem + extension : fmt::format("{}-{}{}", stem, number, extension));
    std::error_code ignored;
    if (!fs::exists(fs::symlink_status(path, ignored))) return path;
    if (fs::file_size(path, ignored) == profile.bytes.size() && read_file(path).bytes == profile.bytes)
      return path;
  }
}

// Reads wtpt, and in version 4 undoes chad, by hand because the core has no lcms2.
bool states_d65(const File& profile) {
  const TagDirectory tags(profile.bytes);
  const auto numbers = [](std::string_view tag, std::size_t at) {
    return Xyz{fixed_point(tag, at), fixed_point(tag, at + 4), fixed_point(tag, at + 8)};
  };
  const auto white = tags.find("wtpt");
  const auto chad = profile.bytes[8] >= 4 ? tags.find("chad") : std::nullopt;
  if (!white) return true;
  const Chromaticity stated = chromaticity(
      chad ? multiply(invert({numbers(*chad, 8), numbers(*chad, 20), numbers(*chad, 32)}), numbers(*white, 8))
           : numbers(*white, 8));
  return xy_distance(stated, kD65) < 0.002;
}

// Warns of whatever may keep an installed profile from taking effect.
void warn_of_obstacles(ProfileStore& store, const Monitor& monitor, const File& profile, bool hdr,
                       FindingSink findings) {
  using Mode = Monitor::Mode;
  const auto tag = ramp_tag_of(profile);
  const bool has_ramp = tag && !is_identity(*tag->ramp);
  const bool has_mhc2 = TagDirectory(profile.bytes).has("MHC2") && store.takes_mhc2();
  if (store.is_mirrored(monitor))
    findings.warn(Code::kInstall,
                  "Two monitors show this picture, and Windows may give the profile to either.",
                  "Extend the desktop while you install it.");
  if (has_mhc2 && monitor.mode == Mode::kManaged && !states_d65(profile))
    findings.warn(Code::kInstall,
                  "The profile's white is not D65, and automatic colour management is reported to undo that.",
                  "Measure white, or turn that mode off.");
  if (!tag && !has_mhc2)
    findings.warn(Code::kInstall,
                  "The profile has no calibration: it describes the monitor to programs, and loads no ramp.");
  if (has_mhc2 && store.applies_mhc2(monitor) == false)
    findings.warn(Code::kInstall,
                  "Windows says that this adapter cannot apply an MHC2 tag; install an icc profile instead.");
  if (has_mhc2 && has_ramp && has_mhc2_tables(profile))
    findings.warn(Code::kInstall,
                  fmt::format("The desktop may apply both its {} and its MHC2 tables, or the latter alone.",
                              tag->name));
  if (has_ramp && !hdr && !store.load_at_login()) {
    findings.warn(
        Code::kInstall,
        "Windows will not load its ramp at login until \"Use Windows display calibration\" is on. Run this "
        "once as an administrator, or run `gammalut load --installed` at each login.");
  }
  if (!hdr && (monitor.mode == Mode::kHdr || monitor.mode == Mode::kHdrOrManaged)) {
    findings.warn(Code::kInstall, "It is the profile for SDR, and does nothing while HDR is on.",
                  "One made for HDR needs " + option("hdr") + ".");
  }
  if (has_ramp && (monitor.mode == Mode::kManaged || monitor.mode == Mode::kHdrOrManaged)) {
    findings.warn(Code::kInstall,
                  fmt::format("With automatic colour management on, Windows may ignore the {}; an mhc2 "
                              "profile is made for that mode.",
                              tag->name));
  }
}

}  // namespace

void require_installable(const File& profile, bool windows, bool takes_mhc2, bool hdr) {
  const auto refuse = [&](std::string problem, std::string remedy) {
    throw Error(std::move(problem), std::move(remedy), {}, profile.name);
  };
  const auto tag = ramp_tag_of(profile);
  if (profile.bytes.substr(12, 8) != "mntrRGB ")
    refuse("not the profile of an RGB display", "Make one with `gammalut calibrate INPUT -o FILE.icc`");
  if (hdr && !takes_mhc2)
    refuse("only Windows and KDE Plasma 6.7 have a profile for HDR",
           "Use it there, or for SDR leave out " + option("hdr"));
  const Mismatch mismatch = compare(signal_of_profile(profile.bytes), {.tone = hdr ? Tone::pq() : Tone{}});
  if (mismatch.curve && hdr)
    refuse("its tables are for SDR, and would be wrong in HDR mode", "Leave out " + option("hdr"));
  if (mismatch.curve)
    refuse("its tables are for HDR mode, and would be wrong in SDR",
           "Install it on Windows or KDE Plasma 6.7, with " + option("hdr"));
  if (hdr && !TagDirectory(profile.bytes).has("MHC2"))
    refuse("in HDR only an MHC2 tag is applied, and the profile has none",
           "Write it with " + option("format", "mhc2"));
  if (!takes_mhc2 && mhc2_header_of(profile.bytes).value_or(Mhc2Header{}).matrix) {
    refuse("its colours rest on an MHC2 matrix, which only Windows and KDE Plasma 6.6 apply",
           "Calibrate again with " + option("gamut", "native") + ", to an .icc");
  }
  if (!windows && (tag ? tag->name != "vcgt" : !takes_mhc2 && has_mhc2_tables(profile))) {
    refuse(fmt::format("its calibration is in an {} tag, which only Windows loads", tag ? tag->name : "MHC2"),
           "Move it to a vcgt with `gammalut convert INPUT -o FILE.icc`, and install that");
  }
}

std::optional<CalibrationTag> ramp_tag_of(const File& profile) {
  std::vector<CalibrationTag> tags = tags_of(profile);
  if (tags.empty() || tags[0].name == "MHC2") return std::nullopt;
  if (!tags[0].ramp)
    throw Error(tags[0].problem, "Export the profile again", "tag " + tags[0].name, profile.name);
  return std::move(tags[0]);
}

bool has_mhc2_tables(const File& profile) {
  return std::ranges::any_of(tags_of(profile), [](const CalibrationTag& tag) {
    return tag.name == "MHC2" && tag.ramp && !is_identity(*tag.ramp);
  });
}

bool acts_through_mhc2(const File& profile) {
  return has_mhc2_tables(profile) || mhc2_header_of(profile.bytes).value_or(Mhc2Header{}).matrix;
}

InstalledCalibration installed_calibration(System& system, const Monitor& monitor, FindingSink findings) {
  // In these modes Windows answers "no profile", whatever is installed.
  if (monitor.mode != Monitor::Mode::kSdr)
    return {
        .origin =
            "the identity, since under HDR and automatic colour management the desktop applies the profile"};
  const std::optional<File> profile = system.installed_profile(monitor);
  if (!profile) return {.origin = "the identity, since no profile is installed"};
  if (const auto tag = ramp_tag_of(*profile)) {
    for (const Finding& finding : tag->findings) findings.add(finding);
    return {*tag->ramp, true, fmt::format("the {} of its installed profile, {}", tag->name, profile->name),
            signal_of_profile(profile->bytes)};
  }
  const bool applied = system.traits().backend == Backend::kWindows && has_mhc2_tables(*profile);
  return {.origin = fmt::format(
              fmt::runtime(applied ? "the identity, since Windows itself applies the MHC2 tables of {}"
                                   : "the identity, since its installed profile, {}, has no vcgt"),
              profile->name)};
}

InstalledCalibration calibration_for_game(const std::string& monitor, FindingSink findings) {
  Loader loader;
  const std::vector<Monitor> monitors = loader.monitors();
  Monitor chosen;
  try {
    chosen = choose_monitor(monitors, monitor);
  } catch (const Error& error) {
    std::string names;
    for (const Monitor& each : monitors) names += each.name + ", ";
    throw NoSuchMonitor(error.problem(), "Give " + names + "or no name for the primary monitor");
  }
  InstalledCalibration installed = loader.installed(chosen, findings);
  if (!installed.found)
    findings.warn(Code::kMonitor, fmt::format("The calibration of {} is {}.", chosen.name, installed.origin));
  return installed;
}

Installation install_profile(ProfileStore& store, const File& profile, const InstallOptions& options,
                             FindingSink findings) {
  const bool is_mhc2 = options.hdr || std::ranges::count(tags_of(profile), "MHC2", &CalibrationTag::name) > 0;
  require_installable(profile, store.is_windows(), is_mhc2 && store.takes_mhc2(), options.hdr);
  Installation done{.monitor = choose_monitor(store.monitors(), options.monitor, findings),
                    .path = place_in(store.folder(), profile)};
  const bool is_new = !fs::exists(done.path);
  if (is_new) store.copy_in(done.path, profile.bytes);
  try {
    done.undo = store.assign(done.monitor, done.path, options.hdr);
    // The store may know the same profile under another name.
    const fs::path taken = store.profile_of(done.monitor, options.hdr);
    const bool hidden = taken.empty() && done.monitor.mode != Monitor::Mode::kSdr;
    if (!hidden && (taken.empty() || read_file(taken).bytes != profile.bytes)) {
      throw Error("the system accepted the profile, but does not give it as the monitor's",
                  "Turn colour management on for the monitor in the desktop's colour settings",
                  done.monitor.name);
    }
  } catch (const Error&) {
    std::error_code ignored;
    if (is_new) fs::remove(done.path, ignored);
    throw;
  }
  warn_of_obstacles(store, done.monitor, profile, options.hdr, findings);
  return done;
}

}  // namespace detail

Installation install_profile(const File& profile, const InstallOptions& options, FindingSink findings) {
  if (!detail::is_profile(profile.bytes))
    throw Error("not a profile", "Make one with `gammalut convert INPUT -o FILE.icc`, and install that", {},
                profile.name);
  const auto store = detail::open_store(profile, options);
  Installation done = detail::install_profile(*store, profile, options, findings);
  if (!store->is_windows() || done.monitor.mode != Monitor::Mode::kSdr) return done;
  // A Linux desktop loads the ramp at once, and Windows at the next login.
  try {
    Loader loader;
    loader.load(done.monitor, loader.installed(done.monitor).ramp, OnLimit::kRefuse, findings);
  } catch (const Error& error) {
    findings.warn(detail::Code::kInstall, fmt::format("Its ramp is not loaded yet: {}", error.what()));
  }
  return done;
}

}  // namespace color
