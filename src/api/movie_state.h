#pragma once

#include <mutex>

#include "api/scene_source.h"
#include "render/film/film_plan.h"

namespace mandelreel {

struct Movie::State {
  explicit State(SceneSource given) : source(std::move(given)), film(source.read()) {}

  SceneSource source;
  Film film;
  ReferenceCache references;

  /// The film plans for pictures of a depth, and for raw samples. Each is made on first use, and then kept.
  const FilmPlan& plan_for(Depth depth, const Control& control);
  const FilmPlan& plan_for_samples(const Control& control);

 private:
  std::mutex planning_;
  std::map<Depth, std::unique_ptr<const FilmPlan>> plans_;
  std::unique_ptr<const FilmPlan> samples_plan_;
};

}  // namespace mandelreel
