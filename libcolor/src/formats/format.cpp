#include "formats/format.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "signal/signal.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {

namespace {

// The kind of spreadsheet that is not text, or nothing. Zip archives list their members' names in the clear.
std::string_view workbook_in(std::string_view bytes) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0\xA1\xB1"))
    return "an Excel workbook (.xls) or another Office document";
  if (bytes.starts_with("MATLAB ") && bytes.substr(0, 24).find("MAT-file") != kNowhere)
    return "a MATLAB file (.mat)";
  if (!bytes.starts_with("PK\x03\x04")) return {};
  if (bytes.find("xl/workbook") != std::string_view::npos) return "an Excel workbook (.xlsx)";
  if (bytes.find("opendocument.spreadsheet") != std::string_view::npos)
    return "an OpenDocument spreadsheet (.ods)";
  return {};
}

constexpr std::string_view kSignalLabel = "Signal: ";

// Parses the signal in provenance()'s text. The signal precedes the input's name, so no name can imitate it.
Signal signal_in_comment(std::string_view text) {
  constexpr std::size_t kLongest = 64;
  const std::size_t end = text.find(kMadeBy);
  if (end == kNowhere) return {};
  const std::string_view lead = text.substr(end - std::min(end, kLongest), std::min(end, kLongest));
  const std::size_t start = lead.rfind(kSignalLabel);
  if (start == kNowhere || !lead.ends_with(". ")) return {};
  return parse_signal(lead.substr(0, lead.size() - 2).substr(start + kSignalLabel.size()));
}

}  // namespace

Document::Document(const File& file) : bytes(file.bytes), stem(lower(bare_name(file.name))) {
  require_within(bytes.size(), kMaxFileBytes, "bytes (64 MiB) in a file");
  if (const std::size_t dot = stem.rfind('.'); dot != std::string::npos) {
    extension = stem.substr(dot + 1);
    stem.resize(dot);
  }
  // Any bytes are a valid GDI ramp, even those that would pass for text or for blanks.
  if (extension == "gdi" && bytes.size() == sizeof(GdiRamp)) return;
  if (const std::string_view workbook = workbook_in(bytes); !workbook.empty())
    throw Error(fmt::format("this is {}, which we do not read", workbook), "Save the sheet as CSV");
  std::optional<std::string> decoded = is_profile(bytes) ? std::nullopt : plain_text(bytes);
  if (bytes.empty() || (decoded && trim(*decoded).empty())) throw Error("the file is empty", kExportAgain);
  if (decoded) text = std::move(*decoded);
}

const Format* recognise(std::span<const Format* const> formats, const Document& document) {
  const auto found = std::ranges::find_if(formats, [&](const Format* format) {
    return format->recognise != nullptr && format->recognise(document);
  });
  return found == formats.end() ? nullptr : *found;
}

Calibration read_as(const Format& format, const Document& document, const ReadOptions& options,
                    FindingSink findings) {
  Calibration calibration = format.read_whole != nullptr
                                ? format.read_whole(document)
                                : Calibration{format.read(document, options, findings)};
  calibration.format = format.name;
  const Ramp& ramp = calibration.ramp;
  // A truncated number still parses. In every format that can end in a number, that is blue's last value.
  if (const Curve& blue = ramp[2];
      !document.text.empty() &&
      std::string_view("0123456789.").find(document.text.back()) != std::string_view::npos) {
    const double before = std::max({blue(0.9), blue(0.97), blue(0.995)});
    if (before > blue(0) + 0.1 && blue(1) < before - 0.02) {
      throw Error(
          fmt::format(
              "the file seems cut off in its last number, where the curve falls from {:.3g} to {:.3g}",
              before, blue(1)),
          "Export it again, or end the line if that is meant", "the last line");
    }
  }
  double brightest = 0;
  for (const Curve& curve : ramp) brightest = std::max({brightest, curve(0), curve(0.5), curve(1)});
  if (brightest < 0.1) {
    findings.warn(Code::kInput,
                  fmt::format("The ramp reaches only {:.2g} of full scale, so the screen would be nearly "
                              "black; its values may be on another scale.",
                              brightest));
  }
  if (is_profile(document.bytes)) {
    read_profile_marks(document.bytes, options.source, calibration);
  } else if (&format == &kJson) {
    calibration.signal = read_json_signal(document.text);
  } else if (format.shape.records_signal) {
    calibration.signal = signal_in_comment(document.text.empty() ? document.bytes : document.text);
  }
  if (&format == &kCal) read_cal_marks(document.text, calibration);
  if (has_video_levels(ramp)) calibration.signal.video_levels = true;
  return calibration;
}

std::string provenance(const Calibration& calibration) {
  const std::string signal = describe_curve(signal_of(calibration));
  std::string text =
      signal.empty() ? std::string(kMadeBy) : fmt::format("{}{}. {}", kSignalLabel, signal, kMadeBy);
  if (!calibration.source.empty()) text += " from " + calibration.source;
  if (!calibration.settings.empty()) text += "; " + calibration.settings;
  return printable(first_bytes(text, 600));
}

std::string provenance_comment(const Calibration& calibration) {
  const std::string note = provenance(calibration);
  std::string out;
  for (std::size_t at = 0; at < note.size();) {
    std::size_t end = std::min(at + 160, note.size());
    while (end < note.size() && (note[end] & 0xC0) == 0x80) ++end;  // the rest of a character
    out += "# " + note.substr(at, end - at) + "\n";
    at = end;
  }
  return out;
}

}  // namespace color::detail
