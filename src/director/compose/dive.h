#pragma once
// Generates dives. A dive is a zoom from the whole set down to one deep view. `saved_dive`, `found_dive` and
// `route_dive` choose where it goes, and `shot_of_dive` turns that into keyframes.
//
// A waypoint is a view at which the dive stops. A landmark is a sight that a waypoint may show: a minibrot (a miniature
// of the whole set), an embedded Julia set, or a morph (an embedded Julia set doubled by zooming in on a point of it).
// A route is a recipe for finding waypoints: a list of moves, such as needle,minibrot,tree:3.

#include "director/common/waypoint.h"
#include "director/dive/autopilot.h"
#include "director/route/route_walker.h"
#include "director/timing/music_fit.h"
#include "io/import/location.h"
#include "scene/format/writer.h"

namespace mandelreel {

/// Where a dive from the whole set goes, before it is timed and coloured.
struct Dive {
  std::string title;
  /// Gives the formula, whether the imaginary axis points down, and any saved colours. Its exact centre and zoom are
  /// the dive's end, unless its zoom is 0, which means unset: the dive then ends at the last waypoint.
  Location place;
  /// The views at which the dive stops. If there are none, it goes straight to `place`.
  std::vector<Waypoint> waypoints{};
  std::uint64_t seed = 1;  ///< Seeds the random choice of palettes.
  Landmark ends_on{};      ///< The kind of landmark at `place`, if known.
  /// For a dive with no waypoints in a formula such as the Burning Ship, whose deep views are sheared. If true, the
  /// view is stretched automatically to undo that shear all the way down, and turns gradually from upright to `place`'s
  /// rotation. If false, it has that rotation throughout.
  bool unskews = false;
};

/// How a dive is timed, coloured and framed. The functions that find a dive take one too, since waypoints are framed
/// for the shape of `size`, and a dive with a song may skip landmarks.
struct DiveStyle {
  std::optional<double> duration;       ///< Seconds. If unset, the dive goes at a watchable pace.
  const Look* look = nullptr;           ///< If set, a preset colouring that replaces the location's colours.
  const MusicFit* music_fit = nullptr;  ///< The song that the dive follows, if any.
  std::optional<Size> size{};           ///< The video's size, in pixels.
  bool terrain = false;                 ///< Whether the fractal is drawn as 3D ground, under a tilted camera.
  Mood mood = Mood::flowing;
  std::optional<double> speed{};               ///< The mean speed in doublings a second, where there is no `duration`.
  std::shared_ptr<const Palette> palette{};    ///< If set, the colours to keep to.
  std::optional<std::uint64_t> colour_seed{};  ///< If set, chooses the palettes in place of the dive's seed.
  bool any_ending = false;                     ///< Whether a composed route may end on a figure, and not on a minibrot.
};

/// The zoom that a dive reaches in the style's duration, which must be set, at its speed or else at its mood's.
FloatExp depth_for(const DiveStyle& style, const Formula& formula);

/// A waypoint that keeps a view's own rotation. `flip` says that the imaginary axis points down.
Waypoint waypoint_for(const View& view, bool flip, Landmark landmark, const DiveStyle& style);

/// The options for finding a route in a formula, with its landmarks framed for the style's size.
WalkOptions walk_options(const Formula& formula, const DiveStyle& style);

/// A dive to a saved place, which stops at any landmarks that it passes.
Dive saved_dive(const Location& place, const DiveStyle& style, Cancel cancel);

/// A dive to a minibrot that `request.seed` chooses, along a route where the formula and the zoom allow one. In a
/// formula typed as an expression that has no minibrots, the dive follows the edge of the set instead.
Dive found_dive(const DiveRequest& request, const DiveStyle& style, const Control& control);

/// A dive along a route, from the whole set or onwards from `from`. If `route` is empty, one is composed at random from
/// `request.seed`. If `request.zoom` is 0, the dive may end at any zoom. Throws `InputError` unless the formula has
/// routes and the view is not stretched.
Dive route_dive(const Route& route, const std::optional<Location>& from, const DiveRequest& request,
                const DiveStyle& style, const Control& control);

/// Times and colours a dive.
CommentedShot shot_of_dive(const Dive& dive, const DiveStyle& style = {}, const Control& control = {});

}  // namespace mandelreel
