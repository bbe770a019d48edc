#pragma once

#include "jobs/checkpoint/work_folder.h"
#include "render/plan/shot_plan.h"

namespace mandelreel {

/// A segment on the disk: a short video file that a render saves as it goes.
struct SavedSegment {
  FrameRange frames;
  Path file;
};

/// Saves and finds the segments in an unfinished render's work folder, so that the render can resume. Each is named by
/// its frames and checksum. Renders of different ranges of frames may have left them, so they may overlap. An empty
/// file marks each range that is unfinished.
class SavedSegments {
 public:
  explicit SavedSegments(const WorkFolder& work) : work_(work) {}

  /// The undamaged segments that cover the most frames of a range without overlapping, in order. No file is removed.
  [[nodiscard]] std::vector<SavedSegment> adopt(FrameRange range, const Control& control) const;

  /// Commits a finished segment under its checksummed name, and marks the render of `range` as unfinished.
  SavedSegment save(PendingFile& file, FrameRange frames, FrameRange range) const;

  /// Whether a segment's bytes still match the checksum in its name.
  [[nodiscard]] bool is_intact(const SavedSegment& segment) const;

  /// Removes a range's segments once its output is complete, except those that an unfinished render needs.
  void replace(FrameRange range) const;

 private:
  [[nodiscard]] Path name_for(FrameRange frames, const Path& file) const;
  [[nodiscard]] std::vector<SavedSegment> intact_segments(const Control& control) const;
  void mark_unfinished(FrameRange range) const;

  const WorkFolder& work_;
};

}  // namespace mandelreel
