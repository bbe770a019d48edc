#pragma once

#include <map>
#include <set>

#include "base/stopwatch.h"
#include "base/threads/work_queues.h"
#include "io/video/reel.h"
#include "io/video/video_writer.h"
#include "jobs/checkpoint/frame_store.h"
#include "jobs/checkpoint/saved_pieces.h"
#include "render/plan/workload.h"

namespace mandelreel {

/// A video as a run of short files. Several may be encoded at once.
class PieceStore final : public FrameStore {
 public:
  PieceStore(VideoFormat format, const Crew& crew, FrameRange range, const Workload& workload, const WorkFolder& work,
             const Control& control);

  [[nodiscard]] bool had(std::int64_t frame) const override;
  void write(std::int64_t frame, Raster pixels) override;
  void finish() override;

  /// Once it has finished.
  [[nodiscard]] Reel reel() const;

 private:
  /// A piece that frames are being added to.
  struct Open {
    std::int64_t first;
    PendingFile file;
    std::optional<VideoWriter> writer;

    Open(std::int64_t frame, const Path& folder) : first(frame), file(folder / "piece") {}
  };

  [[nodiscard]] bool ends_piece(std::int64_t end) const;
  void save(Open& piece, std::int64_t end);

  VideoFormat format_;
  Crew crew_;
  FrameRange range_;
  const Workload& workload_;
  std::set<std::int64_t> planned_ends_;
  const WorkFolder& work_;
  std::map<std::int64_t, Reel::Piece> saved_, made_;  ///< By first frame.
  std::shared_ptr<Open> open_;
  std::size_t opened_ = 0;
  Stopwatch since_last_piece_;
  WorkQueues saving_;  ///< So that no encoder waits for the disk.
  WorkQueues encoding_;
};

}  // namespace mandelreel
