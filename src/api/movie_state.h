#pragma once

#include <mutex>

#include "api/scene_source.h"
#include "render/film/film_plan.h"

namespace mandelreel {

/// What the copies of a public `Movie` share: the scene, and the reference orbits and film plans computed for it.
struct Movie::State {
  explicit State(SceneSource given) : source(std::move(given)), film(source.read()) {}

  SceneSource source;
  Film film;
  ReferenceCache references;

  /// The film plan (what each frame shows) for pictures of this bit depth. It is made on first use, and then kept.
  const FilmPlan& plan_for(Depth depth, const Control& control);
  /// The film plan for raw values, such as iteration counts. It is made on first use, and then kept.
  const FilmPlan& plan_for_samples(const Control& control);

 private:
  std::mutex planning_;  ///< Guards `plans_` and `samples_plan_`.
  std::map<Depth, std::unique_ptr<const FilmPlan>> plans_;
  std::unique_ptr<const FilmPlan> samples_plan_;
};

}  // namespace mandelreel
