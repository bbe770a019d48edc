#pragma once

#include <map>
#include <set>

#include "base/stopwatch.h"
#include "base/threads/work_queues.h"
#include "io/video/segment_list.h"
#include "io/video/video_writer.h"
#include "jobs/checkpoint/frame_store.h"
#include "jobs/checkpoint/saved_segments.h"
#include "render/film/workload.h"

namespace mandelreel {

class DamagedSegment : public WorkError {
 public:
  using WorkError::WorkError;
};

/// Saves a video as segments: short video files that are joined at the end. Several may be encoded at once.
class SegmentStore final : public FrameStore {
 public:
  SegmentStore(VideoFormat format, const EncoderThreads& encoder_threads, FrameRange range, const Workload& workload,
               const WorkFolder& work, const Control& control);

  [[nodiscard]] bool had(std::int64_t frame) const override;
  void write(std::int64_t frame, Raster pixels) override;
  void finish() override;

  /// All segments in order. Call this after `finish`.
  [[nodiscard]] SegmentList segment_list() const;
  /// Throws `DamagedSegment` if a segment has changed on the disk since it was written or found. Call this after
  /// `finish`.
  void verify() const;

 private:
  /// A segment that frames are being added to.
  struct Open {
    std::int64_t first;
    PendingFile file;
    std::optional<VideoWriter> writer;

    Open(std::int64_t frame, const Path& folder) : first(frame), file(folder / "piece", folder) {}
  };

  [[nodiscard]] bool ends_segment(std::int64_t end) const;
  void save(Open& segment, std::int64_t end);

  VideoFormat format_;
  EncoderThreads encoder_threads_;
  FrameRange range_;
  const Workload& workload_;
  std::set<std::int64_t> planned_ends_;  ///< The frame after each planned segment.
  const WorkFolder& work_;
  /// The segments of earlier runs and of this one, by first frame.
  std::map<std::int64_t, Segment> saved_, made_;
  std::shared_ptr<Open> open_;
  std::size_t opened_ = 0;  ///< Counts segments, to deal them to the encoders in rotation.
  Stopwatch since_last_segment_;
  WorkQueues saving_;  ///< Saves finished segments, so that no encoder waits for the disk.
  WorkQueues encoding_;
};

}  // namespace mandelreel
