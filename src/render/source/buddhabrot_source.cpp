#include "render/source/buddhabrot_source.h"

#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "render/source/tone_map.h"

namespace mandelreel {
namespace {

/// The memory for the importance map's cells, at standard quality. Their number stops growing at a few million.
constexpr double importance_bytes_per_pixel = 40;

DensityRequest density_request(const Fractal& fractal, const GridLayout& layout) {
  // Each level of quality halves the noise. A small picture gets extra visits, or its few pixels would show single
  // orbits.
  constexpr double standard_visits = 48;
  constexpr double least_pixels = 200 * 200;
  const View& view = layout.moment.view;
  const Size size = layout.size;
  const auto [right, down] = screen_axes(view.rotation, layout.flip);
  const Matrix to_plane = view.stretch.to_plane() * Matrix{right, down} * (view.height().narrow() / size.short_side());
  const int quality_steps = layout.density == 5 ? 2 : layout.density - 2;
  const double visits = standard_visits * std::pow(4, quality_steps) * std::max(size.area(), least_pixels);
  return {size.width, size.height, view.centre.narrow(), to_plane, std::get<Buddhabrot>(fractal.kind).limits, visits};
}

class BuddhabrotSource final : public ImageSource {
 public:
  explicit BuddhabrotSource(SourceInputs inputs)
      : request_(density_request(inputs.shot.fractal, inputs.layout)),
        colour_map_(std::move(inputs.colouring.material.base)),
        is_matte_(inputs.layout.role == PictureRole::matte),
        nominal_samples_(inputs.layout.size.area() * inputs.layout.density * inputs.layout.density) {}

  [[nodiscard]] TileNeeds tiles(const Rect& /*pixels*/) const override { return {}; }

  /// The densities are kept for as long as only the colours change.
  [[nodiscard]] LinearImage draw(const DrawContext& context) const override {
    using Shared = std::shared_ptr<const Density>;
    if (const auto* last = std::get_if<Shared>(&context.cache); last == nullptr || (*last)->request != request_) {
      context.cache = {};
      context.cache = std::make_shared<const Density>(request_, context.cancel);
    }
    return tone_map(colour_map_, std::get<Shared>(context.cache), is_matte_);
  }

  void raw_values(TileStore& /*tiles*/, ReferenceCache& /*references*/, Cancel cancel,
                  const RowSink& take) const override {
    const Density density(request_, cancel);
    const std::ptrdiff_t length = std::ptrdiff_t{3} * request_.width;
    for (auto row = density.values.begin(); row != density.values.end(); row += length)
      take(std::vector<double>(row, row + length));
  }

  /// Counts a share of the visits, into a small picture of the whole view.
  [[nodiscard]] Trial trial(double /*pick*/, ReferenceCache& /*references*/, Cancel cancel) const override {
    constexpr double tried_visits = 3e6;
    constexpr int side = 256;
    const double share = std::min(1.0, tried_visits / request_.visits);
    DensityRequest small = request_;
    small.visits *= share;
    small.to_plane = {small.to_plane.x * (1.0 * small.width / side), small.to_plane.y * (1.0 * small.height / side)};
    small.width = small.height = side;
    const Stopwatch watch;
    const Density density(small, cancel);
    return {watch.seconds() * thread_count(), share * nominal_samples_};
  }

 private:
  DensityRequest request_;
  ColourMap colour_map_;
  bool is_matte_;
  double nominal_samples_;  ///< What `ShotPlan::new_samples` counts for the frame.
};

FrameMemory buddhabrot_memory(const Shot& /*shot*/, double /*bytes_per_tile*/) {
  return {.bytes_per_pixel = Density::bytes_per_pixel + importance_bytes_per_pixel};
}

}  // namespace

const SourceKind& buddhabrot_source() {
  static constexpr SourceKind kind{
      .name = "the Buddhabrot", .make = make_source<BuddhabrotSource>, .memory = buddhabrot_memory, .raw_values = 3};
  return kind;
}

}  // namespace mandelreel
