// A program that runs beside us, with no shell. Each system has its own file.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace color::detail {

class Child {
 public:
  // kSpotread sets its variable, joins both outputs, and where there are terminals gives it one, without
  // which it does not flush every prompt. Any other program's errors go to ours.
  enum class Kind { kPlain, kSpotread };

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
