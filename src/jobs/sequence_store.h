#pragma once

#include <mutex>

#include "jobs/frame_pattern.h"
#include "jobs/frame_store.h"
#include "jobs/render_request.h"
#include "jobs/work_folder.h"

namespace mandelreel {

/// Numbered PNG files. A log of their checksums tells a later run which it can keep.
class SequenceStore final : public FrameStore {
 public:
  SequenceStore(const Order& order, const Path& pattern, FrameRange range, const WorkFolder& work,
                const Control& control);

  /// Each range has its own, so that parts can write to one pattern at once.
  static Path work_folder(const RenderRequest& request);

  [[nodiscard]] bool had(std::int64_t frame) const override { return had_[static_cast<std::size_t>(frame - first_)]; }
  [[nodiscard]] int writers() const override;
  void write(std::int64_t frame, const Picture& picture) override;
  void finish() override { work_.clear(); }

 private:
  [[nodiscard]] std::string checksum(std::int64_t frame) const;

  FramePattern pattern_;
  const WorkFolder& work_;
  bool grey_;
  std::int64_t first_;
  std::vector<bool> had_;
  std::mutex logging_;
};

}  // namespace mandelreel
