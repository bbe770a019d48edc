#include "director/dive/edge_dive.h"

#include "director/common/chance.h"
#include "director/common/quick_coarse_view.h"
#include "director/common/search_budget.h"
#include "director/dive/written_set.h"
#include "fractal/written/blank_picture.h"
#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {

namespace {

constexpr Size edge_coarse_size{32, 32};
constexpr double doublings_in_a_step = 3.5;
/// A view looks best when this share of it is within a sample spacing of the set.
constexpr double wanted_detail = 0.3;
constexpr int candidates_at_a_view = 6;

struct Stage {
  View view;
  CoarseView coarse;
};

/// The steps of the kernel that a search may take for each doubling of its depth.
constexpr double kernel_steps_for_a_doubling = 1e8;

/// log2 of the ratio by which a view's detail is drawn out into stripes, which is 0 in an analytic formula. It is the
/// skew of the derivative at the view's centre, when that has magnified the view to size 1.
double log_skew_of(const Formula& formula, const View& view, std::uint64_t limit) {
  if (formula.as<Written>() == nullptr) return 0;
  const std::shared_ptr<const WrittenMap> map = WrittenMap::of(formula);
  if (map->analytic) return 0;
  ExactWrittenOrbit orbit =
      orbit_of_pixel(*map, formula, view.centre, 96 + std::max<std::int64_t>(view.zoom.exponent, 0));
  for (std::uint64_t n = 0; n < limit && widest(orbit.d()) * view.height() < FloatExp(1); ++n) {
    orbit.step();
    if (orbit.ending() != ExactWrittenOrbit::Ending::none) break;
  }
  return std::clamp(log2(widest(orbit.d())) - log2(thinnest(orbit.d())), 0.0, 50.0);
}

/// A view's score, which is 0 if it has no edge to follow. Skew scores less. Much interior, fast-rising counts and
/// orbits that linger score less, since they make films slow to render.
double appeal(const CoarseView& coarse, const CoarseView& before, double log_skew) {
  if (coarse.detail < 0.01 || coarse.inside > 0.6) return 0;
  return 1 / (0.1 + std::abs(coarse.detail - wanted_detail) + coarse.inside + log_skew / 3 + 40 * coarse.undecided +
              std::abs(std::log((coarse.quantile(0.5) + 30) / (before.quantile(0.5) + 30)) - 0.15) / 3 +
              std::max(0.0, std::log(coarse.steps / 1000)) / 5);
}

std::optional<Stage> next_stage(const Stage& from, const FloatExp& goal, const Formula& formula, Chance& chance,
                                SearchBudget& budget, Cancel cancel) {
  std::vector<Complex> on_edge;
  for (int y = 4; y < edge_coarse_size.height - 4; ++y) {
    for (int x = 4; x < edge_coarse_size.width - 4; ++x) {
      if (from.coarse.samples->distance[tile_index(x, y)] < 0.5F)
        on_edge.push_back(Complex{1.0 * x, 1.0 * y} + coarse_origin(edge_coarse_size));
    }
  }
  std::optional<Stage> best;
  double most = 0;
  // A search that is spending too fast for its depth takes the first view that has an edge.
  const auto hurries = [&] { return budget.has_spent(0.1 + 0.5 * std::max(0.0, log2(from.view.zoom)) / log2(goal)); };
  for (int i = 0; i < candidates_at_a_view && !on_edge.empty() && !(best && hurries()); ++i) {
    const FloatExp zoom = std::min(from.view.zoom * std::exp2(doublings_in_a_step), goal);
    const Point centre = from.view.centre +
                         from.view.height() * (on_edge[chance.below(on_edge.size())] * (1.0 / edge_coarse_size.height));
    const View view{centre.rounded_for(FloatExp(4) / zoom), zoom};
    CoarseView coarse = limited_coarse_view(
        view, edge_coarse_size, 300 + static_cast<std::uint64_t>(6 * from.coarse.quantile(0.9)), formula, cancel);
    budget.spend(coarse.steps * edge_coarse_size.area());
    if (const double score = appeal(coarse, from.coarse, log_skew_of(formula, view, coarse.limit)); score > most) {
      most = score;
      best = Stage{view, std::move(coarse)};
    }
  }
  return best;
}

[[noreturn]] void refuse(const Formula& formula, const std::vector<Stage>& trail, bool is_too_slow, double deepest) {
  const double reached = std::floor(log2(trail.back().view.zoom) / std::log2(10.0));
  if (is_too_slow && reached >= least_dive_exponent)
    throw InputError(
        {"--dive"},
        fmt::format("this formula is too slow to follow beyond about 1e{}; ask for that, or try another --seed",
                    reached));
  if (const std::optional<std::string> cause = cause_of_blank_picture(formula)) throw InputError({"--formula"}, *cause);
  if (formula.as<Written>() == nullptr || formula.as<Written>()->formula->fractint)
    throw InputError({"--dive"}, fmt::format("the counts have no edge to follow here beyond a zoom of about 1e{}; "
                                             "try another --seed, or another place",
                                             deepest));
  throw InputError({"--formula"},
                   trail.front().coarse.detail == 0
                       ? "the picture is blank; try another fractal.start or a lower fractal.bailout, with --set"
                       : "no edge was found to follow that deep; try another --seed, or say where with --near");
}

}  // namespace

View find_edge_dive(const DiveRequest& request, const std::optional<View>& from, std::uint64_t least_limit,
                    const Control& control) {
  constexpr int most_retreats = 400;
  constexpr std::uint64_t greatest_first_limit = 1'000'000;
  constexpr double log_skew_of_bands = 5;
  const Formula& formula = request.formula;
  const View first = from ? *from : View{home_view(formula).centre, home_view(formula).zoom * 0.6};
  const std::uint64_t limit = std::max(500 + static_cast<std::uint64_t>(400 * std::max(0.0, log2(first.zoom))),
                                       std::min(least_limit, greatest_first_limit));
  std::vector<Stage> trail{{first, limited_coarse_view(first, edge_coarse_size, limit, formula, control.cancel)}};
  Chance chance(request.seed);
  const auto reached = [&] { return std::floor(log2(trail.back().view.zoom) / std::log2(10.0)); };
  double deepest = reached();  // The power of 10 of the greatest zoom so far.
  const double depth = std::max(log2(request.zoom), 30.0);
  SearchBudget budget(kernel_steps_for_a_doubling * depth * std::max(1.0, depth / 100));
  for (int retreats = 0; trail.back().view.zoom < request.zoom;) {
    control.progress({"exploring", log2(trail.back().view.zoom) / log2(request.zoom)});
    if (budget.is_spent()) refuse(formula, trail, true, deepest);
    if (std::optional<Stage> next = next_stage(trail.back(), request.zoom, formula, chance, budget, control.cancel)) {
      trail.push_back(std::move(*next));
      deepest = std::max(deepest, reached());
      continue;
    }
    if (++retreats > most_retreats) refuse(formula, trail, false, deepest);
    trail.resize(trail.size() - std::min(trail.size() - 1, 1 + chance.below(3)));
  }
  if (log_skew_of(formula, trail.back().view, trail.back().coarse.limit) > log_skew_of_bands)
    control.notify(
        "at that depth the formula draws its detail out into bands; try a shallower dive, or another --seed");
  return trail.back().view;
}

}  // namespace mandelreel
