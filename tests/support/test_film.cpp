#include "support/test_film.h"

#include <fmt/format.h>

#include "render/output/frame_renderer.h"
#include "support/support.h"

namespace mandelreel::testing {

TestFilm::TestFilm(const std::string& text, const PlanOptions& options, std::size_t memory, DiskCache* disk)
    : references(disk), film(film_of(text), options, references, {}), renderer(references, {}, memory, disk) {}

std::vector<Picture> TestFilm::frames(FrameRange range) {
  std::vector<Picture> made;
  VideoRenderer(film, renderer, picture_format(plan.shot().video.bits), frame_memory, depth)
      .make(range, [&](std::int64_t number, Raster pixels) {
        EXPECT_EQ(number, range.first + std::ssize(made));
        // A copy, which outlives the pool.
        const Picture picture = std::move(pixels).into_picture();
        made.push_back(picture);
      });
  return made;
}

Picture TestFilm::still(double time, Size size) {
  return FrameRenderer(references, {}).picture(film.still({time, size}));
}

std::vector<double> TestFilm::counts(double time, Size size) {
  std::vector<double> rows;
  FrameRenderer(references, {}).raw_values(film.still({time, size, 1}), [&](std::span<const double> row) {
    rows.insert(rows.end(), row.begin(), row.end());
  });
  return rows;
}

std::string tour(const std::string& video) {
  return fmt::format(R"(video: {{fps: 6, motion_blur: 0.3, {}}}
keyframes:
  - {{centre: [0, 1], zoom: 1e7}}
  - {{time: 2, zoom: 2e9}}
  - {{time: 3, centre: [0.000000001, 1], rotation: 50, palette: ice}}
  - {{time: 4, zoom: 3e8}})",
                     video);
}

LinearImage image_of(const std::function<double(int, int)>& value) {
  return [value](const Rect& region, const BlockSink& sink) {
    for_each_block(region, [&](Block& block) {
      for (int y = 0; y < block.rect.height; ++y) {
        for (int x = 0; x < block.rect.width; ++x)
          block.row(0, y)[x] = block.row(1, y)[x] = block.row(2, y)[x] =
              static_cast<float>(value(block.rect.x + x, block.rect.y + y));
      }
      sink(block);
    });
  };
}

std::vector<float> green_of(const LinearImage& image, Size size) {
  std::vector<float> values(static_cast<std::size_t>(size.area()));
  image(all_of(size), [&](const Block& block) {
    for (int y = 0; y < block.rect.height; ++y)
      std::copy_n(block.row(1, y), block.rect.width, &values[(block.rect.y + y) * size.width + block.rect.x]);
  });
  return values;
}

}  // namespace mandelreel::testing
