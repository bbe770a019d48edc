#pragma once

#include <cstdint>

namespace mandelreel {

/// A scope guard that makes this thread treat subnormal numbers as zero. On x86 they can take a hundred times as long,
/// and the kernels rescale anything that matters long before it gets that small.
class FlushToZero {
 public:
  FlushToZero();
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  ~FlushToZero();

 private:
  std::uint64_t saved_;
};

}  // namespace mandelreel
