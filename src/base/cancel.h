#pragma once

#include <atomic>
#include <stdexcept>

namespace mandelreel {

class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("interrupted") {}
};

/// A view of a flag that another thread or a signal handler raises. Long loops poll it.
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
