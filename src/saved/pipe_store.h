#pragma once

#include "base/lanes.h"
#include "image/still_writer.h"
#include "saved/frame_store.h"
#include "scene/scene.h"

namespace mandelreel {

/// Frames as a YUV4MPEG2 stream, for another program to encode. Nothing is kept, so nothing can be resumed.
class PipeStore final : public FrameStore {
 public:
  /// The format is one of those with chroma halved both ways.
  PipeStore(const Video& video, PixelFormat format, int queued_frames, ByteSink sink);

  [[nodiscard]] bool had(std::int64_t /*frame*/) const override { return false; }
  void write(std::int64_t frame, Raster pixels) override;
  void finish() override { lanes_.drain(); }

 private:
  ByteSink sink_;
  Lanes lanes_;
};

}  // namespace mandelreel
