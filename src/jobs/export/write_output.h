#pragma once

#include "io/video/animation.h"
#include "jobs/checkpoint/part_record.h"
#include "jobs/checkpoint/work_folder.h"

namespace mandelreel {

/// How a render's segments (the short video files that it saved) become the file that the user asked for.
struct OutputSpec {
  Path output;
  Size size;
  AnimationChoice format;
  std::optional<SoundCut> sound;  ///< The soundtrack to encode, if any.
  double sound_from = 0;          ///< The start of the span of `sound` to encode, in seconds into the video.
  double sound_to = 0;            ///< The end of the span of `sound` to encode, in seconds into the video.
  Path encoded_sound;             ///< A file whose encoded sound is copied, if `sound` is unset.
  /// The metadata to embed if the output is one part of a longer render. `write_output` fills in its digest.
  std::optional<PartRecord> record;
  std::string film;          ///< The scene text to embed in the file, if any.
  std::string sound_digest;  ///< What `sound_digest_of` gave for `sound` when the work began.
  /// Throws if any segment is not as it was written.
  std::function<void()> verify_segments;
  std::vector<Chapter> chapters{};
  /// If set, gives the name to use in place of `output`. Called once the video is complete.
  std::function<Path()> final_name{};
};

/// Joins segments into the output file. An existing file is replaced only once the new one is complete, and all that
/// went into it is found to be unchanged.
void write_output(const SegmentList& segments, const OutputSpec& spec, const WorkFolder& work, const Control& control);

}  // namespace mandelreel
