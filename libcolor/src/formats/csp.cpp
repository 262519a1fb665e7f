// Rising Sun's cineSpace LUT: a pre-LUT for each channel, then a table.
#include <fmt/core.h>

#include "base/finding.hpp"
#include "curve/data.hpp"
#include "formats/rows.hpp"

namespace color::detail {
namespace {

bool recognise_csp(const Document& document) {
  return first_content_line(document.text).starts_with("CSPLUTV");
}

class Cursor {
 public:
  explicit Cursor(std::string_view text) : lines(content_lines(text)) {}

  const Line& take() {
    if (next == lines.size()) throw Error("the file is cut off", kExportAgain, at_line(lines.back().number));
    return lines[next++];
  }

  std::size_t take_count(std::size_t least) {
    const Line& line = take();
    return count_at(line.text, line.number, least, kMaxEntries);
  }

  std::vector<double> take_numbers(std::size_t count) {
    std::vector<double> numbers;
    while (numbers.size() < count) {
      const Line& line = take();
      for (const std::string_view word : split_words(line.text))
        numbers.push_back(number_at(word, line.number));
      if (numbers.size() > count) {
        throw Error(fmt::format("the pre-LUT does not have the {} values that it announces", count),
                    "Correct the count", at_line(line.number));
      }
    }
    return numbers;
  }

  std::vector<Line> lines;
  std::size_t next = 0;
};

Curve read_prelut(Cursor& cursor, FindingSink findings) {
  const std::size_t count = cursor.take_count(0);
  if (count < 2) return {};
  std::vector<double> inputs = cursor.take_numbers(count);
  std::vector<double> outputs = cursor.take_numbers(count);
  if (inputs == outputs && inputs.front() == 0 && inputs.back() == 1) return {};
  if (count > 2)
    findings.note(Code::kAssumed,
                  "The pre-LUT's points are joined by straight lines, where OpenColorIO draws a spline.");
  return curve_through(std::move(inputs), std::move(outputs));
}

Ramp read_csp(const Document& document, const ReadOptions& /*options*/, FindingSink findings) {
  Cursor cursor(document.text);
  cursor.take();
  const Line& kind = cursor.take();
  if (kind.text != "1D") {
    if (kind.text == "3D") refuse_3d("cineSpace .csp", kind.number);
    throw Error(quoted_value(kind.text) + " stands where 1D should", "Correct the line",
                at_line(kind.number));
  }
  if (cursor.take().text == "BEGIN METADATA") {
    while (cursor.take().text != "END METADATA") {
    }
  } else {
    --cursor.next;
  }
  Ramp ramp;
  for (Curve& curve : ramp) curve = read_prelut(cursor, findings);
  const std::size_t size = cursor.take_count(2);
  const Ramp table = ramp_over(0, 1, read_rows(cursor.lines, cursor.next, size, 3));
  require_end(cursor.lines, cursor.next + size);
  for (std::size_t c = 0; c < 3; ++c) ramp[c] = ramp[c].then(table[c]);
  return ramp;
}

std::string write_csp(const Output& output) {
  std::string out =
      fmt::format("CSPLUTV100\n1D\n\nBEGIN METADATA\n{}\nEND METADATA\n\n", provenance(output.calibration));
  for (std::size_t c = 0; c < 3; ++c) out += "2\n0.0 1.0\n0.0 1.0\n";
  out += fmt::format("\n{}\n", output.table.grid.size());
  append_rows(out, output.table, ' ');
  return out;
}

}  // namespace

const Format kCsp{"csp", "csp", "cineSpace 1D LUT", {.any_value = true}, recognise_csp, read_csp, write_csp};

}  // namespace color::detail
