#pragma once

#include "base/threads/work_queues.h"
#include "io/image/still_writer.h"
#include "jobs/checkpoint/frame_store.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Writes a render's frames as a YUV4MPEG2 stream, for another program to encode. Nothing is kept, so nothing can be
/// resumed.
class PipeStore final : public FrameStore {
 public:
  /// `format` must be a 4:2:0 format, with chroma halved both ways.
  PipeStore(const Video& video, PixelFormat format, int queued_frames, ByteSink sink);

  [[nodiscard]] bool had(std::int64_t /*frame*/) const override { return false; }
  void write(std::int64_t frame, Raster pixels) override;
  void finish() override { queues_.drain(); }

 private:
  ByteSink sink_;
  WorkQueues queues_;
};

}  // namespace mandelreel
