#pragma once

#include "render/output/video_renderer.h"

namespace mandelreel::testing {

constexpr std::size_t ample = std::size_t{1} << 30;

/// A scene with all that it takes to render it.
struct TestFilm {
  ReferenceCache references;
  FilmPlan film;
  const ShotPlan& plan = film.shot(0);
  FrameRenderer renderer;
  TileStore& tiles = renderer.tiles();
  PagePool frame_memory;
  PipelineDepth depth{3, 8};

  explicit TestFilm(const std::string& text, const PlanOptions& options = {}, std::size_t memory = ample,
                    DiskCache* disk = nullptr);

  std::vector<Picture> frames(FrameRange range);
  Picture frame(std::int64_t number) { return frames({number, number + 1}).front(); }
  std::vector<Picture> all() { return frames({0, film.film().frame_count()}); }

  Picture still(double time, Size size);
  std::vector<double> counts(double time, Size size);
};

/// A dive, a pan at depth with a turn and a new palette, and a zoom out.
std::string tour(const std::string& video);

/// A grey picture, as linear light.
LinearImage image_of(const std::function<double(int x, int y)>& value);

/// Its green, row by row.
std::vector<float> green_of(const LinearImage& image, Size size);

}  // namespace mandelreel::testing
