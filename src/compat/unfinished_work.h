#pragma once
// Unfinished renders and submissions of earlier releases, which end with the settings that they began with.

#include <functional>
#include <span>

#include "io/video/encoding.h"
#include "scene/model/frame_range.h"
#include "scene/model/scene.h"

namespace mandelreel::compat {

/// Whether there is saved work of a scene, with the options at hand.
using IsBegun = std::function<bool(const Scene&)>;

/// Release 1.0 kept dust that is now cleared. If the work was begun so, this changes the scene to keep it, says so,
/// and returns true. `has_other_parts` is for a part whose other parts the user starts.
bool keep_dust_if_begun(Scene& scene, const IsBegun& begun, bool has_other_parts, const Notify& notify);

/// How to get the encoding that an earlier release made of a choice.
struct EarlierEncoder {
  EncoderChoice choice;
  std::string option;  ///< The option of `render` that the choice has beyond the user's.
  std::string notice;  ///< For the user, if saved work goes on with it.
};

/// Nothing if every release made `encoding` of this choice. Release 1.1 wrote an HDR .mkv in H.265, and up to 1.2 the
/// profile and the chroma of ProRes were set apart.
std::optional<EarlierEncoder> earlier_encoder(EncoderChoice choice, const Encoding& encoding);

/// Release 1.0 took any rate for a WebP. One that is begun goes on at its rate, and drops frames when it is finished.
inline bool keeps_fast_webp_rate(const Scene& scene, const IsBegun& begun) { return begun(scene); }

/// It did not record which frames a render was making. Segments outside the `wanted` frames show that it was making
/// others, and this is the range that they span. The segments are in order.
std::optional<FrameRange> unrecorded_range(std::span<const FrameRange> segments, FrameRange wanted);

/// What to add to a refusal to join parts of different fingerprints.
constexpr std::string_view join_advice =
    "and with --set colouring.dust=keep if release 1.0 made one; if any earlier release did, give --plan that part";

}  // namespace mandelreel::compat
