#include "support/fixtures.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>

namespace test {
namespace {

std::string typed(const std::string& type, const std::string& body) {
  return type + std::string(4, '\0') + body;
}
std::string xyz(double x, double y, double z) { return typed("XYZ ", fixed(x) + fixed(y) + fixed(z)); }

}  // namespace

color::GdiRamp bumpy_words() {
  color::GdiRamp words{};
  for (std::size_t c = 0; c < 3; ++c) {
    const auto shift = static_cast<double>(c);
    for (std::size_t i = 0; i < 256; ++i) {
      const double smooth =
          0.004 * shift + (1 - 0.04 * shift) * std::pow(static_cast<double>(i) / 255, 1.08 - 0.07 * shift);
      words[c][i] = static_cast<std::uint16_t>(std::lround(65535 * smooth) - (i % 41 == 17 ? 310 : 0));
    }
  }
  return words;
}

color::Ramp bumpy_ramp() { return color::to_ramp(bumpy_words()); }

std::string big_endian(std::uint64_t value, int bytes) {
  std::string out;
  while (bytes-- > 0) out += static_cast<char>(value >> (8 * bytes));
  return out;
}

std::string fixed(double value) {
  return big_endian(static_cast<std::uint64_t>(std::llround(value * 65536)), 4);
}

std::string profile_with(const Tags& tags) {
  const std::string curve = typed("para", big_endian(0, 4) + fixed(2.2));
  Tags all{{"desc", typed("desc", big_endian(10, 4) + "Simulated" + std::string(79, '\0'))},
           {"cprt", typed("text", std::string("None\0", 5))},
           {"wtpt", xyz(0.95046, 1, 1.08906)},
           {"lumi", xyz(0, 120, 0)},
           {"rXYZ", xyz(0.43607, 0.22249, 0.01392)},
           {"gXYZ", xyz(0.38515, 0.71687, 0.09708)},
           {"bXYZ", xyz(0.14307, 0.06061, 0.71410)},
           {"rTRC", curve},
           {"gTRC", curve},
           {"bTRC", curve}};
  for (const auto& tag : tags) {
    std::erase_if(all, [&](const auto& other) { return other.first == tag.first; });
    if (!tag.second.empty()) all.push_back(tag);
  }
  std::string directory = big_endian(all.size(), 4);
  std::string data;
  for (const auto& [signature, bytes] : all) {
    data.resize((data.size() + 3) / 4 * 4);
    directory += signature + big_endian(132 + 12 * all.size() + data.size(), 4) + big_endian(bytes.size(), 4);
    data += bytes;
  }
  std::string header =
      big_endian(128 + directory.size() + data.size(), 4) + big_endian(0x02400000, 8) + "mntrRGB XYZ ";
  header += big_endian(2000, 2) + big_endian(0x00010001, 4) + std::string(6, '\0') + "acsp";
  header.resize(68);
  header += fixed(0.9642) + fixed(1) + fixed(0.8249);
  header.resize(128);
  return header + directory + data;
}

std::string vcgt_table(int channels, int width, const std::vector<int>& values) {
  const auto count = static_cast<std::uint64_t>(channels);
  std::string body = big_endian(count, 6) + big_endian(values.size() / count, 2) +
                     big_endian(static_cast<std::uint64_t>(width), 2);
  for (const int value : values) body += big_endian(static_cast<std::uint64_t>(value), width);
  return typed("vcgt", body);
}

std::string vcgt_of(const color::GdiRamp& words) {
  std::vector<int> values;
  for (const auto& channel : words) values.insert(values.end(), channel.begin(), channel.end());
  return vcgt_table(3, 2, values);
}

std::string vcgt_formula(const std::array<std::array<double, 3>, 3>& gamma_min_max) {
  std::string body = big_endian(1, 4);
  for (const auto& channel : gamma_min_max) body += fixed(channel[0]) + fixed(channel[1]) + fixed(channel[2]);
  return typed("vcgt", body);
}

std::string ms00(const std::string& curves_xml) {
  const std::string calibration = "<cdm:Calibration><cal:AdapterGammaConfiguration>" + curves_xml +
                                  "</cal:AdapterGammaConfiguration></cdm:Calibration>";
  const std::string xml =
      utf16("<?xml version='1.0' encoding='utf-16'?>\r\n<cdm:ColorDeviceModel xmlns:cdm='a'>" +
            (curves_xml.empty() ? "" : calibration) + "</cdm:ColorDeviceModel>");
  return typed("MS10", big_endian(32, 4) + big_endian(xml.size(), 4) + std::string(16, '\0') + xml);
}

std::string mhc2(const std::vector<double>& table, double peak, double red_from_green) {
  std::string body = big_endian(table.size(), 4) + fixed(0.1) + fixed(peak) + big_endian(36, 4);
  for (int c = 0; c < 3; ++c) body += big_endian(table.empty() ? 0 : 84, 4);
  for (int i = 0; i < 12; ++i) body += fixed(i == 1 ? red_from_green : (i % 5 == 0 ? 1 : 0));
  body += typed("sf32", "");
  for (const double value : table) body += fixed(value);
  return typed("MHC2", body);
}

std::string compressed_cxf(const std::string& xml) {
  uLongf size = compressBound(xml.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(xml.data()),
           xml.size());
  return typed("ZXML", big_endian(1, 4) + packed.substr(0, size));
}

std::string utf16(const std::string& ascii, bool big) {
  std::string out;
  for (const char c : ascii) out += big ? std::string{'\0', c} : std::string{c, '\0'};
  return out;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string as_cxf(const color::Readings& readings) {
  std::string measurements;
  std::string targets;
  for (const color::Reading& row : readings.rows) {
    measurements += fmt::format(
        "<cc:Object "
        "ObjectType='Measurement'><cc:ColorValues><cc:ColorCIEXYZ><cc:X>{:.6f}</cc:X><cc:Y>{:.6f}</cc:Y>"
        "<cc:Z>{:.6f}</cc:Z></cc:ColorCIEXYZ></cc:ColorValues></cc:Object>\n",
        row.xyz[0], row.xyz[1], row.xyz[2]);
    targets += fmt::format(
        "<cc:Object "
        "ObjectType='Target'><cc:DeviceColorValues><cc:ColorRGB><cc:R>{:g}</cc:R><cc:G>{:g}</"
        "cc:G><cc:B>{:g}</cc:B>"
        "</cc:ColorRGB></cc:DeviceColorValues></cc:Object>\n",
        255 * row.level[0], 255 * row.level[1], 255 * row.level[2]);
  }
  return "<?xml version='1.0'?>\n<cc:CxF "
         "xmlns:cc='http://colorexchangeformat.com/CxF3-core'><cc:Resources><cc:ObjectCollection>\n" +
         measurements + targets + "</cc:ObjectCollection></cc:Resources></cc:CxF>\n";
}

std::vector<float> uneven_positions(std::size_t count) {
  std::vector<float> positions(count);
  for (std::size_t i = 0; i < count; ++i) {
    positions[i] = static_cast<float>(std::pow(static_cast<double>(i) / static_cast<double>(count - 1), 1.7));
  }
  return positions;
}

}  // namespace test
