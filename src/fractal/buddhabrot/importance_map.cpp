#include "fractal/buddhabrot/importance_map.h"

#include <span>

#include "base/threads/parallel.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fractal/buddhabrot/importance_map.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "fractal/formula/complex_vector-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A ball this large says no more about where its orbits go.
constexpr double lost_radius = 0.3;
/// Once a ball exceeds `lost_radius`, the orbit of its centre stands for all its orbits. Each step counts by its
/// nearness to the view, and distances below this count alike.
constexpr double nearest_counted = 0.005;
/// Steps added for the orbits that outlast the centre's, taken as spread evenly over `wandered_area` of the plane.
constexpr double unseen_steps = 24;
constexpr double wandered_area = 6;
/// An orbit of more steps is near the set.
constexpr double long_orbit = 30;

/// A vector of cells of one depth, each as a ball that holds all its orbits.
struct Balls {
  ComplexVec c;
  ComplexVec z = c;
  Vec hits = all(0.0);
  Vec steps = all(0.0);
  Mask lost = hn::FirstN(tag, 0);
  Mask inside = lost;

  /// Iterates until each ball has escaped, has exceeded `lost_radius`, or is shown never to escape.
  HWY_INLINE void follow(const DensityRequest& request, double cell_radius, Vec view_area) {
    const Matrix to_pixels = request.to_pixels();
    const Complex across{to_pixels.x.re, to_pixels.y.re};
    const Complex down{to_pixels.x.im, to_pixels.y.im};
    const auto touches = [&, scales = std::pair(abs(across), abs(down))](ComplexVec centre, Vec radius) HWY_ATTR {
      const ComplexVec away = centre - all(request.centre);
      const auto along = [&](Complex row, double scale, int pixels) HWY_ATTR {
        return hn::Abs(mul_add(away.re, all(row.re), away.im * all(row.im))) <=
               mul_add(radius, all(scale), all(pixels / 2.0));
      };
      return hn::And(along(across, scales.first, request.width), along(down, scales.second, request.height));
    };
    Vec radius = all(cell_radius);
    ComplexVec saved_z = z;
    Vec saved_radius = all(0.0);
    Mask held = hn::FirstN(tag, lanes);
    for (std::uint64_t n = 1, limit = request.limit(); any(held); ++n) {
      const Vec modulus = hn::Sqrt(norm(z));
      if (n == limit) {
        inside = hn::Or(inside, hn::And(held, modulus + radius <= all(2.0)));
        return;
      }
      held = hn::And(held, modulus - radius <= all(2.0));
      lost = hn::Or(lost, hn::And(held, radius > all(lost_radius)));
      held = hn::AndNot(lost, held);
      const Mask direct = hn::And(held, touches(z, radius));
      const Mask mirrored = hn::And(held, touches(conj(z), radius));
      if (any(hn::Or(direct, mirrored))) {
        const Vec chance = hn::Min(view_area / (radius * radius * all(2.0)), all(1.0));
        hits += hn::IfThenElseZero(direct, chance) + hn::IfThenElseZero(mirrored, chance);
      }
      // A ball that comes back inside an earlier one never escapes.
      const Vec room = saved_radius - radius;
      inside = hn::Or(inside, hn::And(held, hn::And(room > all(0.0), norm(z - saved_z) < room * room)));
      held = hn::AndNot(inside, held);
      if (std::has_single_bit(n) && n >= 8) {
        saved_z = z;
        saved_radius = radius = radius * all(1.125);
      }
      radius = mul_add(radius, modulus + modulus + radius, all(cell_radius));
      z = choose(held, mul_add(z, z, c), z);
      steps += hn::IfThenElseZero(held, all(1.0));
    }
  }

  /// Follows the centres of the balls that exceeded `lost_radius`, for at most a few hundred steps more.
  HWY_INLINE void wander(const DensityRequest& request, Vec view_area) {
    constexpr int most_steps = 400;
    const ComplexVec target = all(Complex{request.centre.re, std::abs(request.centre.im)});
    const Vec softness = view_area + all(nearest_counted * nearest_counted);
    Vec nearness = all(unseen_steps / wandered_area);
    Mask live = lost;
    for (int i = 0; i < most_steps && any(live); ++i) {
      live = hn::And(live, hn::And(norm(z) <= all(4.0), steps < all(static_cast<double>(request.limit()))));
      // Over the whole plane this adds up to about 1.
      nearness += hn::IfThenElseZero(live, all(1.0 / 24) / (norm(ComplexVec{z.re, hn::Abs(z.im)} - target) + softness));
      z = choose(live, mul_add(z, z, c), z);
      steps += hn::IfThenElseZero(live, all(1.0));
    }
    hits += hn::IfThenElseZero(lost, nearness * view_area);
  }
};

/// Whether all of a cell lies in the main cardioid or the disc beside it, by their multipliers.
bool in_main_bulb(const Cell& cell) {
  const Complex c = cell.at(0.5, 0.5);
  const double radius = cell.side() * std::numbers::sqrt2 / 2;
  const Complex inner = Complex{1, 0} - c * 4;
  const double size = abs(inner);
  // |1 − √inner|, and how far it can change within the cell.
  const double multiplier = std::sqrt(std::max(0.0, 1 + size - std::sqrt(2 * std::max(0.0, size + inner.re))));
  return abs(c + Complex{1, 0}) + radius < 0.25 ||
         (size > 8 * radius && multiplier + 3 * radius / std::sqrt(size) < 1 - 1e-12);
}

HWY_INLINE void estimate_vector(const DensityRequest& request, std::span<ImportanceCell> cells) {
  ComplexArray<lanes> centres;
  for (std::size_t i = 0; i < lanes; ++i) {
    const bool wanted = i < cells.size() && !in_main_bulb(cells[i].cell);
    centres.set(i, wanted ? cells[i].cell.at(0.5, 0.5) : Complex{9, 0});
  }
  const Vec view_area = all(request.pixel_area() * request.width * request.height);
  Balls balls{centres.vector(0)};
  balls.follow(request, cells[0].cell.side() * std::numbers::sqrt2 / 2 + 0x1p-50, view_area);
  balls.wander(request, view_area);
  ComplexArray<lanes> found;
  found.set(0, ComplexVec{hn::IfThenZeroElse(balls.inside, balls.hits), balls.steps});
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i].hits = found.re[i];
    cells[i].on_edge = found.im[i] >= std::min(long_orbit, static_cast<double>(request.limit() - 1));
  }
}

void estimate_hits(const DensityRequest& request, std::span<ImportanceCell> cells) {
  for (std::size_t i = 0; i < cells.size(); i += lanes)
    estimate_vector(request, cells.subspan(i, std::min(lanes, cells.size() - i)));
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {
namespace {

HWY_EXPORT(estimate_hits);

constexpr int first_depth = 6;
/// Beyond this depth of the quadtree, a double no longer tells a cell's orbits apart.
constexpr int last_depth = 46;
/// A cell becomes a source of orbits once they make about this many visits each.
constexpr double enough_hits = 0.6;
/// Cells on the set's edge are split to at least this depth, and further where they give many visits, to leave out the
/// interior.
constexpr int edge_depth = 9;

/// A cell that is kept by chance stands for this share of all visits. What that adds to a picture is smooth.
double least_share(const DensityRequest& request) { return 1 / std::clamp(request.visits / 100, 30'000.0, 400'000.0); }

}  // namespace

std::vector<ImportanceCell> importance_map(const DensityRequest& request, Cancel cancel) {
  std::vector<ImportanceCell> sources;
  std::vector<ImportanceCell> level;
  for (std::uint64_t y = 0; y < 1U << (first_depth - 1); ++y) {
    for (std::uint64_t x = 0; x < 1U << first_depth; ++x) level.push_back({{x, y, first_depth}});
  }
  for (double found = 0; !level.empty();) {
    constexpr std::size_t cells_per_task = 256;
    in_parallel((level.size() + cells_per_task - 1) / cells_per_task, [&](std::size_t task) {
      cancel.check();
      HWY_DYNAMIC_DISPATCH(estimate_hits)
      (request,
       std::span(level).subspan(task * cells_per_task, std::min(cells_per_task, level.size() - task * cells_per_task)));
    });
    double total = found;
    for (const ImportanceCell& source : level) total += source.visits();
    std::vector<ImportanceCell> below;
    for (ImportanceCell& source : level) {
      const Cell& cell = source.cell;
      if (source.hits == 0) continue;
      const double share = source.visits() / (total * least_share(request));
      const bool rich = source.hits >= enough_hits;
      const bool ready =
          cell.depth == last_depth || (rich && (!source.on_edge || (cell.depth >= edge_depth && share < 1)));
      if (ready) {
        found += source.visits();
        sources.push_back(source);
        continue;
      }
      const double kept = rich ? 1 : std::min(1.0, share);
      if (share_from(cell.chance(4 * request.seed), 0, 48) >= kept) continue;
      for (std::uint64_t i = 0; i < 4; ++i) below.push_back({cell.part(1, i % 2, i / 2), source.multiplicity / kept});
    }
    level = std::move(below);
  }
  return sources;
}

}  // namespace mandelreel
#endif
