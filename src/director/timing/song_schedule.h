#pragma once

#include "director/common/waypoint.h"

namespace mandelreel {

/// The time at which a generated zoom reaches each of its waypoints (the views that it stops at) in a film of
/// `duration`, all in seconds. The times fall where the song's sections begin if they can, and otherwise on its bars,
/// so that loud sections are fast and quiet ones slow. The last comes while there is still music. Nothing if the film
/// is too short for its waypoints, or much longer than its song. `start_depth` is log₂ of the zoom at time 0.
std::optional<std::vector<double>> times_in_song(const std::vector<Waypoint>& waypoints, const Music& music,
                                                 double duration, double start_depth = 0);

/// How badly the times of `times_in_song` suit the song, for choosing among routes. A missed drop counts about 15.
double misfit_to_song(const std::vector<Waypoint>& waypoints, const Music& music, double duration);

}  // namespace mandelreel
