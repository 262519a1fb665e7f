// The C interface: the same steps as every other front end, with errors as codes.
#include "color/color.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <map>
#include <mutex>
#include <new>
#include <thread>

#include "base/file.hpp"
#include "base/text.hpp"
#include "color/run.hpp"
#include "device/installed.hpp"
#include "input/input.hpp"
#include "output/rules.hpp"
#include "pipeline/prepared.hpp"

struct color_calibration {  // NOLINT(readability-identifier-naming)
  explicit color_calibration(color::Calibration made)
      : value(std::make_shared<color::Calibration>(std::move(made))) {}
  // Shared with a table's warnings that are still to be worked out.
  std::shared_ptr<const color::Calibration> value;
};

namespace color::detail {
namespace {

// Fixed-size, so that reporting out-of-memory allocates nothing, and a thread's exit frees nothing.
using Message = std::array<char, 2048>;
thread_local Message last_error;
thread_local Message last_warnings;

void keep(Message& message, std::string_view text) {
  message[first_bytes(text, message.size() - 1).copy(message.data(), message.size())] = '\0';
}

void keep_warnings(const Warnings& warnings) {
  std::string lines;
  for (const std::string& warning : warnings) lines += warning + "\n";
  keep(last_warnings, lines);
}

// What a slider's next move can use of the thread's last table for a monitor.
struct LastTable {
  // A game's output reports the same control points on every move.
  std::vector<float> positions;
  std::optional<Grid> grid;
  // Judging how a table is drawn costs several times more than making it, so that waits for color_warnings().
  std::function<Warnings()> judge;
};
thread_local bool is_judgement_due = false;

// Not thread_local, since MinGW may free a thread's storage before it runs the destructors.
LastTable& last_table() {
  static std::mutex mutex;
  static auto* const all = new std::map<std::thread::id, LastTable>;
  const std::lock_guard lock(mutex);
  return (*all)[std::this_thread::get_id()];
}

Grid grid_at(std::span<const float> positions) {
  LastTable& last = last_table();
  if (!last.grid || positions.size() != last.positions.size() ||
      std::memcmp(positions.data(), last.positions.data(), positions.size_bytes()) != 0) {
    last.grid.reset();
    last.positions.assign(positions.begin(), positions.end());
    last.grid.emplace(last.positions);
  }
  return last.grid.value();
}

constexpr const char* kOptionsLacking = "on_limit|source|input_caps";

// DXGI_GAMMA_CONTROL_CAPABILITIES.
struct DxgiCapabilities {
  std::int32_t scale_and_offset;
  float max;
  float min;
  std::uint32_t count;
  std::array<float, kDxgiPoints> positions;
};

// `blame` is the status to return if an Error is thrown. Each call updates it as it proceeds.
struct Call {
  color_status blame = COLOR_BAD_ARGUMENT;
  Warnings warnings;
};

color_status guarded(bool has_pointers, const auto& work) noexcept {
  const auto fail = [](color_status status, const char* message) {
    keep(last_error, message);
    return status;
  };
  last_error[0] = last_warnings[0] = '\0';
  is_judgement_due = false;
  if (!has_pointers) return fail(COLOR_BAD_ARGUMENT, "a pointer is null. See color.h for those that may be.");
  const WithoutOptions lacking(kOptionsLacking);
  Call call;
  try {
    work(call);
    keep_warnings(call.warnings);
    return COLOR_OK;
  } catch (const Error& error) {
    return fail(call.blame, error.what());
  } catch (const std::bad_alloc&) {
    return fail(COLOR_OUT_OF_MEMORY, "out of memory.");
  } catch (const std::exception& error) {
    return fail(COLOR_INTERNAL_ERROR, error.what());
  }
}

color_calibration* read_for_c(const File& file, Call& call) {
  Calibration calibration = read_in_core(file, {}, &call.warnings);
  tell_of_mhc2_tables(calibration, Severity::kWarning, &call.warnings);
  return new color_calibration(std::move(calibration));
}

void require_size_of_adjustments(std::size_t size) {
  if (size == sizeof(color_adjustments)) return;
  throw Error(fmt::format("the adjustments have {} bytes, not {}", size, sizeof(color_adjustments)),
              "Declare the struct as color.h does, and start from color_no_adjustments()");
}

// A monitor's gamma table, which is for SDR alone, or samples of any signal.
Prepared prepared_for_c(const color_calibration& calibration, const Format& rules, Destination destination,
                        Call& call) {
  const bool is_monitor = destination.kind == Destination::Kind::kMonitor;
  destination.signal.tone = is_monitor ? Tone{} : signal_of(*calibration.value).tone;
  call.blame = COLOR_REFUSED;
  Prepared prepared =
      prepare_on({.rules = rules, .draws = false}, *calibration.value, destination, &call.warnings);
  if (is_monitor && !prepared.is_refused()) {
    last_table().judge = [&rules, whole = calibration.value, destination = std::move(destination)] {
      Warnings warnings;
      prepare_on({rules}, *whole, destination, &warnings);
      return warnings;
    };
    is_judgement_due = true;
  }
  return prepared;
}

}  // namespace
}  // namespace color::detail

using namespace color;
using namespace color::detail;

const char* color_version() { return COLOR_VERSION; }
const char* color_error_message() { return last_error.data(); }

const char* color_warnings() {
  try {
    const WithoutOptions lacking(kOptionsLacking);
    if (std::exchange(is_judgement_due, false)) keep_warnings(last_table().judge());
  } catch (const std::exception&) {
    keep(last_warnings, "The table could not be judged, for lack of memory.\n");
  }
  return last_warnings.data();
}

color_status color_read_file(const char* path, color_calibration** calibration) {
  return guarded(path != nullptr && calibration != nullptr, [&](Call& call) {
    call.blame = COLOR_BAD_INPUT;
    // To the command, "-" is standard input.
    const File file = read_file(from_utf8(std::string_view(path) == "-" ? "./-" : path));
    *calibration = read_for_c(file, call);
  });
}

color_status color_read_bytes(const void* bytes, size_t size, color_calibration** calibration) {
  return guarded(bytes != nullptr && calibration != nullptr, [&](Call& call) {
    call.blame = COLOR_BAD_INPUT;
    require_within(size, kMaxFileBytes, "bytes");
    const File file{.bytes = {static_cast<const char*>(bytes), size}};
    *calibration = read_for_c(file, call);
  });
}

color_status color_read_installed(const char* monitor, color_calibration** calibration) {
  return guarded(calibration != nullptr, [&](Call& call) {
    call.blame = COLOR_BAD_INPUT;
    try {
      const InstalledCalibration found =
          calibration_for_game(monitor != nullptr ? monitor : "", &call.warnings);
      *calibration = new color_calibration({.ramp = found.ramp, .signal = found.signal});
    } catch (const NoSuchMonitor&) {
      call.blame = COLOR_BAD_ARGUMENT;
      throw;
    }
  });
}

color_status color_no_adjustments(color_adjustments* adjustments, size_t size) {
  return guarded(adjustments != nullptr, [&](Call& /*call*/) {
    require_size_of_adjustments(size);
    *adjustments = COLOR_NO_ADJUSTMENTS;
  });
}

color_status color_adjust(const color_calibration* base, const color_adjustments* adjustments,
                          color_calibration** adjusted) {
  return guarded(adjustments != nullptr && adjusted != nullptr, [&](Call& call) {
    const color_adjustments& given = *adjustments;
    require_size_of_adjustments(given.size);
    *adjusted = new color_calibration{color::adjusted(base != nullptr ? *base->value : Calibration{},
                                                      {.invert = given.invert != 0,
                                                       .gamma = given.gamma,
                                                       .contrast = given.contrast,
                                                       .brightness = given.brightness,
                                                       .gain = {given.gain[0], given.gain[1], given.gain[2]},
                                                       .temperature = given.temperature,
                                                       .video_levels = given.video_levels != 0},
                                                      &call.warnings)};
  });
}

void color_free(color_calibration* calibration) { delete calibration; }

int color_is_for_hdr(const color_calibration* calibration) {
  return calibration != nullptr && signal_of(*calibration->value).is_pq() ? 1 : 0;
}

color_status color_fill_dxgi(const color_calibration* calibration,
                             const DXGI_GAMMA_CONTROL_CAPABILITIES* capabilities,
                             DXGI_GAMMA_CONTROL* control) {
  return guarded(calibration != nullptr && capabilities != nullptr && control != nullptr, [&](Call& call) {
    DxgiCapabilities reported;
    std::memcpy(&reported, capabilities, sizeof reported);
    require_dxgi_points(reported.count);
    const Capabilities output{.grid = grid_at(std::span(reported.positions).first(reported.count)),
                              .min = reported.min,
                              .max = reported.max,
                              .scale_and_offset = reported.scale_and_offset != 0};
    if (!(output.min < output.max))
      throw Error("the capabilities have no range", "Pass those that the output reported");
    const DxgiControl filled = to_dxgi_control(
        prepared_for_c(
            *calibration, kDxgi,
            {.output = {.format = "dxgi", .capabilities = output}, .kind = Destination::Kind::kMonitor}, call)
            .table());
    std::memcpy(control, filled.data(), sizeof filled);
  });
}

color_status color_fill_gdi(const color_calibration* calibration, uint16_t* ramp) {
  return guarded(calibration != nullptr && ramp != nullptr, [&](Call& call) {
    const Prepared prepared = prepared_for_c(
        *calibration, kGdi, {.output = {.format = "gdi"}, .kind = Destination::Kind::kMonitor}, call);
    for (const auto& words : to_words(prepared.table())) ramp = std::copy(words.begin(), words.end(), ramp);
  });
}

color_status color_fill_floats(const color_calibration* calibration, const float* positions, size_t count,
                               float* rgb) {
  return guarded(calibration != nullptr && rgb != nullptr, [&](Call& call) {
    require_within(count, kMaxEntries, "positions");
    constexpr float kAny = std::numeric_limits<float>::max();
    const Capabilities output{
        .grid = positions != nullptr ? Grid({positions, positions + count}) : Grid::even(count),
        .min = -kAny,
        .max = kAny};
    const Prepared prepared = prepared_for_c(
        *calibration, kJson,
        {.output = {.format = "json", .capabilities = output}, .kind = Destination::Kind::kSamples}, call);
    const Table& table = prepared.table();
    for (std::size_t i = 0; i < 3 * count; ++i) rgb[i] = table.heights[i % 3][i / 3];
  });
}
