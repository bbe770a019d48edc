#pragma once
// Finds where a dive goes. A landmark is a sight that a dive stops at: a minibrot, an embedded Julia set, or a morph (a
// doubled form) of one.

#include "director/common/waypoint.h"
#include "director/dive/autopilot.h"
#include "director/route/route.h"
#include "director/timing/music_fit.h"
#include "io/import/location.h"
#include "scene/format/writer.h"

namespace mandelreel {

/// Where a dive from the whole set goes, before it is timed and coloured.
struct Dive {
  std::string title;
  /// Gives the formula and the flip, and the colours if it has any. If its zoom is not 0, its exact centre and zoom are
  /// the dive's end.
  Location place;
  /// The views at which the dive stops. If there are none, it goes straight to `place`.
  std::vector<Waypoint> waypoints{};
  std::uint64_t seed = 1;  ///< Chooses the palettes of a dive with waypoints.
  Landmark ends_on{};      ///< The kind of landmark at `place`, if known.
  /// Whether a straight dive's stretch is automatic to the end, and its picture turns to the final rotation on the way.
  bool unskews = false;
};

/// How a dive is timed, coloured and framed, wherever it goes.
struct DiveStyle {
  std::optional<double> duration;       ///< Seconds. If unset, the dive goes at a watchable pace.
  const Look* look = nullptr;           ///< If set, replaces the location's colours.
  const MusicFit* music_fit = nullptr;  ///< The song that the dive follows, if any.
  std::optional<Size> size{};           ///< The video's size, in pixels.
  bool terrain = false;
};

/// A dive to a saved place, which stops at any landmarks that it passes.
Dive saved_dive(const Location& place, const DiveStyle& style, Cancel cancel);

/// A dive to a minibrot that the seed chooses, along a route of landmarks where the formula and the depth allow one. In
/// a written formula the dive follows the edge of the set instead.
Dive found_dive(const DiveRequest& request, const DiveStyle& style, const Control& control);

/// A dive along a route, from the whole set or onwards from `from`. If `route` is empty, the seed composes one. If
/// `request.zoom` is 0, the dive may end at any depth.
Dive route_dive(const Route& route, const std::optional<Location>& from, const DiveRequest& request,
                const DiveStyle& style, const Control& control);

/// Times and colours a dive.
CommentedShot shot_of_dive(const Dive& dive, const DiveStyle& style = {}, const Control& control = {});

}  // namespace mandelreel
