#pragma once

#include "scene/format/keys.h"

namespace mandelreel {

/// A time in seconds, or the start of "bar 33" or "section 3" of the soundtrack, counted from 1 within the video.
double song_time_of(const Node& value, SceneBuilder& builder);

/// Analyses the soundtrack for the scene's music, if that is not yet done. `place` is of what needs it.
void listen_to_song(const Place& place, SceneBuilder& builder);

}  // namespace mandelreel
