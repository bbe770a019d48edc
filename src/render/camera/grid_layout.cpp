#include "render/camera/grid_layout.h"

namespace mandelreel {
namespace {

/// Grids come in chains of this many, in which each takes over the last one's samples. A chain
/// without end would make a render that starts deep compute every grid above it.
constexpr std::int64_t chain_length = 4;

/// The headroom for highlights in HDR, with which a full glint reaches about 900 nits.
constexpr float hdr_headroom = 4;

FloatExp spacing_at(const GridLayout& layout, double density, std::int64_t level) {
  return FloatExp(4 / (density * layout.size.short_side()), -level);
}

std::shared_ptr<const Grid> grid_at(const GridLayout& layout, double density, std::int64_t level,
                                    const Stretch& stretch) {
  const std::int64_t root = level - (level & (chain_length - 1));
  const std::int64_t finest = root + chain_length - 1;
  const Formula& formula = layout.moment.formula;
  // A stretched grid is centred on the reference too: measured from 0, its positions' rounding errors would be
  // magnified.
  const bool about_reference = !stretch.is_none() || needs_reference(formula, spacing_at(layout, density, finest));
  const Point centre = about_reference ? layout.reference_key->bounds.centre : Point{};
  const FloatExp root_spacing = spacing_at(layout, density, root);
  // Samples lie at the same points of the plane whatever the reference, and none on the real axis,
  // where they would never escape.
  const double off_axis = 1.0 / (3 << (chain_length - 1));
  Complex origin{off_axis - centre.re.fraction_of(root_spacing), off_axis - centre.im.fraction_of(root_spacing)};
  const std::optional<Symmetry> symmetry =
      layout.symmetries != nullptr && about_reference && stretch.is_none()
          ? layout.symmetries->best(*layout.reference_key, root_spacing, chain_length,
                                    density * layout.size.short_side())
          : std::nullopt;
  // The nucleus itself is inside the set, so sample (0, 0) lies beside it, by far less than the tolerance.
  if (symmetry) origin = (symmetry->centre.offset / root_spacing).narrow() + Complex{0x1p-18, 0x1p-19};
  const std::uint64_t limit = layout.limit(static_cast<double>(finest));
  Lattice lattice{formula, centre, {}, {}, limit, layout.options, {}, stretch};
  if (layout.foci != nullptr) lattice.dust = layout.foci->dust(centre, layout.size, density);
  std::shared_ptr<const Grid> grid;
  for (std::int64_t at = root; at <= level; ++at) {
    lattice.step = spacing_at(layout, density, at) * Complex{1, 0};
    lattice.origin = origin * pow2(at - root);
    grid = std::make_shared<const Grid>(lattice, layout.channels, layout.reference_key, grid, std::nullopt, symmetry);
  }
  return grid;
}

/// `axes` are the screen's axes on the grid, and `sample` is the sample spacing as a share of the picture's short side.
Shading shading_of(const ShadingState& lit, const std::array<Complex, 2>& axes, double sample,
                   const GridLayout& layout) {
  if (layout.role == PictureRole::matte || (lit.outline == 0 && lit.relief == 0 && lit.gloss == 0)) return {};
  const Complex towards = lit.relief > 0 || lit.gloss > 0 ? turn(lit.light) : Complex{};
  return {static_cast<float>(lit.outline), static_cast<float>(lit.relief),
          static_cast<float>(lit.gloss),   axes[0] * towards.re - axes[1] * towards.im,
          static_cast<float>(sample),      1.0F / static_cast<float>(layout.size.short_side()),
          layout.hdr ? hdr_headroom : 0};
}

/// The screen's axes on a grid whose stretch may be a little off the view's.
std::array<Complex, 2> axes_on_grid(double rotation, bool flip, const Stretch& of_view, const Stretch& of_grid) {
  const auto [right, down] = screen_axes(rotation, flip);
  if (of_view == of_grid) return {right, down};
  const Matrix rest = of_grid.to_picture() * of_view.to_plane();
  return {rest(right), rest(down)};
}

GridLayer layer_at(const GridLayout& layout, double density, std::int64_t level, const ShadingBlend& blend,
                   const Stretch& stretch) {
  const View& view = layout.moment.view;
  const auto grid = grid_at(layout, density, level, stretch);
  const FloatExp spacing = abs(grid->lattice.step);
  const double scale = (view.height() / spacing).narrow() / layout.size.short_side();
  const auto [right, down] = axes_on_grid(view.rotation, layout.flip, view.stretch, stretch);
  GridMap map{
      (applied(stretch.to_picture(), view.centre - grid->lattice.centre) / spacing).narrow() - grid->lattice.origin,
      right * scale, down * scale, layout.filters_smoothly()};
  map.origin = map.at(-layout.size.width / 2.0, -layout.size.height / 2.0);
  const auto shading = [&](const ShadingState& lit) {
    auto axes = axes_on_grid(lit.rotation, layout.flip, lit.stretch, stretch);
    if (lit.stretch != stretch)
      axes = {axes[0] * (1 / abs(axes[0])), axes[0] * Complex{0, (layout.flip ? 1 : -1) / abs(axes[0])}};
    return shading_of(lit, axes, (spacing / lit.height).narrow(), layout);
  };
  return {.grid = grid,
          .map = map,

          .shadings = {shading(blend.earlier), shading(blend.later)},
          .later_share = static_cast<float>(blend.later_share)};
}

}  // namespace

double least_density(Quality quality) { return std::array{0.5, 1.0, 1.5, 2.5}[static_cast<std::size_t>(quality)]; }

GroundLayout GroundLayout::of(const Shot& shot, const DustFoci* foci) {
  // A loop's end must look like its start, so its ground has no least scale and its sun turns with the camera.
  const bool loops = shot.video.loop == Loop::wrap;
  return {foci, loops ? 0 : 0.5, loops ? std::nullopt : std::optional(shot.keyframes.front().view.rotation),
          least_density(shot.video.quality)};
}

GridLayer GridLayout::direct() const {
  const View& view = moment.view;
  const Size samples{size.width * density, size.height * density};
  const ComplexExp step = view.height() * (1.0 / samples.short_side()) * screen_axes(view.rotation, flip)[0];
  const Point& centre =
      needs_reference(moment.formula, view.stretch.thinnest(abs(step))) ? reference_key->bounds.centre : view.centre;
  Lattice lattice{moment.formula, centre, step, {}, limit(log2(view.zoom)), options, {}, view.stretch};
  lattice.origin = lattice.in_samples(view.centre - centre).narrow() -
                   Complex{samples.width / 2.0 - 0.5, samples.height / 2.0 - 0.5};
  if (foci != nullptr) {
    // Tiles at their widest have half of this density. Its own focus counts only away from the camera's path.
    Dust& dust = lattice.dust.emplace(foci->dust(centre, size, std::max(1.0, density / 2.0)));
    dust.own = {view.centre - centre, view.height() * 2.0};
  }
  // A lattice's rows count upwards in the plane.
  const GridMap map{{-0.5, flip ? -0.5 : samples.height - 0.5},
                    {1.0 * density, 0},
                    {0, flip ? 1.0 * density : -1.0 * density},
                    filters_smoothly(),
                    {0, 0},
                    {samples.width - 1.0, samples.height - 1.0}};
  const Shading exact = shading_of(shading_state_at(moment), screen_axes(0, flip), 1.0 / samples.short_side(), *this);
  return {.grid = std::make_shared<const Grid>(lattice, channels, reference_key, nullptr, samples),
          .map = map,
          .shadings = {exact, exact}};
}

GridLayer GridLayout::plane_fixed(std::int64_t level) const {
  return layer_at(*this, density / 2.0, level, shading, stretch);
}

}  // namespace mandelreel
