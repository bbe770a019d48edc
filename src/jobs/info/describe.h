#pragma once

#include "base/control.h"
#include "scene/model/film.h"

namespace mandelreel {

/// A scene's summary and estimated cost, as `info` prints them with `--json` and without.
struct Description {
  std::string json;
  std::string text;
};

/// Describes a scene, with its camera `seconds` into the video. This takes as long as `forecast` does. If drawing
/// coarse views of the scene needs too long, the estimates assume an ordinary cost for each sample, and say so.
Description describe_scene(const Film& film, double seconds, const Control& control);

}  // namespace mandelreel
