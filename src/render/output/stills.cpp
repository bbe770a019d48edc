#include "render/output/stills.h"

#include "base/threads/parallel.h"
#include "render/camera/flat.h"
#include "render/camera/nebula.h"
#include "render/camera/sphere.h"
#include "render/output/bands.h"
#include "render/output/quantise.h"
#include "render/post/stages.h"

namespace mandelreel {

void Stills::strips(const Shot& shot, int bits, const std::function<void(Picture)>& take) {
  const Stages stages;
  const std::vector<Rect> bands = tiles_.bands(shot, Block::height);
  const Future none;
  const Light from_tiles = light_in_bands(shot, bands, tiles_, none, cancel_);
  const Light light =
      stages.apply(shot, shot.nebula ? develop(shot, densities_.of(*shot.nebula, cancel_)) : from_tiles);
  for (const Rect& band : bands) {
    Raster strip(picture_format(bits), band);
    quantise(light, band, shot.dithered(), strip);
    take(std::move(strip).into_picture());
  }
}

Picture Stills::picture(const Shot& shot) {
  Picture whole;
  strips(shot, 8, [&](Picture strip) {
    if (strip.size == shot.size) {
      whole = std::move(strip);
      return;
    }
    if (strip.top == 0) whole = Picture(shot.size, 8);
    whole.paste(strip, 0, strip.top);
  });
  return whole;
}

// No grid has samples at the centres of its pixels, so the kernel is told where each is.
void Stills::sphere_counts(const Shot& shot, const std::function<void(std::span<const double>)>& take) {
  const Layer& finest = shot.layers.back();
  const auto reference = finest.grid->anchor ? references_.get(*finest.grid->anchor, cancel_) : nullptr;
  const auto [width, height] = shot.size;
  std::vector<double> rows(static_cast<std::size_t>(width) * tile_side);
  for (int top = 0; top < height; top += tile_side) {
    in_parallel(static_cast<std::size_t>(tile_of(width - 1) + 1), [&, size = shot.size](std::size_t column) {
      const int left = static_cast<int>(column) * tile_side;
      const auto positions = std::make_unique<Plane<Complex>>();
      for (int i = 0; i < tile_side * tile_side; ++i) {
        const Complex offset = SphereMap::offset(SphereMap::longitude(left + i % tile_side, size),
                                                 SphereMap::latitude(top + i / tile_side, size));
        (*positions)[i] = finest.map.at(offset.re, offset.im);
      }
      Samples samples(Channel::count);
      const TileRequest request{
          0, 0, std::min(tile_side, size.width - left), std::min(tile_side, size.height - top), false, positions.get()};
      iterate(finest.grid->lattice, reference.get(), request, samples, cancel_);
      for (int y = 0; y < request.height; ++y)
        std::copy_n(&samples.count[tile_index(0, y)], request.width, &rows[y * size.width + left]);
    });
    for (int y = 0; y < std::min(tile_side, height - top); ++y) take(std::span(rows).subspan(y * width, width));
  }
}

void Stills::counts(const Shot& shot, const std::function<void(std::span<const double>)>& take) {
  if (shot.nebula) {
    const Density density(*shot.nebula, cancel_);
    const std::ptrdiff_t length = std::ptrdiff_t{3} * shot.size.width;
    for (auto row = density.values.begin(); row != density.values.end(); row += length)
      take(std::vector<double>(row, row + length));
    return;
  }
  if (shot.is_sphere()) return sphere_counts(shot, take);
  const int width = shot.size.width;
  std::vector<double> row(static_cast<std::size_t>(width));
  for (const Rect& band : tiles_.bands(shot, Block::height)) {
    const Mosaic mosaic = tiles_.claim_samples(shot, band);
    mosaic.compute(cancel_);
    for (int y = band.y; y < band.bottom(); ++y) {
      const auto at = static_cast<int>(std::lround(shot.layers.front().map.at(0, y + 0.5).im));
      for (int x = 0; x < width; x += tile_side) {
        const Samples& samples = mosaic.samples(0, tile_of(x), tile_of(at));
        std::copy_n(&samples.count[tile_index(0, at % tile_side)], std::min(tile_side, width - x), &row[x]);
      }
      take(row);
    }
  }
}

}  // namespace mandelreel
