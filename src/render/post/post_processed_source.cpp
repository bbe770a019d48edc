#include "render/post/post_processed_source.h"

#include "render/post/post_chain.h"

namespace mandelreel {
namespace {

class PostProcessedSource final : public ImageSource {
 public:
  explicit PostProcessedSource(FrameSpec frame) : frame_(std::move(frame)) {}

  [[nodiscard]] TileNeeds tiles(const Rect& pixels) const override { return frame_.source->tiles(pixels); }
  [[nodiscard]] std::vector<TileNeeds> tiles_by_picture(const Rect& pixels) const override {
    return frame_.source->tiles_by_picture(pixels);
  }
  [[nodiscard]] std::size_t picture_count() const override { return frame_.source->picture_count(); }
  [[nodiscard]] LinearImage draw(const DrawContext& context) const override {
    return post_.apply(frame_, frame_.source->draw(context));
  }
  [[nodiscard]] bool draws_whole() const override {
    return frame_.source->draws_whole() || post_.need_whole_picture(frame_);
  }
  [[nodiscard]] DrawCost cost() const override { return frame_.source->cost(); }
  void raw_values(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const override {
    frame_.source->raw_values(tiles, references, cancel, take);
  }
  [[nodiscard]] Trial trial(double pick, ReferenceCache& references, Cancel cancel) const override {
    return frame_.source->trial(pick, references, cancel);
  }

 private:
  FrameSpec frame_;
  PostChain post_;
};

}  // namespace

std::shared_ptr<const ImageSource> post_processed_source(FrameSpec frame) {
  return std::make_shared<const PostProcessedSource>(std::move(frame));
}

}  // namespace mandelreel
