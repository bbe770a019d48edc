#include "render/terrain/ground_levels.h"

#include <bit>

#include "base/digest.h"

namespace mandelreel {

namespace {

/// At standard quality, a grid gives way to the next coarser one when it has this many samples across a pixel.
constexpr double most_samples_in_a_pixel = 1.7;
/// The share of a doubling of the samples across a pixel over which one grid fades into the next.
constexpr double level_fade = 0.33;
/// Shadows are cast on a grid with about `shadow_samples` samples across the picture, and their length is at most the
/// share `longest_shadow` of the picture.
constexpr double shadow_samples = 300;
constexpr double longest_shadow = 0.6;
/// From this height on the slopes are lit by the sun alone, and not as a flat picture's are.
constexpr double full_height = 0.25;
/// The margin kept around what is seen, both in pixels and in samples.
constexpr double view_margin = 5;

/// Far ground is seen so nearly edge on that its samples can be wider than a pixel.
double blur_at(double range) { return range * std::sqrt(std::max(1.0, range)); }
double range_with(double blur) { return blur > 1 ? std::cbrt(blur * blur) : blur; }

GroundShape shape_on(const Lattice& lattice, const GridLayout& layout, Digest& digest) {
  constexpr std::int64_t log_out_of_sight = 40;
  const Terrain& terrain = layout.moment.terrain;
  const double log_spacing = log2(FloatExp(abs(lattice.step).mantissa, 0));
  GroundShape shape{terrain.height, terrain.profile, {}, log_spacing - std::floor(log_spacing)};
  const auto foci = layout.ground.foci->about(lattice.centre);
  for (const Dust::Focus& focus : foci->all) {
    const ComplexExp at = lattice.in_samples(focus.offset);
    const FloatExp radius = focus.height * layout.ground.focus_radius / abs(lattice.step);
    if (std::max(at.exponent, radius.exponent) < log_out_of_sight)
      shape.foci.push_back({at.narrow() - lattice.origin, radius.narrow()});
  }
  digest.add(foci->id, layout.ground.focus_radius, shape.height, shape.profile[0], shape.profile[1], shape.profile[2]);
  return shape;
}

/// `samples` is how many of the level's samples usually span the picture.
GroundSpec::Shadows shadows_of(const GridLayout& layout, std::int64_t level, const Lattice& fine, double samples,
                               Complex sun) {
  const auto coarser = static_cast<std::int64_t>(std::max(0.0, std::round(std::log2(samples / shadow_samples))));
  GroundSpec::Shadows shadows{layout.plane_fixed(level - coarser).grid};
  const Lattice& coarse = shadows.grid->lattice;
  Digest digest;
  shadows.shape = shape_on(coarse, layout, digest);
  shadows.spacing = pow2(-coarser);
  shadows.origin =
      coarse.in_samples(fine.centre - coarse.centre).narrow() + fine.origin * shadows.spacing - coarse.origin;
  shadows.reach = std::max(4, static_cast<int>(longest_shadow * samples * shadows.spacing));
  shadows.id = digest.add(sun.re, sun.im, shadows.reach).value() | 1U;
  return shadows;
}

std::shared_ptr<const GroundSpec> ground_of(const GridLayout& layout, std::int64_t level, const GridLayer& layer,
                                            double samples) {
  const Moment& moment = layout.moment;
  const double solid = std::min(1.0, moment.terrain.height / full_height);
  const auto [right, down] = screen_axes(layout.ground.sun_rotation.value_or(moment.view.rotation), layout.flip);
  Digest digest;
  GroundSpec spec{shape_on(layer.grid->lattice, layout, digest),
                  {layer.shadings[0], right * turn(moment.light).re - down * turn(moment.light).im,
                   moment.terrain.shadows, moment.relief, moment.gloss * solid}};
  spec.lighting.unlit = layout.role == PictureRole::matte;
  Shading& flat = spec.lighting.flat;
  // As on the sphere, a sample has the size at which it is seen, so that a dive does not shade its tiles again.
  flat.sample = static_cast<float>(1 / samples);
  flat.relief *= static_cast<float>(1 - solid);
  flat.gloss *= static_cast<float>(1 - solid);
  if (solid == 1) flat.light = {};
  if (moment.terrain.shadows > 0 && moment.terrain.height > 0)
    digest.add(spec.shadows.emplace(shadows_of(layout, level, layer.grid->lattice, samples, spec.lighting.sun)).id);
  digest.add(flat.outline, flat.relief, flat.gloss, flat.light.re, flat.light.im, flat.sample, flat.pixel,
             flat.headroom);
  spec.id = digest
                .add(spec.lighting.sun.re, spec.lighting.sun.im, moment.terrain.shadows, moment.relief,
                     spec.lighting.gloss, spec.lighting.unlit)
                .value() |
            1U;
  return std::make_shared<const GroundSpec>(std::move(spec));
}

/// Points with normal · (x, y) + down × depth + offset ≥ 0.
struct HalfSpace {
  Complex normal;
  double down = 0;
  double offset = 0;
};

/// What a picture shows of a level, within the wedges if there are any.
std::vector<HalfSpace> bounds_of(const GroundLevel& level, const Perspective& view, std::span<const Wedge> wedges) {
  constexpr double eye = Perspective::eye_distance;
  const Complex corner = view.on_screen(view.size.width + view_margin, -view_margin);
  const Complex along{0, view.sin / eye};
  std::vector<HalfSpace> bounds{{along, 0, 1 - level.from}, {along * -1.0, 0, level.to - 1}};
  for (const double side : {-1.0, 1.0}) {
    bounds.push_back({Complex{side, 0} + along * corner.re, corner.re * view.cos / eye, corner.re});
    bounds.push_back(
        {Complex{0, side * view.cos} + along * corner.im, corner.im * view.cos / eye - side * view.sin, corner.im});
  }
  if (wedges.empty()) return bounds;
  const std::array edges{wedges.front().heading(-Wedge::margin - 1, view),
                         wedges.back().heading(Wedge::slices + Wedge::margin, view)};
  for (std::size_t i = 0; i < 2; ++i) {
    Complex normal = edges[i] * Complex{0, 1};
    if ((normal * conj(edges[1 - i])).re < 0) normal = normal * -1.0;
    bounds.push_back({normal, 0, -(normal * conj(view.foot())).re});
  }
  return bounds;
}

}  // namespace

std::vector<GroundLevel> levels_of(const GridLayout& layout, const Perspective& view) {
  const Size size = layout.size;
  const double widest = most_samples_in_a_pixel * layout.ground.density;
  const double nearest = view.level_range(view.on_screen(0, view.size.height + view_margin));
  const double farthest = view.sin == 0 ? 1 : Perspective::farthest;
  // A pixel at a range of 1 is 2^(level + this) samples wide.
  const double log_footprint = std::log2(layout.density / 2.0) - log2(layout.moment.view.zoom);
  std::vector<GroundLevel> levels;
  for (auto level = static_cast<std::int64_t>(std::floor(std::log2(widest / blur_at(nearest)) - log_footprint - 1e-9));
       levels.empty() || levels.back().fade < farthest; --level) {
    const GridLayer layer = layout.plane_fixed(level);
    const double footprint = std::exp2(log_footprint + static_cast<double>(level));
    const double side = size.short_side();
    GroundLevel made{
        layer.grid,
        ground_of(layout, level, layer, 0.7 * widest * side),
        {layer.map.at(size.width / 2.0, size.height / 2.0), layer.map.right * side, layer.map.down * -side},
        1 / (footprint * side),
        levels.empty() ? 0 : levels.back().fade,
        range_with(widest / footprint * std::exp2(-level_fade)),
        range_with(widest / footprint)};
    // The ground has no gaps, so none is seen beyond a level that is out of sight.
    if (levels.size() > 1 && tiles_in_view(made, view).empty()) break;
    levels.push_back(std::move(made));
  }
  return levels;
}

std::vector<TileKey> tiles_in_view(const GroundLevel& level, const Perspective& view, std::span<const Wedge> wedges) {
  const Matrix axes{level.map.right, level.map.down};
  const Matrix to_ground = axes.adjugate() * (1 / axes.determinant());
  const GroundShape& shape = level.ground->shape;
  const std::vector<HalfSpace> bounds = bounds_of(level, view, wedges);
  const auto focus = std::ranges::min_element(
      shape.foci, {}, [&](const GroundShape::Focus& each) { return each.reach_at(level.map.origin); });
  // Whether any of a square of the grid may be seen.
  const auto shows = [&](Complex middle, double half_side) {
    const Complex at = to_ground(middle - level.map.origin);
    const double reach = focus == shape.foci.end() ? 1e9 : focus->reach_at(middle) + half_side * std::numbers::sqrt2;
    const double range = std::min(level.to, view.range(at.im + 2 * half_side * to_ground.widest(), 0));
    const double deepest =
        std::min(shape.height * GroundShape::deepest * reach * level.sample * 1.002,
                 (Perspective::deepest_range - 1) * std::max(0.0, range) * Perspective::eye_distance / view.cos);
    return std::ranges::all_of(bounds, [&](const HalfSpace& bound) {
      const auto dot = [&](Complex other) { return (bound.normal * conj(other)).re; };
      return dot(at) + (half_side + view_margin) * (std::abs(dot(to_ground.x)) + std::abs(dot(to_ground.y))) +
                 std::max(0.0, bound.down) * deepest + bound.offset >=
             0;
    });
  };
  // Squares of tiles are halved for as long as they may be seen.
  struct Square {
    std::int64_t x, y, side;
  };
  const Complex under = level.map.at(view.foot().re, view.foot().im);
  const double radius = level.to * Perspective::deepest_range *
                        (abs(view.on_screen(-view_margin, -view_margin)) + Perspective::eye_distance) * axes.widest();
  const auto half = static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(radius / tile_side) + 2));
  std::vector<Square> open{{tile_of(static_cast<std::int64_t>(under.re)) - half,
                            tile_of(static_cast<std::int64_t>(under.im)) - half, 2 * half}};
  std::vector<TileKey> keys;
  while (!open.empty()) {
    const auto [x, y, side] = open.back();
    open.pop_back();
    const double half_side = static_cast<double>(side) * tile_side / 2;
    if (!shows(corner_of({0, x, y}) + Complex{half_side, half_side}, half_side)) continue;
    if (side == 1) keys.push_back({level.grid->id, x, y});
    for (int i = 0; side > 1 && i < 4; ++i) open.push_back({x + i % 2 * side / 2, y + i / 2 * side / 2, side / 2});
  }
  std::ranges::sort(keys, row_by_row);
  return keys;
}

}  // namespace mandelreel
