#pragma once

#include "io/image/raster.h"

namespace mandelreel {

/// Where a render sends its finished frames. A store encodes and saves them, and knows which frames an interrupted
/// render already saved, so that those are not drawn again.
class FrameStore {
 public:
  FrameStore() = default;
  FrameStore(const FrameStore&) = delete;
  FrameStore& operator=(const FrameStore&) = delete;
  virtual ~FrameStore() = default;

  /// Whether the frame was already there, and undamaged, when the store was opened.
  [[nodiscard]] virtual bool had(std::int64_t frame) const = 0;

  /// Takes the frames that the store lacks, in order, and encodes them on its own threads. Blocks while those are
  /// behind.
  virtual void write(std::int64_t frame, Raster pixels) = 0;

  /// Waits until every frame is on the disk.
  virtual void finish() = 0;
};

}  // namespace mandelreel
