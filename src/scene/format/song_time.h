#pragma once

#include "scene/format/keys.h"

namespace mandelreel {

/// Reads a time: seconds, or the start of "bar 33" or "section 3" of the soundtrack, counted from 1 within the video.
/// The result is in seconds from the shot's start.
double song_time_of(const Node& value, SceneBuilder& builder);

/// Analyses the soundtrack for the scene's music, if that is not yet done. `place` is that of the value that needs the
/// song, for errors.
void listen_to_song(const Place& place, SceneBuilder& builder);

}  // namespace mandelreel
