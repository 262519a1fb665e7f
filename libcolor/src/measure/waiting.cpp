#include "measure/waiting.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

namespace color::detail {

void require_uninterrupted(const Dialogue& dialogue) {
  if (dialogue.interrupted && dialogue.interrupted()) throw Error("the measurement was interrupted", "");
}

void wait_until(double time, const Dialogue& dialogue) {
  for (require_uninterrupted(dialogue); now() < time; require_uninterrupted(dialogue))
    std::this_thread::sleep_for(std::chrono::duration<double>(std::min(time - now(), kSlice / 1000.0)));
}

}  // namespace color::detail
