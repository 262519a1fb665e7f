#include "support/windows_model.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace test {
namespace {

std::size_t word_at(const std::string& bytes, std::size_t at) {
  std::size_t word = 0;
  for (std::size_t i = 0; i < 4; ++i) word = word * 256 + static_cast<unsigned char>(bytes.at(at + i));
  return word;
}

double number_at(const std::string& bytes, std::size_t at) {
  return static_cast<std::int32_t>(word_at(bytes, at)) / 65536.0;
}

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("Windows needs " + what);
}

double determinant(const Rows& m) {
  return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
         m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
         m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

// Degamma, to XYZ, the tag's matrix, to the wire's RGB, regamma, and the tag's tables.
Triple send(const WindowsPipeline& tag, Triple signal, const Rows& wire, double (*decode)(double),
            double (*encode)(double)) {
  for (double& value : signal) value = decode(value);
  signal = solved(wire, times(tag.matrix, times(wire, signal)));
  for (std::size_t c = 0; c < 3; ++c) {
    signal[c] = std::min(encode(std::max(signal[c], 0.0)), 1.0);
    const std::vector<double>& table = tag.tables[c];
    if (table.empty()) continue;
    const double place = signal[c] * static_cast<double>(table.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), table.size() - 2);
    signal[c] = std::lerp(table[below], table[below + 1], place - static_cast<double>(below));
  }
  return signal;
}

}  // namespace

Triple times(const Rows& rows, const Triple& column) {
  Triple product{};
  for (std::size_t i = 0; i < 9; ++i) product[i / 3] += rows[i / 3][i % 3] * column[i % 3];
  return product;
}

Triple solved(const Rows& rows, const Triple& product) {
  Triple column{};
  for (std::size_t c = 0; c < 3; ++c) {
    Rows replaced = rows;
    for (std::size_t r = 0; r < 3; ++r) replaced[r][c] = product[r];
    column[c] = determinant(replaced) / determinant(rows);
  }
  return column;
}

double srgb_light(double signal) {
  return signal <= 0.04045 ? signal / 12.92 : std::pow((signal + 0.055) / 1.055, 2.4);
}

double srgb_signal(double light) {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

double pq_code(double luminance) {
  const double root = std::pow(std::max(luminance, 0.0) / 10000, 0.1593017578125);
  return std::pow((0.8359375 + 18.8515625 * root) / (1 + 18.6875 * root), 78.84375);
}

double itp_between(const Triple& a, const Triple& b) {
  const auto itp = [](const Triple& colour) {
    Triple cones = times({{{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}}}, solved(kBt2020, colour));
    for (double& cone : cones) cone = pq_code(cone / 4096) / 4096;
    return times({{{2048, 2048, 0}, {6610, -13613, 7003}, {17933, -17390, -543}}}, cones);
  };
  return 720 * std::hypot(itp(a)[0] - itp(b)[0], (itp(a)[1] - itp(b)[1]) / 2, itp(a)[2] - itp(b)[2]);
}

WindowsPipeline::WindowsPipeline(const std::string& profile) {
  require(profile.substr(12, 8) == "mntrRGB ", "a profile of an RGB display");
  std::map<std::string, std::string> tags;
  for (std::size_t at = 132; at < 132 + 12 * word_at(profile, 128); at += 12)
    tags[profile.substr(at, 4)] = profile.substr(word_at(profile, at + 4), word_at(profile, at + 8));
  for (const char* name : {"rXYZ", "gXYZ", "bXYZ", "wtpt", "lumi", "MHC2"})
    require(tags.contains(name), name);
  const std::string& tag = tags["MHC2"];
  least = number_at(tag, 12);
  peak = number_at(tag, 16);
  full_frame = number_at(tags["lumi"], 12);
  require(least >= 0 && peak > least && word_at(tag, 8) <= 4096,
          "valid luminances, and 4096 entries at most");
  for (std::size_t i = 0; i < 9 && word_at(tag, 20) != 0; ++i)
    matrix[i / 3][i % 3] = number_at(tag, word_at(tag, 20) + 16 * (i / 3) + 4 * (i % 3));
  for (std::size_t c = 0; c < 3; ++c) {
    const std::size_t start = word_at(tag, 24 + 4 * c);
    for (std::size_t i = 0; i < word_at(tag, 8); ++i) {
      tables[c].push_back(number_at(tag, start + 8 + 4 * i));
      require(tag.substr(start, 4) == "sf32" && tables[c][i] >= 0 && tables[c][i] <= 1, "tables in 0..1");
    }
  }
}

Triple WindowsPipeline::sdr(const Triple& signal) const {
  return send(*this, signal, kSrgb, srgb_light, srgb_signal);
}

Triple WindowsPipeline::hdr(const Triple& signal) const {
  return send(*this, signal, kBt2020, pq_light, pq_code);
}

}  // namespace test
