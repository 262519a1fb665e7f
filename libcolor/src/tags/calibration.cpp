// Choosing among a profile's calibration tags.
#include "tags/calibration.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "curve/compare.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

struct Decoder {
  Source source;
  std::string_view signature;
  std::optional<CalibrationTag> (*decode)(std::string_view);
};

constexpr std::array<Decoder, 3> kDecoders{{
    {Source::kVcgt, "vcgt", decode_vcgt},
    {Source::kMs00, "MS00", decode_ms00},
    {Source::kMhc2, "MHC2", decode_mhc2},
}};

std::optional<CalibrationTag> try_decode(const TagFinder& find, const Decoder& decoder) {
  std::optional<CalibrationTag> tag;
  try {
    if (const auto bytes = find(decoder.signature)) tag = decoder.decode(*bytes);
  } catch (const Error& error) {
    tag = CalibrationTag{.problem = error.problem()};
  }
  if (!tag) return tag;
  tag->name = decoder.signature;
  for (const Finding& finding : tag->findings) tag->notes.push_back(finding.message);
  return tag;
}

}  // namespace

TagFinder finder_of(const TagDirectory& directory) {
  return [&directory](std::string_view signature) { return directory.find(signature); };
}

std::vector<CalibrationTag> calibration_tags(const TagFinder& find) {
  std::vector<CalibrationTag> tags;
  for (const Decoder& decoder : kDecoders) {
    if (auto tag = try_decode(find, decoder)) tags.push_back(std::move(*tag));
  }
  return tags;
}

std::optional<CalibrationTag> choose_calibration(const TagFinder& find, Source source, FindingSink findings) {
  std::optional<CalibrationTag> chosen;
  for (const Decoder& decoder : kDecoders) {
    if (source != Source::kAuto && source != decoder.source) continue;
    auto tag = try_decode(find, decoder);
    if (!tag && source != Source::kAuto) {
      throw Error(fmt::format("the profile has no {} calibration", decoder.signature),
                  fmt::format("Leave out {}, or see what {} finds", option("source"), job(Job::kInspect)));
    }
    if (tag && !chosen) {
      if (!tag->ramp) {
        throw Error(
            tag->problem,
            "Export the profile again" + advice("source", ", or pick another tag with " + option("source")),
            "tag " + tag->name);
      }
      chosen = std::move(tag);
    } else if (tag && tag->ramp && is_identity(*chosen->ramp) && !is_identity(*tag->ramp)) {
      findings.warn(
          Code::kInput,
          fmt::format("The {} tag is the identity, but the {} tag is not.", chosen->name, tag->name),
          advice("source", option("source") + " picks it.",
                 "`gammalut convert --source` can make a table of it."));
    }
  }
  if (chosen) {
    for (const Finding& finding : chosen->findings) findings.add(finding);
  }
  return chosen;
}

Ramp read_calibration(const TagFinder& find, Source source, FindingSink findings) {
  if (const auto tag = choose_calibration(find, source, findings)) return *tag->ramp;
  findings.warn(Code::kInput,
                "The profile has no calibration (vcgt, MS00 or MHC2), so the ramp is the identity.",
                job(Job::kCalibrate) + " can make one from its description of the display.");
  return {};
}

}  // namespace color::detail
