#include <csignal>

#include "common/start.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

int main(int argc, char** argv) {
  // Both signals then show as a failed write. A closed pipe is ignored, and a limit on file size leaves no
  // partial file.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
  // By default each fit's matrices go back to the system, and fetching them again takes a sixth of a batch.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
#endif
  return cli::run_program({argv + 1, argv + argc});
}
