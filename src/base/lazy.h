#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <optional>

namespace mandelreel {

/// A value computed by the first thread that needs it, while any others wait. If `make` throws, the next caller tries
/// again. `make` must not use `in_parallel`: its thread could take up a task that waits for this same value, and
/// deadlock.
template <class T>
class Lazy {
 public:
  explicit Lazy(std::function<T()> make) : make_(std::move(make)) {}

  const T& get() const {
    if (const T* made = made_.load(std::memory_order_acquire)) return *made;
    const std::lock_guard lock(mutex_);
    if (value_) return *value_;
    const T& made = value_.emplace(make_());
    make_ = nullptr;  // Frees whatever the function captured.
    made_.store(&made, std::memory_order_release);
    return made;
  }

 private:
  mutable std::atomic<const T*> made_ = nullptr;
  mutable std::optional<T> value_;
  mutable std::function<T()> make_;
  mutable std::mutex mutex_;
};

}  // namespace mandelreel
