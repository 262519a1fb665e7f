#include <csignal>

#include "common/start.hpp"

int main(int argc, char** argv) {
  // Both signals then show as a failed write. A closed pipe is ignored, and a limit on file size leaves no
  // partial file.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return cli::run_program({argv + 1, argv + argc});
}
