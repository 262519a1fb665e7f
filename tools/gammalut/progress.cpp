#include "gammalut/progress.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "common/command.hpp"

namespace cli {

constexpr std::size_t kLineWidth = 72;

Progress::Progress() : on_terminal_(is_watched()) {}

double Progress::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Progress::show(std::size_t done, std::size_t total) {
  if (!on_terminal_ || seconds() < next_) return;
  next_ = seconds() + 0.1;
  constexpr std::size_t kBarWidth = 24;
  const double rate = static_cast<double>(done) / seconds();
  const auto left = static_cast<long>(static_cast<double>(total - done) / rate);
  const std::string line =
      fmt::format("[{:.<{}}] {}/{}  {:.0f}/s  {}:{:02} left", std::string(kBarWidth * done / total, '#'),
                  kBarWidth, done, total, rate, left / 60, left % 60);
  std::fputs(fmt::format("\r{:<{}}", line, kLineWidth).c_str(), stderr);
  visible_ = true;
}

void Progress::clear() {
  if (visible_) std::fprintf(stderr, "\r%*s\r", static_cast<int>(kLineWidth), "");
  visible_ = false;
}

}  // namespace cli
