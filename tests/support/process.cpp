#include "support/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>
#include <utility>

namespace test {
namespace {

namespace fs = std::filesystem;

// No command may reach a meter, or the desktop, the console or the buses that the tests are run from.
// GAMMALUT_FOLDER names another gammalut to test.
std::string preamble() {
  return fmt::format(
      "unset DISPLAY WAYLAND_DISPLAY WAYLAND_SOCKET XDG_SESSION_TYPE XDG_CURRENT_DESKTOP XDG_RUNTIME_DIR; "
      "unset SWAYSOCK HYPRLAND_INSTANCE_SIGNATURE KDE_SESSION_VERSION; export LIBCOLOR_DRI=/nonexistent; "
      "export DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled: BUILD_ROOT='{}'; "
      "export "
      "PATH=\"${{GAMMALUT_FOLDER:-$BUILD_ROOT/tools/gammalut}}:{}/tests/support/no-instruments:$PATH\"; ",
      build_root().string(), source_root().string());
}

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace

Scratch::Scratch() {
  std::string pattern = (fs::temp_directory_path() / "libcolor-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no scratch folder");
  path_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return *this / name;
}

std::string Scratch::read(const std::string& name) const { return read_bytes(path_ / name); }

std::vector<std::string> Scratch::list(const std::string& folder) const {
  std::vector<std::string> names;
  for (const auto& entry : fs::recursive_directory_iterator(path_ / folder)) {
    if (!entry.is_directory() && entry.path().filename() != ".gammalut-journal") {
      names.push_back(entry.path().lexically_relative(path_ / folder).string());
    }
  }
  std::ranges::sort(names);
  return names;
}

std::string read_bytes(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

Process::Process(const std::string& command, const fs::path& folder) : start_(now()) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, logs_.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 2, logs_.write("err", "").c_str(), O_WRONLY, 0);
  std::array<std::string, 3> words{"bash", "-c", preamble() + command};
  const std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
  const int failure = posix_spawnp(&id_, "bash", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) throw std::runtime_error("cannot start bash");
}

Process::~Process() {
  if (id_ == 0) return;
  signal(SIGTERM);
  waitpid(id_, nullptr, 0);
}

bool Process::wait_for_output(const std::string& text) {
  for (bool ended = false; output().find(text) == std::string::npos;) {
    if (ended || now() > start_ + 120) return false;
    siginfo_t state{};
    waitid(P_PID, static_cast<id_t>(id_), &state, WEXITED | WNOHANG | WNOWAIT);
    ended = state.si_pid != 0;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

void Process::signal(int number) const {
  if (id_ != 0) kill(id_, number);
}

Result Process::finish() {
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), output(), logs_.read("err")};
}

Result run(const std::string& command, const fs::path& folder) { return Process(command, folder).finish(); }

std::vector<fs::path> corpus(const std::string& folder) {
  const char* given = std::getenv("LIBCOLOR_CORPUS");
  const fs::path root =
      given != nullptr ? fs::absolute(given) : source_root().parent_path() / "shared/corpus";
  std::error_code absent;
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(root / folder, absent)) files.push_back(entry.path());
  std::ranges::sort(files);
  return files;
}

}  // namespace test
