#pragma once

#include "jobs/checkpoint/work_folder.h"
#include "render/plan/shot_plan.h"

namespace mandelreel {

struct SavedSegment {
  FrameRange frames;
  Path file;
};

/// The segments in a work folder, each named by its frames and checksum. Renders of different ranges
/// may have left them, so they may overlap. An empty file marks each range that is unfinished.
class SavedSegments {
 public:
  explicit SavedSegments(const WorkFolder& work) : work_(work) {}

  /// The undamaged segments that cover most of a range and do not depth, in order. It removes nothing.
  [[nodiscard]] std::vector<SavedSegment> adopt(FrameRange range, const Control& control) const;

  /// Names a finished segment of a render of `range`.
  SavedSegment save(PendingFile& file, FrameRange frames, FrameRange range) const;

  /// Whether its bytes are still those that its name's checksum was made of.
  [[nodiscard]] bool is_intact(const SavedSegment& segment) const;

  /// The output of a range is complete: removes its segments, unless an unfinished render needs them.
  void replace(FrameRange range) const;

 private:
  [[nodiscard]] Path name_for(FrameRange frames, const Path& file) const;
  [[nodiscard]] std::vector<SavedSegment> intact_segments(const Control& control) const;
  void mark_unfinished(FrameRange range) const;

  const WorkFolder& work_;
};

}  // namespace mandelreel
