// Small commands from start to end, beside Argyll's iccvcgt.
#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <sstream>
#include <stdexcept>

#include "support/process.hpp"
#include "timing.hpp"

namespace {

// With no shell, whose own time would flatter the slower command.
double milliseconds_of(const std::string& command) {
  std::istringstream line(command);
  std::vector<std::string> words;
  for (std::string word; line >> word;) words.push_back(word);
  if (words[0] == "gammalut") words[0] = test::build_root() / "tools/gammalut/gammalut";
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  int status = posix_spawnp(&child, arguments[0], &quiet, nullptr, arguments.data(), environ);
  if (status == 0) waitpid(child, &status, 0);
  const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
  posix_spawn_file_actions_destroy(&quiet);
  if (status != 0) throw std::runtime_error(command + " failed");
  return taken.count();
}

}  // namespace

int main() {
  const test::Scratch scratch;
  scratch.write("a.icc", test::read_bytes(test::source_root() / "data/simulated-lcd.icc"));
  std::filesystem::current_path(scratch.path());
  const std::vector<std::string> commands{
      "iccvcgt -x a.icc /dev/null", "gammalut --version", "gammalut convert a.icc --format cal -o -",
      "gammalut convert a.icc -o a.cal", "gammalut convert a.icc --format exr -o -"};
  std::vector<std::vector<double>> times(commands.size());
  for (int round = 0; round < 101; ++round) {
    for (std::size_t k = 0; k < commands.size(); ++k) times[k].push_back(milliseconds_of(commands[k]));
  }
  fmt::print("| Command | ms | `iccvcgt -x`'s time x |\n|---|---|---|\n");
  for (std::size_t k = 0; k < commands.size(); ++k) {
    const double time = bench::median(times[k]);
    fmt::print("| `{}` | {:.1f} | {:.2f} |\n", commands[k], time, time / bench::median(times[0]));
  }
  fmt::print("\n");
}
