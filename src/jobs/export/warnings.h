#pragma once

#include "render/film/film_plan.h"

namespace mandelreel {

/// Warns if the deepest keyframe shows nothing: the commonest way to waste a night's render. Also warns of the first
/// place where the automatic iteration limit stops rising while samples may still escape.
void warn_of_empty_view(const ShotPlan& plan, ReferenceCache& references, const Control& control);
/// Gives the warnings about empty views and iteration limits for every shot of a film.
void warn_of_empty_view(const FilmPlan& plan, ReferenceCache& references, const Control& control);

/// Warns if a video that is meant to loop would jump, because its last keyframe does not look like its first.
void warn_of_seam(const FilmPlan& plan, ReferenceCache& references, const Control& control);

/// Notifies of times at which settings that follow the music are likely to make the picture flash.
void warn_of_flashing(const Film& film, const Notify& notify);

}  // namespace mandelreel
