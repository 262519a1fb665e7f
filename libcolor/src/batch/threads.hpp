#pragma once

#include <algorithm>
#include <array>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace color::detail {

// Calls done(index, work(index)) for each index, with one `done` at a time. Each thread has its own copy of
// `work`.
void on_threads(std::size_t count, int wanted_threads, const auto& work, const auto& done) {
  std::mutex reporting;  // guards what follows
  std::size_t workers = 0;
  std::array<std::size_t, 2> taken{};  // from the front, and from the back
  std::exception_ptr failure;
  const auto serve = [&]() noexcept {
    std::unique_lock lock(reporting);
    try {
      auto own_work = work;
      // Workers start from both ends, since two that add files to one folder wait for each other.
      const bool from_front = workers++ % 2 == 0;
      while (!failure && taken[0] + taken[1] < count) {
        const std::size_t index = from_front ? taken[0]++ : count - ++taken[1];
        lock.unlock();
        auto result = own_work(index);
        lock.lock();
        done(index, result);
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      failure = std::current_exception();
    }
  };
  const std::size_t cores = std::max(std::thread::hardware_concurrency(), 1U);
  const std::size_t threads =
      std::min(wanted_threads > 0 ? static_cast<std::size_t>(wanted_threads) : cores, count);
  // Plain threads, since OpenMP's library would add to every command's start-up.
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < threads) helpers.emplace_back(serve);
  } catch (const std::system_error&) {
    // The threads that did start do all the work.
  }
  serve();
  helpers.clear();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace color::detail
