#pragma once
// Supplies what the cache files of release 1.0 do not record.

#include "fractal/reference/orbit.h"
#include "fractal/samples/channels.h"

namespace mandelreel::compat {

/// The sets of channels (values stored for each sample) that a tile cached by release 1.0 may hold. Later caches list
/// their sets.
constexpr std::array channel_sets_1_0{basic_channels, basic_channels | Channel::whole_count,
                                      basic_channels | Channel::stripe_average,
                                      basic_channels | Channel::whole_count | Channel::stripe_average};

/// Works out `Orbit::end` for a reference orbit cached by release 1.0. Returns nothing if the orbit must be computed
/// again: that release stopped every slow orbit at a fixed length.
inline std::optional<Orbit> with_known_end(Orbit orbit, const ReferenceBounds& bounds) {
  constexpr std::size_t length_given_up = std::size_t{1} << 20;
  if (orbit.end != Orbit::End::unknown) return orbit;
  if (bounds.stop_if_parabolic && orbit.last() == length_given_up) return std::nullopt;
  orbit.end = orbit.last() == bounds.limit ? Orbit::End::limit : Orbit::End::complete;
  return orbit;
}

}  // namespace mandelreel::compat
