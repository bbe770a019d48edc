#pragma once
// Lets unfinished renders and cluster submissions of earlier releases finish with the settings that they began with.

#include <functional>
#include <span>

#include "io/video/encoding.h"
#include "scene/model/film.h"
#include "scene/model/frame_range.h"

namespace mandelreel::compat {

/// Tells whether saved work exists for a scene, under the current command's options.
using IsBegun = std::function<bool(const Film&)>;

/// Release 1.0 kept dust (detail finer than the samples) that is now cleared by default. If the saved work was begun
/// with dust kept, this changes the scene to keep it, notifies the user, and returns true. Set `has_other_parts` when
/// rendering one part of a film whose other parts the user starts.
bool keep_dust_if_begun(Film& film, const IsBegun& begun, bool has_other_parts, const Notify& notify);

/// The choice of encoder that reproduces what an earlier release made of the user's choice.
struct EarlierEncoder {
  EncoderChoice choice;
  std::string option;  ///< The option of the `render` command that `choice` adds to the user's own.
  std::string notice;  ///< The message to show if saved work continues with `choice`.
};

/// The settings that reproduce how an earlier release encoded `choice`, or nothing if every release turned `choice`
/// into this same `encoding`. Release 1.1 wrote an HDR .mkv in H.265, and releases up to 1.2 set the profile and the
/// chroma format of ProRes independently.
std::optional<EarlierEncoder> earlier_encoder(EncoderChoice choice, const Encoding& encoding);

/// Release 1.0 accepted any frame rate for a WebP. A render that it began continues at that rate, and drops frames when
/// the file is finished.
inline bool keeps_fast_webp_rate(const Film& film, const IsBegun& begun) { return begun(film); }

/// Release 1.0 did not record which frames a render was making. Saved segments outside the `wanted` frames show that it
/// was making others. Returns the range that all the segments span in that case, and otherwise nothing. `segments` must
/// be in order.
std::optional<FrameRange> unrecorded_range(std::span<const FrameRange> segments, FrameRange wanted);

/// Advice to append to the error that refuses to join parts of a render whose fingerprints (digests of the scene and
/// its encoding) differ.
constexpr std::string_view join_advice =
    "and with --set colouring.dust=keep if release 1.0 made one; if any earlier release did, give --plan that part";

}  // namespace mandelreel::compat
