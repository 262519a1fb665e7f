// Assertions that many tests share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "color/color.hpp"
#include "support/fixtures.hpp"
#include "support/process.hpp"

// Ends a test that needs a folder of the corpus, where that is absent, and says so.
#define SKIP_WITHOUT_CORPUS(folder)                             \
  if (test::corpus(folder).empty())                             \
  GTEST_SKIP() << "This test needs the corpus's folder " folder \
                  ". LIBCOLOR_CORPUS says where the corpus "    \
                  "is."

namespace test {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// The message of the Error that `work` throws.
template <class Work>
std::string error_of(const Work& work) {
  try {
    work();
  } catch (const color::Error& error) {
    return error.what();
  }
  return "(no error)";
}

inline color::Ramp ramp_in(const std::string& bytes, color::Warnings* warnings = nullptr,
                           const std::string& name = "input") {
  return color::read_ramp(color::File{name, bytes}, {}, warnings);
}

inline std::string refusal_of(const std::string& bytes, const std::string& name = "input") {
  return error_of([&] { ramp_in(bytes, nullptr, name); });
}

inline color::GdiRamp words_of(const color::Ramp& ramp) {
  return color::make_gdi_ramp(ramp, color::OnLimit::kIgnore);
}

// The largest difference, in 16-bit steps.
inline double steps_between(const color::Ramp& a, const color::Ramp& b) {
  double worst = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    for (int i = 0; i <= 1020; ++i) {
      const double difference = std::abs(a[c](i / 1020.0) - b[c](i / 1020.0));
      worst = difference <= worst ? worst : (std::isnan(difference) ? HUGE_VAL : difference);
    }
  }
  return worst / kStep;
}

inline color::Ramp all_three(const color::Curve& curve) { return {curve, curve, curve}; }

// Runs a command line, and expects that exit code.
inline Result expect_exit(int code, const std::string& command, const Scratch& scratch) {
  Result result = run(command, scratch);
  EXPECT_EQ(result.code, code) << command << "\n" << result.out << result.err;
  return result;
}

}  // namespace test
