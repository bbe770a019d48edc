#pragma once

#include <map>
#include <set>

#include "base/stopwatch.h"
#include "jobs/frame_store.h"
#include "jobs/render_request.h"
#include "jobs/work_folder.h"
#include "media/reel.h"
#include "media/video_writer.h"
#include "render/estimate.h"

namespace mandelreel {

/// A video as a run of short files, each named by its frames and checksum.
class PieceStore final : public FrameStore {
 public:
  /// `deliver` gets the whole reel at the end.
  PieceStore(const Order& order, FrameRange range, const Estimate& estimate, const WorkFolder& work,
             const Control& control, std::function<void(const Reel&)> deliver);

  [[nodiscard]] bool had(std::int64_t frame) const override;
  [[nodiscard]] int writers() const override { return 1; }
  void write(std::int64_t frame, const Picture& picture) override;
  void finish() override;

 private:
  struct Open {
    Open(const PieceStore& store, std::int64_t frame);

    std::int64_t first;
    PendingFile file;
    VideoWriter writer;
  };

  [[nodiscard]] Path name_for(FrameRange frames, const Path& file) const;
  [[nodiscard]] bool ends_piece(std::int64_t end) const;
  void adopt_saved(const Control& control);

  const Order& order_;
  const Encoding& encoding_;
  FrameRange range_;
  const Estimate& estimate_;
  const WorkFolder& work_;
  std::function<void(const Reel&)> deliver_;
  int threads_;
  std::set<std::int64_t> planned_ends_;
  std::map<std::int64_t, Reel::Piece> saved_, made_;  ///< By first frame.
  std::unique_ptr<Open> open_;
  Stopwatch since_last_piece_;
};

}  // namespace mandelreel
