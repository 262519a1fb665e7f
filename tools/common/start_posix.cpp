#include <csignal>

#include "common/start.hpp"

int main(int argc, char** argv) {
  // Both then show as a failed write. A closed pipe is passed over, and a limit on file size leaves nothing
  // behind.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return cli::run_program({argv + 1, argv + argc});
}
