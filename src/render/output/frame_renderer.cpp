#include "render/output/frame_renderer.h"

#include "base/threads/parallel.h"
#include "render/source/buddhabrot_source.h"
#include "render/camera/flat_camera.h"
#include "render/camera/sphere_camera.h"
#include "render/output/bands.h"
#include "render/output/quantise.h"
#include "render/post/post_chain.h"

namespace mandelreel {

void FrameRenderer::strips(const FrameSpec& spec, int bits, const std::function<void(Picture)>& take) {
  const PostChain post;
  const std::vector<Rect> bands = tiles_.bands(spec, Block::height);
  const Lookahead none;
  const LinearImage from_tiles = image_in_bands(spec, bands, tiles_, none, cancel_);
  const LinearImage image =
      post.apply(spec, spec.buddhabrot ? tone_map(spec, densities_.of(*spec.buddhabrot, cancel_)) : from_tiles);
  for (const Rect& band : bands) {
    Raster strip(picture_format(bits), band);
    quantise(image, band, spec.dithered(), strip);
    take(std::move(strip).into_picture());
  }
}

Picture FrameRenderer::picture(const FrameSpec& spec) {
  Picture whole;
  strips(spec, 8, [&](Picture strip) {
    if (strip.size == spec.size) {
      whole = std::move(strip);
      return;
    }
    if (strip.top == 0) whole = Picture(spec.size, 8);
    whole.paste(strip, 0, strip.top);
  });
  return whole;
}

// No grid has samples at the centres of its pixels, so the kernel is told where each is.
void FrameRenderer::sphere_counts(const FrameSpec& spec, const std::function<void(std::span<const double>)>& take) {
  const GridLayer& finest = spec.layers.back();
  const auto reference = finest.grid->reference_key ? references_.get(*finest.grid->reference_key, cancel_) : nullptr;
  const auto [width, height] = spec.size;
  std::vector<double> rows(static_cast<std::size_t>(width) * tile_side);
  for (int top = 0; top < height; top += tile_side) {
    in_parallel(static_cast<std::size_t>(tile_of(width - 1) + 1), [&, size = spec.size](std::size_t column) {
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

void FrameRenderer::counts(const FrameSpec& spec, const std::function<void(std::span<const double>)>& take) {
  if (spec.buddhabrot) {
    const Density density(*spec.buddhabrot, cancel_);
    const std::ptrdiff_t length = std::ptrdiff_t{3} * spec.size.width;
    for (auto row = density.values.begin(); row != density.values.end(); row += length)
      take(std::vector<double>(row, row + length));
    return;
  }
  if (spec.is_sphere()) return sphere_counts(spec, take);
  const int width = spec.size.width;
  std::vector<double> row(static_cast<std::size_t>(width));
  for (const Rect& band : tiles_.bands(spec, Block::height)) {
    const TileSet tile_set = tiles_.claim_samples(spec, band);
    tile_set.compute(cancel_);
    for (int y = band.y; y < band.bottom(); ++y) {
      const auto at = static_cast<int>(std::lround(spec.layers.front().map.at(0, y + 0.5).im));
      for (int x = 0; x < width; x += tile_side) {
        const Samples& samples = tile_set.samples(0, tile_of(x), tile_of(at));
        std::copy_n(&samples.count[tile_index(0, at % tile_side)], std::min(tile_side, width - x), &row[x]);
      }
      take(row);
    }
  }
}

}  // namespace mandelreel
