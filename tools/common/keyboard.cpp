#include "common/keyboard.hpp"

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <mutex>
#include <thread>
#include <utility>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace cli {
namespace {

std::atomic<bool> interrupted = false;

void on_interruption(int number) {
  interrupted = true;
  std::signal(number, on_interruption);  // Windows forgets it
}

void handle_interruptions(void (*handler)(int)) {
  std::signal(SIGINT, handler);
  std::signal(SIGTERM, handler);
#ifdef SIGHUP
  std::signal(SIGHUP, handler);
#endif
}

struct Typed {
  std::mutex mutex;
  std::string text;
  bool has_ended = false;
};

// A read of standard input cannot be interrupted portably, so a detached thread does it.
Typed& typed() {
  static Typed* const shared = [] {
    auto* made = new Typed;
    std::thread([made] {
      for (std::array<char, 256> buffer{};;) {
        const auto size = read(0, buffer.data(), 256);
        if (size < 0 && errno == EINTR) continue;
        const std::lock_guard lock(made->mutex);
        made->has_ended = size <= 0;
        if (made->has_ended) return;
        made->text.append(buffer.data(), static_cast<std::size_t>(size));
      }
    }).detach();
    return made;
  }();
  return *shared;
}

}  // namespace

void catch_interruptions() { handle_interruptions(on_interruption); }
void release_interruptions() { handle_interruptions(SIG_DFL); }

bool is_interrupted() { return interrupted; }
bool is_typed() { return isatty(0) != 0; }

bool has_line() {
  const std::lock_guard lock(typed().mutex);
  return interrupted || typed().has_ended || typed().text.find('\n') != std::string::npos;
}

std::optional<std::string> next_line() {
  while (!has_line()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  const std::lock_guard lock(typed().mutex);
  std::string& text = typed().text;
  if (interrupted || text.empty()) return std::nullopt;
  std::string line = text.substr(0, text.find('\n'));
  text.erase(0, line.size() + 1);
  return line;
}

}  // namespace cli
