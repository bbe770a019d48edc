#include "render/output/frame_renderer.h"

#include "render/output/alpha.h"
#include "render/output/quantise.h"

namespace mandelreel {

// source → post-processing → pixels.
void FrameRenderer::draw(std::span<const FrameSpec> frames, std::span<const TileSet> claimed, const PixelTarget& target,
                         const Lookahead& lookahead) {
  const Size size = frames.front().size;
  const std::vector<Rect> whole{all_of(size)};
  const std::vector<Rect> bands = !claimed.empty() ? whole : tiles_.bands(frames.front().tiles(), size, Block::height);
  std::vector<std::vector<TileViews>> views;
  views.reserve(claimed.size());
  for (const TileSet& tiles : claimed) views.push_back(tiles.tile_views());
  // Drawing a block in every frame before going on to the next block reads its tiles from memory only once.
  const bool by_block = !claimed.empty() && std::ranges::none_of(frames, [&](const FrameSpec& frame) {
    return frame.source->draws_whole() || post_.need_whole_picture(frame);
  });

  std::vector<LinearImage> images;
  DrawContext context{.store = tiles_,
                      .lookahead = lookahead,
                      .cache = cache_,
                      .cancel = cancel_,
                      .claimed = views,
                      .progress = target.progress};
  for (const FrameSpec& frame : frames) {
    images.push_back(post_.apply(frame, frame.source->draw(context)));
    context.in_cache = by_block;
  }

  // The matte's effects keep memory of their own.
  const PostChain matte_post;
  const FrameSpec matte_spec = frames.front().matte ? frames.front().finished_matte() : FrameSpec{};
  // The Buddhabrot's matte reads the same densities as its colours.
  if (const auto* density = std::get_if<std::shared_ptr<const Density>>(&cache_);
      density != nullptr && matte_spec.source)
    matte_cache_ = *density;
  const DrawContext matte_context{.store = tiles_, .lookahead = lookahead, .cache = matte_cache_, .cancel = cancel_};
  const LinearImage matte =
      matte_spec.source ? matte_post.apply(matte_spec, matte_spec.source->draw(matte_context)) : nullptr;

  for (const Rect& strip : target.in_strips ? bands : whole) {
    std::vector<Raster> pixels;
    while (pixels.size() < frames.size()) pixels.emplace_back(target.format, strip, target.memory);
    const auto draw_region = [&](const Rect& region) {
      for (std::size_t i = 0; i < frames.size(); ++i) {
        cancel_.check();
        matte ? quantise_with_alpha(frames[i], images[i], matte, region, pixels[i])
              : quantise(images[i], region, frames[i].dithered, pixels[i]);
      }
    };
    by_block ? for_each_block_rect(strip, draw_region) : draw_region(strip);
    for (std::size_t i = 0; i < frames.size(); ++i) target.take(i, std::move(pixels[i]));
  }
}

void FrameRenderer::strips(const FrameSpec& still, int bits, const std::function<void(Picture)>& take,
                           const std::function<void(double)>& progress) {
  draw({&still, 1}, {},
       {picture_format(bits), [&](std::size_t, Raster strip) { take(std::move(strip).into_picture()); }, true,
        std::pmr::new_delete_resource(), progress});
}

Picture FrameRenderer::picture(const FrameSpec& still) {
  Picture whole;
  draw({&still, 1}, {},
       {PixelFormat::rgb8, [&](std::size_t, Raster pixels) { whole = std::move(pixels).into_picture(); }});
  return whole;
}

}  // namespace mandelreel
