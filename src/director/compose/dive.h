#pragma once
// Functions that return the commented YAML scenes that `mandelreel new` writes. A landmark is a sight that a dive stops
// at: a minibrot, an embedded Julia set, or a morph (a doubled form) of one.

#include "director/dive/autopilot.h"
#include "director/route/route.h"
#include "director/timing/music_fit.h"
#include "io/import/location.h"
#include "scene/format/looks.h"
#include "scene/model/shot.h"

namespace mandelreel {

std::string starter_scene(const Look* look = nullptr, bool terrain = false);

/// How a dive is timed, coloured and framed, wherever it goes.
struct DiveStyle {
  std::optional<double> duration;  ///< Seconds. If unset, the dive goes at a watchable pace.
  const Look* look = nullptr;      ///< If set, replaces the location's colours.
  /// Whether the stretch is automatic to the end, and the picture turns to its final rotation on the way down.
  bool unskews = false;
  const MusicFit* music_fit = nullptr;  ///< The song that the dive follows, if any.
  std::optional<Size> size{};           ///< The video's size, in pixels.
  Landmark ends_on{};                   ///< The kind of landmark at the dive's end, if known.
  bool terrain = false;
  bool is_shot = false;  ///< Whether to write the keys of a shot, and leave the video and the music to its film.
};

/// A dive from the whole set to a place.
std::string dive_scene(const Location& place, std::string_view title, const DiveStyle& style = {});

/// A dive from the whole set to a place, slowing for any landmarks that it passes.
std::string paced_dive_scene(const Location& place, std::string_view title, const DiveStyle& style,
                             const Control& control);

/// A dive to a minibrot that the seed chooses, along a route of landmarks where the formula and the depth allow one. In
/// a written formula the dive follows the edge of the set instead.
std::string found_dive_scene(const DiveRequest& request, DiveStyle style, const Control& control);

/// A dive along a route, from the whole set or onwards from `from`. If `route` is empty, the seed composes one. If
/// `request.zoom` is 0, the dive may end at any depth.
std::string route_scene(const Route& route, const std::optional<Location>& from, const DiveRequest& request,
                        const DiveStyle& style, const Control& control);

}  // namespace mandelreel
