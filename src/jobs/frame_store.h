#pragma once

#include "image/picture.h"

namespace mandelreel {

/// Keeps finished frames safely on the disk, and knows those that an earlier run finished.
class FrameStore {
 public:
  FrameStore() = default;
  FrameStore(const FrameStore&) = delete;
  FrameStore& operator=(const FrameStore&) = delete;
  virtual ~FrameStore() = default;

  /// Whether the frame was already there, and sound, when the store was opened.
  [[nodiscard]] virtual bool had(std::int64_t frame) const = 0;

  /// How many threads may call `write` at once. With one, frames come in order.
  [[nodiscard]] virtual int writers() const = 0;
  virtual void write(std::int64_t frame, const Picture& picture) = 0;

  /// Every frame is written: make the output of them.
  virtual void finish() = 0;
};

}  // namespace mandelreel
