#pragma once

#include "render/film/film_plan.h"

namespace mandelreel {

/// Warns if the deepest keyframe shows nothing: the commonest way to waste a night's render. Also warns of the first
/// place where the automatic limit gives up.
void warn_of_empty_view(const ShotPlan& plan, ReferenceCache& references, const Control& control);
/// Warns of an empty view, and of an automatic limit that gives up, in each shot of a film.
void warn_of_empty_view(const FilmPlan& film, ReferenceCache& references, const Control& control);

/// Warns if a wrapping loop's last keyframe does not look like its first.
void warn_of_seam(const FilmPlan& plan, ReferenceCache& references, const Control& control);

/// Notifies where the music's drives are likely to flash.
void warn_of_flashing(const Film& film, const Notify& notify);

}  // namespace mandelreel
