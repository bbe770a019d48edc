#pragma once
// The commented scenes that `new` writes.

#include "director/dive/autopilot.h"
#include "director/route/route.h"
#include "director/timing/music_fit.h"
#include "io/import/location.h"
#include "scene/format/looks.h"
#include "scene/model/scene.h"

namespace mandelreel {

std::string starter_scene(const Look* look = nullptr, bool terrain = false);

struct DiveStyle {
  std::optional<double> duration;  ///< Without one it goes at a watchable pace.
  const Look* look = nullptr;      ///< It replaces the place's colours.
  bool unskews = false;            ///< The stretch is automatic to the end, and the picture turns on the way down.
  const MusicFit* music_fit = nullptr;
  std::optional<Size> size{};
  Landmark ends_on{};  ///< What the place is known to be.
  bool terrain = false;
  bool is_shot = false;  ///< Whether to write the keys of a shot, and leave the video and the music to its film.
};

/// A dive from the whole set to a place.
std::string dive_scene(const Location& place, std::string_view title, const DiveStyle& style = {});

/// The same, slowing for the landmarks on the way if it passes any.
std::string paced_dive_scene(const Location& place, std::string_view title, const DiveStyle& style,
                             const Control& control);

/// A dive to a small copy that the seed chooses, along a route of landmarks where the formula and the depth allow one.
std::string found_dive_scene(const DiveRequest& request, DiveStyle style, const Control& control);

/// A dive along a route, from the whole set or on from a place. With no steps the seed composes some. A zoom of 0 lets
/// it end where it will.
std::string route_scene(const Route& route, const std::optional<Location>& from, const DiveRequest& request,
                        const DiveStyle& style, const Control& control);

}  // namespace mandelreel
