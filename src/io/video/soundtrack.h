#pragma once

#include "base/cancel.h"
#include "base/control.h"
#include "io/video/encoding.h"

namespace mandelreel {

/// The span of a sound file that plays during a video.
struct SoundCut {
  Path file;
  double start = 0;   ///< Seconds into the sound file at which the video starts.
  double length = 0;  ///< The length of the whole video, in seconds.
  Fade fade;
  bool wraps = false;  ///< Whether the video is a loop, whose end leads straight into its start.
};

/// Throws `InputError` unless the file has sound at its start time.
void check_soundtrack(const Soundtrack& soundtrack);

/// Decodes the sound for seconds `from` to `to` of the video, and warns through `control` if any of it is damaged.
/// Throws `InputError` if the file cannot be read.
void warn_of_damaged_sound(const Soundtrack& soundtrack, double from, double to, const Control& control);

/// Encodes the sound for seconds `from` to `to` of the video into a file of its own. The sound is padded with silence
/// if the track is short, and fades out briefly where the video cuts it off. The end of a loop fades instead into the
/// sound just before its start, so that the seam has neither a dip nor a click.
void encode_soundtrack(const SoundCut& cut, double from, double to, Container container, const PendingFile& file,
                       Cancel cancel);

}  // namespace mandelreel
