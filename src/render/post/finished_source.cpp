#include "render/post/finished_source.h"

#include "render/post/post_chain.h"

namespace mandelreel {
namespace {

class FinishedSource final : public ImageSource {
 public:
  explicit FinishedSource(FrameSpec frame) : frame_(std::move(frame)) {}

  [[nodiscard]] TileNeeds tiles(const Rect& pixels) const override { return frame_.source->tiles(pixels); }
  [[nodiscard]] bool claims_own_tiles() const override { return true; }
  [[nodiscard]] LinearImage draw(const DrawInputs& inputs) const override {
    return post_.apply(frame_, frame_.source->draw(inputs));
  }
  [[nodiscard]] LinearImage draw_in_parts(const TileClaims& claims) const override {
    return post_.apply(frame_, frame_.source->draw_in_parts(claims));
  }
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

std::shared_ptr<const ImageSource> finished_source(FrameSpec frame) {
  return std::make_shared<const FinishedSource>(std::move(frame));
}

}  // namespace mandelreel
