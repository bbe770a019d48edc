#pragma once

#include <cstdint>

namespace mandelreel {

struct FrameRange {
  std::int64_t first = 0;
  std::int64_t end = 0;

  [[nodiscard]] std::int64_t count() const { return end - first; }
  [[nodiscard]] bool holds(FrameRange inner) const { return inner.first >= first && inner.end <= end; }
  friend bool operator==(const FrameRange&, const FrameRange&) = default;
};

struct Part {
  std::int64_t number = 1;  ///< From 1.
  std::int64_t count = 1;
};

}  // namespace mandelreel
