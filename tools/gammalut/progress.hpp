#pragma once

#include <chrono>
#include <cstddef>

namespace cli {

// A bar with rate and time left, on standard error where that is a terminal.
class Progress {
 public:
  Progress();
  ~Progress() { clear(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void show(std::size_t done, std::size_t total);
  // Makes way for a message.
  void clear();
  [[nodiscard]] double seconds() const;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool on_terminal_;
  bool visible_ = false;
  double next_ = 0;
};

}  // namespace cli
