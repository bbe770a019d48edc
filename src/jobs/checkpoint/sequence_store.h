#pragma once

#include <mutex>

#include "base/threads/work_queues.h"
#include "io/image/still_writer.h"
#include "io/video/encoding.h"
#include "jobs/checkpoint/frame_pattern.h"
#include "jobs/checkpoint/frame_store.h"
#include "jobs/checkpoint/work_folder.h"
#include "render/plan/shot_plan.h"

namespace mandelreel {

/// Saves a render's frames as numbered PNG, EXR or NumPy files. A log of their checksums tells a resumed render which
/// files it can keep.
class SequenceStore final : public FrameStore {
 public:
  SequenceStore(const Film& film, const Path& pattern, const EncoderThreads& encoder_threads, FrameRange range,
                const WorkFolder& work, const Control& control);

  /// The work folder of a sequence. Each range of frames has its own, so that parts can write to one pattern at once.
  static Path work_folder(const Path& pattern, FrameRange asked, Part part);

  [[nodiscard]] bool had(std::int64_t frame) const override { return had_[static_cast<std::size_t>(frame - first_)]; }
  void write(std::int64_t frame, Raster pixels) override;
  void finish() override { queues_.drain(); }

  /// Has `write` add to each EXR the channels that `planes_of` gives for its frame.
  void add_planes(std::function<NamedPlanes(std::int64_t frame)> planes_of) { planes_of_ = std::move(planes_of); }

  /// Saves a frame whose file `fill` writes, on this thread.
  void save(std::int64_t frame, const std::function<void(PendingFile&)>& fill);

 private:
  [[nodiscard]] std::string checksum(std::int64_t frame) const;

  FramePattern pattern_;
  const WorkFolder& work_;
  bool grey_;
  bool alpha_;
  std::function<NamedPlanes(std::int64_t frame)> planes_of_;
  std::int64_t first_;
  std::vector<bool> had_;
  std::mutex logging_;  ///< Guards writes to the log of checksums.
  WorkQueues queues_;
};

}  // namespace mandelreel
