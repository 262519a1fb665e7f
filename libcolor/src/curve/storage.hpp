// Memory for what the kernels read.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>

namespace color::detail {

// The most lanes that a kernel uses.
inline constexpr std::size_t kMaxLanes = 16;

// Uninitialised room for `count` values and kMaxLanes more. Aligned to a cache line, since a wide load across
// two lines costs double.
template <class T>
class Padded {
 public:
  explicit Padded(std::size_t count) : storage_(new T[count + kMaxLanes + kLine / sizeof(T)]) {
    void* start = storage_.get();
    std::size_t room = kLine + sizeof(T);
    data_ = static_cast<T*>(std::align(kLine, sizeof(T), start, room));
  }

  [[nodiscard]] T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }

 private:
  static constexpr std::size_t kLine = 64;
  std::unique_ptr<T[]> storage_;
  T* data_;
};

// An immutable value, made on first use without a lock. Racing threads each make one, and the first wins.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(std::memory_order_relaxed); }

  template <class Make>
  const T& get(const Make& make) const {
    const T* known = value_.load(std::memory_order_acquire);
    if (known != nullptr) return *known;
    auto made = std::make_unique<const T>(make());
    return value_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
  }

 private:
  mutable std::atomic<const T*> value_{nullptr};
};

}  // namespace color::detail
