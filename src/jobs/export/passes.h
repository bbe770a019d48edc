#pragma once
// *Passes* are the channels that `video.passes` adds to an EXR. Each holds one value from the centre of each pixel.

#include "io/image/still_writer.h"
#include "render/film/film_plan.h"

namespace mandelreel {

/// Throws `InputError` if a film asks for a pass that one of its shots cannot give, or is too large for passes.
void check_passes(const Film& film);

/// The passes of the picture that is `seconds` into a video. In a dissolve they are those of the shot that shows most.
/// `plan` must have been made with `options_for_counts`.
NamedPlanes passes_at(const FilmPlan& plan, double seconds, ReferenceCache& references, Cancel cancel);

}  // namespace mandelreel
