// A child process, started without a shell. POSIX and Windows each have their own source.
#pragma once

#include <array>
#include <chrono>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace color::detail {

// Seconds on a monotonic clock.
inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// The longest wait between checks for an interrupt, in milliseconds.
inline constexpr int kSlice = 20;

// Environment variables by which spotread would apply a correction that no log records.
inline constexpr std::array kArgyllCorrections{"ARGYLL_COLMTER_CAL_SPEC_SET", "ARGYLL_COLMTER_COR_MATRIX"};

class Child {
 public:
  // kPlain inherits our stderr; the others merge stderr into stdout. kSpotread also sets
  // ARGYLL_NOT_INTERACTIVE, drops kArgyllCorrections, and on POSIX gets a pseudo-terminal, without which
  // spotread does not flush every prompt.
  enum class Kind { kPlain, kJoined, kSpotread };

  // Throws an Error with `remedy` where the program cannot be started.
  Child(const std::vector<std::string>& command, Kind kind, const std::string& remedy);
  // Closes the child's stdin, waits a second for it to exit, then kills it and its descendants.
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  // Does not block. Text that overflows the pipe is dropped, and the child then seems to hang.
  void write(std::string_view text);
  // Appends the output that arrives within that time. False once the child has exited.
  bool read(std::string& text, int milliseconds = kSlice);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace color::detail
