#pragma once

#include "director/compose/figure_palettes.h"

namespace mandelreel {

/// Makes the keyframes of a dive (a zoom from the whole set) that goes to `dive.place` with no stops, at one speed
/// until it slows at its end. If `style` has a song, the colours change as each of its sections begins. If `palettes`
/// is not null, it chooses the palettes. `shot_of_dive` calls this.
CommentedShot straight_shot(const Dive& dive, const DiveStyle& style, FigurePalettes* palettes);

}  // namespace mandelreel
