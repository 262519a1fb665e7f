#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "base/child.hpp"
#include "color/error.hpp"

namespace color::detail {

// A pipe or a pseudo-terminal: the read end, then the write end, both close-on-exec.
struct Channel {
  std::array<int, 2> ends{-1, -1};

  explicit Channel(bool is_terminal = false) {
    if (is_terminal) {
      std::array<char, 128> name{};
      ends[0] = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
      if (grantpt(ends[0]) == 0 && unlockpt(ends[0]) == 0 &&
          ptsname_r(ends[0], name.data(), name.size()) == 0)
        ends[1] = open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC);
      if (ends[1] >= 0) return;
      shut(0);
    }
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category(), "no pipe can be made");
  }
  ~Channel() {
    shut(0);
    shut(1);
  }
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;

  void shut(std::size_t end) {
    if (ends[end] >= 0) close(std::exchange(ends[end], -1));
  }
};

struct Child::State {
  explicit State(bool is_terminal) : output(is_terminal) {}

  // The parent keeps the read end open too, so that writing to a dead child raises no SIGPIPE.
  Channel input;
  Channel output;
  pid_t id = 0;

  // WNOWAIT leaves the child unreaped, so that its process id cannot be reused.
  [[nodiscard]] bool has_ended() const {
    siginfo_t info{};
    return waitid(P_PID, static_cast<id_t>(id), &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
  }
};

Child::Child(const std::vector<std::string>& command, Kind kind, const std::string& remedy)
    : state_(std::make_unique<State>(kind == Kind::kSpotread)) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  std::vector<char*> variables;
  if (kind == Kind::kSpotread) variables.push_back(const_cast<char*>("ARGYLL_NOT_INTERACTIVE=1"));
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const auto is_named = [text = std::string_view(*variable)](const char* name) {
      return text.starts_with(name);
    };
    if (kind != Kind::kSpotread || std::ranges::none_of(kArgyllCorrections, is_named))
      variables.push_back(*variable);
  }
  variables.push_back(nullptr);

  Channel failure;
  state_->id = fork();
  int error = errno;
  if (state_->id == 0) {
    // A new session shields the child from Ctrl-C, so that we can shut it down cleanly.
    setsid();
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    std::signal(SIGPIPE, SIG_DFL);
    dup2(state_->input.ends[0], 0);
    dup2(state_->output.ends[1], 1);
    if (kind != Kind::kPlain) dup2(1, 2);
    execvpe(arguments[0], arguments.data(), variables.data());
    error = errno;
    _exit(::write(failure.ends[1], &error, sizeof error) > 0 ? 127 : 126);
  }
  failure.shut(1);
  state_->output.shut(1);
  if (state_->id < 0 || ::read(failure.ends[0], &error, sizeof error) > 0) {
    if (state_->id > 0) waitpid(state_->id, nullptr, 0);
    throw Error("cannot be started: " + std::generic_category().message(error), remedy, {}, command[0]);
  }
  fcntl(state_->input.ends[1], F_SETFL, O_NONBLOCK);
}

Child::~Child() {
  state_->input.shut(1);
  for (const int signal : {SIGTERM, SIGKILL}) {
    for (const double end = now() + 1; !state_->has_ended() && now() < end;) poll(nullptr, 0, 2);
    kill(-state_->id, signal);
  }
  while (waitpid(state_->id, nullptr, 0) < 0 && errno == EINTR) continue;
}

void Child::write(std::string_view text) {
  [[maybe_unused]] const ssize_t taken = ::write(state_->input.ends[1], text.data(), text.size());
}

bool Child::read(std::string& text, int milliseconds) {
  // Checked before the poll, so that no final output is lost. A grandchild may keep the pipe open.
  const bool has_ended = state_->has_ended();
  pollfd ready{state_->output.ends[0], POLLIN, 0};
  if (poll(&ready, 1, milliseconds) <= 0) return !has_ended;
  std::array<char, 4096> buffer{};
  const ssize_t size = ::read(ready.fd, buffer.data(), buffer.size());
  if (size > 0) text.append(buffer.data(), static_cast<std::size_t>(size));
  return size > 0 || (size < 0 && errno == EINTR);
}

}  // namespace color::detail
