#include "render/source/dissolve_source.h"

#include "render/image/canvas.h"

namespace mandelreel {

namespace {

class DissolveSource final : public ImageSource {
 public:
  DissolveSource(std::shared_ptr<const ImageSource> from, std::shared_ptr<const ImageSource> to, double share,
                 Size size)
      : from_(std::move(from)), to_(std::move(to)), share_(static_cast<float>(share)), size_(size) {}

  /// The tiles of both pictures, so that they are kept from one frame to the next.
  [[nodiscard]] TileNeeds tiles(const Rect& pixels) const override {
    TileNeeds both = to_->tiles(pixels);
    const TileNeeds earlier = from_->tiles(pixels);
    both.layers.insert(both.layers.begin(), earlier.layers.begin(), earlier.layers.end());
    return both;
  }
  [[nodiscard]] std::vector<TileNeeds> tiles_by_picture(const Rect& pixels) const override {
    std::vector<TileNeeds> all = from_->tiles_by_picture(pixels);
    std::ranges::move(to_->tiles_by_picture(pixels), std::back_inserter(all));
    return all;
  }
  [[nodiscard]] std::size_t picture_count() const override { return from_->picture_count() + to_->picture_count(); }
  [[nodiscard]] bool draws_whole() const override { return true; }
  [[nodiscard]] DrawCost cost() const override {
    return {from_->cost().per_frame + to_->cost().per_frame, from_->cost().per_pixel + to_->cost().per_pixel};
  }

  [[nodiscard]] LinearImage draw(const DrawContext& context) const override {
    DrawContext later = context;
    if (!later.claimed.empty()) later.claimed = later.claimed.subspan(from_->picture_count());
    const auto first = std::make_shared<Canvas>();
    first->fill(size_, from_->draw(context));
    return [this, first, second = to_->draw(later)](const Rect& region, const BlockSink& sink) {
      second(region, [&](Block& block) {
        for (int row = 0; row < 3 * block.rect.height; ++row) {
          const float* under = first->values() + (3 * block.rect.y + row) * first->plane_stride() + block.rect.x;
          float* over = block.row(row % 3, row / 3);
          for (int x = 0; x < block.rect.width; ++x) over[x] = under[x] + (over[x] - under[x]) * share_;
        }
        sink(block);
      });
    };
  }

  void raw_values(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const override {
    (share_ < 0.5F ? from_ : to_)->raw_values(tiles, references, cancel, take);
  }

  [[nodiscard]] Trial trial(double pick, ReferenceCache& references, Cancel cancel) const override {
    return to_->trial(pick, references, cancel);
  }

 private:
  std::shared_ptr<const ImageSource> from_;
  std::shared_ptr<const ImageSource> to_;
  float share_;
  Size size_;
};

}  // namespace

std::shared_ptr<const ImageSource> dissolve(std::shared_ptr<const ImageSource> from,
                                            std::shared_ptr<const ImageSource> to, double share, Size size) {
  return std::make_shared<const DissolveSource>(std::move(from), std::move(to), share, size);
}

}  // namespace mandelreel
