#include "measure/waiting.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

namespace color::detail {

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void require_uninterrupted(const Dialogue& dialogue) {
  if (dialogue.interrupted && dialogue.interrupted()) throw Error("the measurement was interrupted", "");
}

void wait_until(double time, const Dialogue& dialogue) {
  for (require_uninterrupted(dialogue); now() < time; require_uninterrupted(dialogue))
    std::this_thread::sleep_for(std::chrono::duration<double>(std::min(time - now(), kSlice / 1000.0)));
}

}  // namespace color::detail
