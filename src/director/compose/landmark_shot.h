#pragma once

#include "director/compose/figure_palettes.h"

namespace mandelreel {

/// Whether a line of a scene is one of the comments that `landmark_shot` puts above the way to each waypoint.
bool is_leg_title(std::string_view line);

/// Makes the keyframes of a dive (a zoom from the whole set) that stops at each of `dive.waypoints`, which must not be
/// empty. Each landmark, such as a minibrot, gets colours that make its shape stand out. But if `dive.place` is a saved
/// location with its own palette or colouring, and `style` names no look (a preset colouring), the shot uses the
/// location's colours throughout. If `palettes` is not null, it chooses the palettes. `shot_of_dive` calls this.
CommentedShot landmark_shot(const Dive& dive, const DiveStyle& style, FigurePalettes* palettes, const Control& control);

}  // namespace mandelreel
