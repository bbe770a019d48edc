#pragma once

#include <atomic>
#include <stdexcept>

namespace mandelreel {

/// Thrown by `Cancel::check` to unwind work that was asked to stop.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("interrupted") {}
};

/// A cancellation token: a view of a flag that another thread or a signal handler sets. Long loops poll the token. The
/// flag must outlive it, and a default token is never cancelled.
class Cancel {
 public:
  Cancel() = default;
  explicit Cancel(const std::atomic<bool>& flag) : flag_(&flag) {}

  [[nodiscard]] bool requested() const { return flag_ != nullptr && flag_->load(std::memory_order_relaxed); }

  void check() const {
    if (requested()) throw Cancelled();
  }

 private:
  const std::atomic<bool>* flag_ = nullptr;
};

}  // namespace mandelreel
