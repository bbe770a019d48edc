#pragma once

#include "jobs/checkpoint/work_folder.h"
#include "render/plan/plan.h"

namespace mandelreel {

struct SavedPiece {
  FrameRange frames;
  Path file;
};

/// The pieces in a work folder, each named by its frames and checksum. Renders of different ranges
/// may have left them, so they may overlap. An empty file marks each range that is unfinished.
class SavedPieces {
 public:
  explicit SavedPieces(const WorkFolder& work) : work_(work) {}

  /// The sound pieces that cover most of a range and do not depth, in order. It removes nothing.
  [[nodiscard]] std::vector<SavedPiece> adopt(FrameRange range, const Control& control) const;

  /// Names a finished piece of a render of `range`.
  SavedPiece save(PendingFile& file, FrameRange frames, FrameRange range) const;

  /// The output of a range is complete: removes its pieces, unless an unfinished render needs them.
  void replace(FrameRange range) const;

 private:
  [[nodiscard]] Path name_for(FrameRange frames, const Path& file) const;
  [[nodiscard]] bool is_sound(const SavedPiece& piece) const;
  [[nodiscard]] std::vector<SavedPiece> sound_pieces(const Control& control) const;
  void mark_unfinished(FrameRange range) const;

  const WorkFolder& work_;
};

}  // namespace mandelreel
