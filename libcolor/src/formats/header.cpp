// A C and C++ source table for DXGI, for GDI and Direct3D 9, or for firmware.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/numbers.hpp"
#include "formats/integer.hpp"

namespace color::detail {
namespace {

bool is_word_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

bool is_keyword(const std::string& word) {
  constexpr std::string_view kOfCAndCpp =
      " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t "
      "char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr "
      "constinit continue decltype default delete do double dynamic_cast else enum explicit export extern "
      "false float for friend goto if inline int long main mutable namespace new noexcept not not_eq nullptr "
      "operator or or_eq private protected public register reinterpret_cast requires restrict return short "
      "signed sizeof static static_assert static_cast struct switch template this thread_local throw true "
      "try typedef typeid typename typeof union unsigned using virtual void volatile wchar_t while xor "
      "xor_eq ";
  return kOfCAndCpp.find(" " + word + " ") != std::string_view::npos;
}

// A file's name must not end the comment, start another or form a trigraph.
std::string comment(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c == '*' || c == '?' || c == '\\'; }, '_');
  return "/* " + text + " */\n";
}

void append_floats(std::string& out, const std::array<float, 3>& values) {
  for (std::size_t c = 0; c < 3; ++c) {
    std::string digits;
    append_number(digits, values[c]);
    out += (c == 0 ? "{" : ", ") + digits + (digits.find('.') == std::string::npos ? ".0f" : "f");
  }
  out += "},\n";
}

void append_dxgi(std::string& out, const Table& table, const std::string& symbol) {
  out += fmt::format(
      "/* For IDXGIOutput::SetGammaControl, on an output that reports these control points:\n"
      "   {1} {2} spaced, from {3:g} to {4:g}. */\n"
      "enum {{ {0}_points = {1} }};\n\n"
      "#ifdef _WIN32\n#include <dxgi.h>\nstatic const DXGI_GAMMA_CONTROL {0} = {{\n#else\n"
      "static const struct {0}_control {{\n"
      "  struct {{ float Red, Green, Blue; }} Scale, Offset, GammaCurve[1025];\n}} {0} = {{\n#endif\n  ",
      symbol, table.grid.size(), table.grid.is_even() ? "evenly" : "unevenly", table.grid.positions().front(),
      table.grid.positions().back());
  append_floats(out, table.scale);
  out += "  ";
  append_floats(out, table.offset);
  out += "  {\n";
  for (std::size_t i = 0; i < table.grid.size(); ++i) {
    out += "    ";
    append_floats(out, {table.heights[0][i], table.heights[1][i], table.heights[2][i]});
  }
  out += "  }\n};\n";
}

void append_array(std::string& out, std::string_view type, const std::string& symbol, const auto& words) {
  out += fmt::format("static const {} {}[3][{}] = {{\n", type, symbol, words[0].size());
  for (const auto& channel : words) {
    out += "  {";
    for (std::size_t i = 0; i < channel.size(); ++i)
      out += fmt::format("{}{},", i % 12 == 0 ? "\n    " : " ", channel[i]);
    out += "\n  },\n";
  }
  out += "};\n";
}

void append_plain(std::string& out, const Output& output) {
  out += "#include <stdint.h>\n\n";
  for (const std::string& line : layout_lines(output)) out += comment(line);
  const WordLayout layout = output.options.layout;
  const std::string& symbol = output.options.symbol;
  const auto bits = static_cast<unsigned>(bits_of_word(layout, integer_bits(output.options)));
  const std::string type = fmt::format("uint{}_t", std::max(std::bit_ceil(bits), 8U));
  if (layout == WordLayout::kPlanar) return append_array(out, type, symbol, integers_of(output));
  const bool is_packed = layout == WordLayout::kPacked;
  out += fmt::format("static const {} {}[{}]{} = {{\n", type, symbol, output.table.grid.size(),
                     is_packed ? "" : "[3]");
  const std::vector<std::uint64_t> words = words_in_layout(output);
  for (std::size_t i = 0; i < words.size(); i += is_packed ? 1 : 3)
    out += is_packed ? fmt::format("  {},\n", words[i])
                     : fmt::format("  {{{}, {}, {}}},\n", words[i], words[i + 1], words[i + 2]);
  out += "};\n";
}

std::string write_header(const Output& output) {
  const std::string& symbol = output.options.symbol;
  if (symbol.empty() || symbol.front() <= '9' || !std::ranges::all_of(symbol, is_word_character) ||
      is_keyword(symbol)) {
    throw Error(quoted_value(symbol) + " is not a C name",
                fmt::format("Give {} letters, digits and underscores, and no keyword", option("symbol")));
  }
  std::string out = comment(provenance(output.calibration));
  out += fmt::format("#ifndef LIBCOLOR_TABLE_{0}\n#define LIBCOLOR_TABLE_{0}\n\n", symbol);
  if (output.options.header_api == HeaderApi::kGdi) {
    out += "/* For SetDeviceGammaRamp, or cast to D3DGAMMARAMP for Direct3D 9's SetGammaRamp. */\n";
    append_array(out, "unsigned short", symbol,
                 to_gdi_ramp(output.table, output.options.on_limit, output.findings));
  } else if (output.options.header_api == HeaderApi::kPlain) {
    append_plain(out, output);
  } else {
    append_dxgi(out, output.table, symbol);
  }
  return out + "\n#endif\n";
}

}  // namespace

const Format kPlainHeader{"header", "h", "", kIntegerShape, nullptr, nullptr, write_header};

// rules_for() takes a header's shape from the format of its API.
const Format kHeader{"header",
                     "h",
                     "C and C++ source table for DXGI or GDI, or a plain array",
                     {.is_source = true},
                     nullptr,
                     nullptr,
                     write_header,
                     "hpp"};

}  // namespace color::detail
