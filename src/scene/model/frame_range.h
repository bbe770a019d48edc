#pragma once

#include <cstdint>

namespace mandelreel {

/// The frames from `first` up to, but not including, `end`. Frames count from 0.
struct FrameRange {
  std::int64_t first = 0;
  std::int64_t end = 0;

  [[nodiscard]] std::int64_t count() const { return end - first; }
  [[nodiscard]] bool holds(FrameRange inner) const { return inner.first >= first && inner.end <= end; }
  friend bool operator==(const FrameRange&, const FrameRange&) = default;
};

/// One of the `count` parts into which a render is split, as in `--part 2/8`.
struct Part {
  std::int64_t number = 1;  ///< Parts count from 1.
  std::int64_t count = 1;
};

}  // namespace mandelreel
