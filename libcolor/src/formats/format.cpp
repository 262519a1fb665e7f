#include "formats/format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "curve/data.hpp"
#include "output/rules.hpp"
#include "tags/directory.hpp"

namespace color::detail {

Document::Document(const File& file) : bytes(file.bytes) {
  require_within(bytes.size(), kMaxFileBytes, "bytes (64 MiB) in a file");
  if (const std::size_t dot = file.name.rfind('.'); dot != std::string::npos)
    extension = lower(file.name.substr(dot + 1));
  std::optional<std::string> decoded = is_profile(bytes) ? std::nullopt : decode_text(bytes);
  if (bytes.empty() || (decoded && trim(*decoded).empty())) throw Error("the file is empty", kExportAgain);
  if (decoded) text = std::move(*decoded);
}

const Format* recognise(std::span<const Format* const> formats, const Document& document) {
  const auto found = std::ranges::find_if(formats, [&](const Format* format) {
    return format->recognise != nullptr && format->recognise(document);
  });
  return found == formats.end() ? nullptr : *found;
}

Ramp read_as(const Format& format, const Document& document, const ReadOptions& options, Warnings* warnings) {
  Ramp ramp = format.read(document, options, warnings);
  // What is left of a number is a number too. In each format that can end in one, it is blue's white.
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
    warn(warnings, fmt::format("The ramp reaches only {:.2g} of full scale, so the screen would be nearly "
                               "black; its values may be on another scale.",
                               brightest));
  }
  return ramp;
}

Channels read_rows(std::span<const Line> lines, std::size_t first, std::size_t count, std::size_t width) {
  if (lines.size() < first + count) {
    throw Error(fmt::format("the file is cut off after {} of its {} rows",
                            lines.size() - std::min(first, lines.size()), count),
                kExportAgain, at_line(lines.back().number));
  }
  Channels channels;
  for (const Line& line : lines.subspan(first, count)) {
    const auto words = split_words(line.text.substr(0, line.text.find('#')));
    if (words.size() != width) {
      throw Error(fmt::format("the row has {} values, not {}", words.size(), width), "Correct the row",
                  at_line(line.number));
    }
    for (std::size_t c = 0; c < 3; ++c) channels[c].push_back(number_at(words[c % width], line.number));
  }
  return channels;
}

void require_end(std::span<const Line> lines, std::size_t first) {
  if (first >= lines.size()) return;
  throw Error("more follows the rows that the header announces", "Correct the size, or remove the extra rows",
              at_line(lines[first].number));
}

std::vector<double> keyword_values(const Line& line, std::size_t count) {
  const auto words = split_words(line.text.substr(0, line.text.find('#')));
  if (words.size() != count + 1) {
    throw Error(fmt::format("{} takes {} number(s)", quoted_value(words.front()), count), "Correct the line",
                at_line(line.number));
  }
  std::vector<double> values;
  for (std::size_t i = 1; i < words.size(); ++i) values.push_back(number_at(words[i], line.number));
  return values;
}

Ramp ramp_over(double low, double high, Channels channels) {
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = curve_over(low, high, std::move(channels[c]));
  return ramp;
}

Ramp ramp_through(const std::vector<double>& positions, Channels channels, Warnings* warnings) {
  Ramp ramp;
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = curve_through(positions, std::move(channels[c]));
  if (positions.front() > 1e-5 || positions.back() < 1 - 1e-5) {
    warn(warnings, fmt::format("The inputs cover only {:g}..{:g}; the end values are held beyond them.",
                               positions.front(), positions.back()));
  }
  return ramp;
}

void refuse_3d(std::string_view dialect, std::size_t line) {
  throw Error(fmt::format("this is a 3D LUT ({}), which a gamma table cannot hold", dialect),
              "Export a 1D LUT instead", at_line(line));
}

bool is_plausible(const Channels& channels) {
  bool varies = false;
  for (const auto& values : channels) {
    double travel = 0;
    for (std::size_t i = 1; i < values.size(); ++i) travel += std::abs(values[i] - values[i - 1]);
    const auto [low, high] = std::ranges::minmax(values);
    if (!(travel <= 3 * std::abs(values.back() - values.front()) + (high - low) / 2)) return false;
    varies |= high > low;
  }
  return varies;
}

std::string provenance(const Calibration& calibration) {
  std::string text = "Made by libcolor";
  if (!calibration.source.empty()) text += " from " + calibration.source;
  if (!calibration.settings.empty()) text += "; " + calibration.settings;
  return printable(text.substr(0, 600));
}

void append_rows(std::string& out, const Table& table, char separator, bool with_positions) {
  const std::span<const double> positions = table.grid.positions();
  out.reserve(out.size() + positions.size() * (with_positions ? 56 : 36));
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (with_positions) {
      append_number(out, static_cast<float>(positions[i]));
      out += separator;
    }
    for (std::size_t c = 0; c < 3; ++c) {
      append_number(out, static_cast<float>(shown(table, c, i)));
      out += c < 2 ? separator : '\n';
    }
  }
}

}  // namespace color::detail
