#pragma once

#include "base/cancel.h"
#include "base/control.h"
#include "io/video/encoding.h"

namespace mandelreel {

/// A soundtrack as it lies under a video.
struct SoundCut {
  Path file;
  double start = 0;   ///< The place in the file that the video starts at.
  double length = 0;  ///< Of the whole video.
  Fade fade;
  bool wraps = false;  ///< Whether the video is a loop, whose end leads straight into its start.
};

/// Throws `InputError` unless the file has sound at its start time.
void check_soundtrack(const Soundtrack& soundtrack);

/// Decodes the sound under seconds `from` to `to` of the video, and notifies if any of it is damaged. Throws
/// `InputError` if it cannot be read.
void warn_of_damaged_sound(const Soundtrack& soundtrack, double from, double to, const Control& control);

/// Encodes the sound under seconds `from` to `to` of the video into a file of its own. It is
/// padded with silence if the track is short, and fades out briefly where the video cuts it off. The end of a loop
/// fades instead into the sound just before its start, so that the seam has neither a dip nor a click.
void encode_soundtrack(const SoundCut& cut, double from, double to, Container container, const PendingFile& file,
                       Cancel cancel);

}  // namespace mandelreel
