// A calibration's metadata in a profile: signal, format and matrix.
#include <algorithm>

#include "base/errors.hpp"
#include "signal/signal.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

// Searches the desc tag for UTF-16 text, which both its ICC v2 and v4 types can hold.
bool has_in_name(const TagDirectory& directory, std::string_view words) {
  std::string wide(2 * words.size() - 1, '\0');
  for (std::size_t i = 0; i < words.size(); ++i) wide[2 * i] = words[i];
  const auto name = directory.entry("desc");
  return name && name->bytes.value_or("").find(wide) != std::string_view::npos;
}

std::optional<std::string_view> text_of_tag(const TagDirectory& directory, std::string_view signature) {
  const auto tag = directory.find(signature);
  if (!tag || !tag->starts_with("text") || tag->size() <= 8) return std::nullopt;
  return tag->substr(8, tag->find('\0', 8) - 8);
}

Signal signal_in(const TagDirectory& directory) {
  if (const auto text = text_of_tag(directory, kSignalTag)) {
    try {
      return parse_signal(*text);
    } catch (const Error& error) {
      throw Error(error.problem(), kExportAgain, "tag " + std::string(kSignalTag));
    }
  }
  return has_in_name(directory, kHdrMark) || directory.has(kHdrAppTag) ? Signal{Tone::pq()} : Signal{};
}

}  // namespace

std::optional<std::string_view> text_in(std::string_view profile, std::string_view signature) {
  return text_of_tag(TagDirectory(profile), signature);
}

Signal signal_of_profile(std::string_view profile) { return signal_in(TagDirectory(profile)); }

bool holds_sdr_in_hdr(std::string_view profile) {
  const TagDirectory directory(profile);
  return directory.has(kSdrWhiteTag) || has_in_name(directory, "SDR in HDR, gamma");
}

void read_profile_marks(std::string_view profile, Source source, Calibration& calibration) {
  const TagDirectory directory(profile);
  Signal& signal = calibration.signal = signal_in(directory);
  const auto header = directory.has("MHC2") ? mhc2_header_of(profile) : std::nullopt;
  if (!header) return;
  if (header->matrix) calibration.matrix = {.rows = *header->matrix, .inherited = true};
  const auto tag = choose_calibration(finder_of(directory), source, {});
  if (!tag || tag->name != "MHC2") return;
  calibration.format = "mhc2";
  if ((!signal.tone || signal.is_pq()) && header->peak_luminance > std::max(header->least_luminance, 0.0))
    signal.white = header->peak_luminance;
  if (!(signal.black < signal.white)) signal.black = 0;
}

}  // namespace color::detail
