#pragma once

#include "io/video/animation.h"
#include "jobs/checkpoint/part_record.h"
#include "jobs/checkpoint/work_folder.h"

namespace mandelreel {

/// How a segment list becomes the file that the user asked for.
struct OutputSpec {
  Path output;
  Size size;
  AnimationChoice format;
  std::optional<SoundCut> sound;  ///< To encode, from `sound_from` to `sound_to` seconds,
  double sound_from = 0;
  double sound_to = 0;
  Path encoded_sound;                ///< or a file to copy it from.
  std::optional<PartRecord> record;  ///< For a part. Its digest is filled in.
  std::string scene;                 ///< The text that the file carries, if any.
  std::string sound_digest;          ///< What `sound_digest_of` gave for `sound` when the work began.
  /// Throws if any segment is not as it was written.
  std::function<void()> verify_segments;
  std::vector<Chapter> chapters{};
  std::function<Path()> final_name{};  ///< As in `RenderRequest`.
};

/// The output is replaced only once the new one is complete, and all that went into it is found to be unchanged.
void write_output(const SegmentList& segments, const OutputSpec& spec, const WorkFolder& work, const Control& control);

}  // namespace mandelreel
