// One libFuzzer program, with a target for each parser. FUZZ_TARGET names it, as do the seeds' folders.
// Refusing with color::Error is right; any other exception, a crash or a table that is not finite is a
// finding.
#include <cmath>
#include <cstdlib>
#include <map>

#include "color/color.hpp"
#include "formats/capabilities.hpp"
#include "formats/format.hpp"
#include "readings/correction.hpp"
#include "readings/sources.hpp"
#include "support/edid.hpp"
#include "tags/calibration.hpp"

namespace {

using namespace color::detail;

void use(const color::Ramp& ramp) {
  const color::Table table =
      color::make_table(ramp, {.grid = color::Grid({-1, 0, 0.001F, 0.3F, 0.7F, 1, 2})});
  for (const auto& heights : table.heights) {
    for (const float height : heights) {
      if (!(height >= 0 && height <= 1)) std::abort();
    }
  }
}

// Each step is tried even where the one before it refuses the file.
template <class... Steps>
void attempt(const Steps&... steps) {
  const auto one = [](const auto& step) {
    try {
      step();
    } catch (const color::Error&) {
      return;
    }
  };
  (one(steps), ...);
}

void fuzz_profile(const color::File& file) {
  attempt([&] { color::inspect_profile(file); }, [&] { color::read_readings(file); },
          [&] { color::read_target(file); },
          [&] { color::encode(color::make_calibration(file), {.format = "mhc2", .points = 2}); },
          [&] { color::encode(color::make_calibration(file), {.format = "icc", .points = 2}); });
}

// The first line names the columns of the rest.
void fuzz_columns(const color::File& file) {
  const std::size_t end = std::min(file.bytes.find('\n'), file.bytes.size());
  color::read_readings(color::File{file.name, file.bytes.substr(end)},
                       {.columns = color::parse_columns(file.bytes.substr(0, end))});
}

void fuzz_fit(const color::File& file) {
  const color::Readings readings = color::read_readings(file);
  attempt([&] { color::verify(readings, {}); });
  const color::Fit fit = color::fit(readings);
  if (!std::isfinite(fit.error.max + fit.model.light({0.3, 0.5, 0.7})[1])) std::abort();
  use(color::calibrate(fit.model, {}));
}

void fuzz_edid(color::File file) {
  attempt([&] { color::read_edid(file); });
  // Right checksums let mutations reach the fields.
  for (std::size_t at = 0; file.bytes.starts_with('\0') && at + 128 <= file.bytes.size(); at += 128)
    file.bytes.replace(at, 128, test::with_checksum(file.bytes.substr(at, 128)));
  color::read_edid(file);
  const auto write = [](const color::Calibration& calibration) {
    use(calibration.ramp);
    color::encode(calibration, {.format = "mhc2", .points = 2});
  };
  attempt([&] { write(color::make_sdr_in_hdr({}, &file)); },
          [&] { write(color::make_calibration(file, {.target = {{color::Tone::pq()}}})); },
          [&] {
            write(color::make_calibration(file,
                                          {.target = {{color::Tone::srgb()}}, .gamut = color::Gamut::kSrgb}));
          });
}

std::function<void(const color::File&)> target_named(const std::string& name) {
  const auto tag = [](auto decode) {
    return [decode](const color::File& file) {
      use(decode(file.bytes).value_or(color::CalibrationTag{}).ramp.value_or(color::Ramp{}));
    };
  };
  const auto readings = [](const color::File& file) { color::read_readings(file); };
  const std::map<std::string, std::function<void(const color::File&)>> targets{
      {"profile", fuzz_profile},
      {"tag-vcgt", tag(decode_vcgt)},
      {"tag-ms00", tag(decode_ms00)},
      {"tag-mhc2", tag(decode_mhc2)},
      {"cgats", readings},
      {"chart", [](const color::File& file) { read_chart_file(file.bytes, {}, nullptr); }},
      {"target", [](const color::File& file) { color::read_target(file); }},
      {"ccmx", read_correction},
      {"cxf", readings},
      {"sheet", readings},
      {"columns", fuzz_columns},
      {"edid", fuzz_edid},
      {"fit", fuzz_fit},
      {"capabilities", [](const color::File& file) { color::make_table({}, parse_capabilities(file)); }},
      {"specification", color::read_specification},
      {"job", [](const color::File& file) { color::read_job(file, "/nonexistent"); }}};
  if (targets.contains(name)) return targets.at(name);
  return [&format = format_named(name)](const color::File& file) {
    const color::File named{"a." + std::string(format.extension), file.bytes};
    const Document document(named);
    if (format.recognise(document)) use(read_as(format, document, {}, nullptr).ramp);
  };
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("FUZZ_TARGET");
  static const auto target = target_named(name != nullptr ? name : "profile");
  attempt([&] { target({"input", std::string(data, data + size)}); });
  return 0;
}
