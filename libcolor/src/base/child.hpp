// A program that runs beside us, with no shell. Each system has its own file.
#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace color::detail {

// Seconds, on a clock that only goes forward.
inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// No wait goes longer than this, in milliseconds, without a chance to interrupt it.
inline constexpr int kSlice = 20;

class Child {
 public:
  // The errors of kPlain go to ours, and those of the others into their output. kSpotread also sets its
  // variable,
  // and where there are terminals gives it one, without which it does not flush every prompt.
  enum class Kind { kPlain, kJoined, kSpotread };

  // Throws Error where it cannot be started. `remedy` is for that.
  Child(const std::vector<std::string>& command, Kind kind, const std::string& remedy);
  // Closes its input, gives it a moment, and then ends it and all that it started.
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  // Never waits. What it does not take is dropped, and it then seems to hang.
  void write(std::string_view text);
  // Appends what it prints within kSlice. False once it has ended.
  bool read(std::string& text);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace color::detail
