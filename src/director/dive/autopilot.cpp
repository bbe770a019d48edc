#include "director/dive/autopilot.h"

#include <fmt/format.h>

#include "director/common/chance.h"
#include "director/common/search_budget.h"
#include "director/dive/minibrot_search.h"

namespace mandelreel {
namespace {

constexpr int most_attempts = 60;
constexpr double widest_near_radius = 0.1;
constexpr double least_doublings_between_minibrots = 6;

/// The search for one dive. A minibrot found in a view at a depth of d doublings lies at about 2d, and on the way to it
/// the picture gains twofold symmetry, then fourfold, and so on. So the search need only steer half of the way. Leaving
/// that approach early bends the doubled shapes into new ones, which is a morph.
template <class SearchStrategy>
class DiveSearch {
 public:
  using Minibrot = typename SearchStrategy::Minibrot;

  /// `goal` is the depth wanted, in doublings of zoom. `host_period` is the period of the minibrot that the dive starts
  /// from, or 0.
  DiveSearch(double goal, Chance& chance, SearchStrategy strategy, const Control& control,
             std::uint64_t host_period = 0)
      : strategy_(std::move(strategy)), control_(control), goal_(goal), chance_(chance), host_period_(host_period) {}

  /// Searches down from `view`. Later attempts allow a larger miss in depth, since a point may have no minibrot at the
  /// goal's. It gives up once the budget is spent.
  std::optional<Framing> run(View view, int attempt, SearchBudget& budget) {
    reached_ = host_period_ > 0 ? log2(view.zoom) : 0;
    const double start = log2(view.zoom);
    const double tolerance = std::max(2.0, goal_ * SearchStrategy::depth_tolerance) * (1 + attempt * 0.25);
    const double rank_weight = !SearchStrategy::knows_valleys ? between(0, 0.2) : between(0.55, 0.85);
    double next_morph = reached_ + between(14, 30);
    CoarseView coarse = coarse_at(view);
    std::vector<std::pair<View, double>> trail;  // The views above, each with the depth reached there.
    for (int misses = 0, retreats = 0;;) {
      if (budget.is_spent()) return std::nullopt;
      budget.spend(SearchStrategy::steps_of_a_try(coarse));
      if (misses >= SearchStrategy::tries_at_a_view) {
        if (trail.size() < 3 || ++retreats > SearchStrategy::most_retreats) return std::nullopt;
        trail.resize(trail.size() - chance_.below(3));
        std::tie(view, reached_) = trail.back();
        trail.pop_back();
        coarse = coarse_at(view);
        misses = 0;
      }
      const std::optional<View> next =
          step(view, coarse, rank_weight, misses, !SearchStrategy::knows_valleys && log2(view.zoom) == start);
      const std::optional<Minibrot> nucleus = next ? nucleus_in(*next, coarse) : std::nullopt;
      const double depth = nucleus ? SearchStrategy::depth_of(*nucleus) : 0;
      if (nucleus && std::abs(depth - goal_) <= tolerance) {
        control_.progress({"landing"});
        if (std::optional<Framing> landing = strategy_.land_on(*nucleus, attempt)) return landing;
      }
      if (!nucleus || depth > goal_ - tolerance) {
        ++misses;
        continue;
      }
      CoarseView ahead = coarse_at(*next);
      if (SearchStrategy::is_dead_end(ahead, attempt)) {
        misses += log2(view.zoom) == start ? 1 : SearchStrategy::tries_at_a_view / 20;
        continue;
      }
      misses = 0;
      trail.emplace_back(view, reached_);
      view = *next;
      coarse = std::move(ahead);
      reached_ = depth;
      control_.progress({"exploring", depth / goal_, 0, 0, zoom_text(floatexp_exp2(depth), 2)});
      // A morph makes the next minibrot 1.5 times as deep, so there must be that much room.
      if (log2(view.zoom) >= next_morph && depth * 1.7 <= goal_) {
        view = morph(view, *nucleus);
        next_morph = log2(view.zoom) * between(1.1, 1.4) + 4;
        coarse = coarse_at(view);
      }
    }
  }

  /// Where a dive starts when no point is given: a valley between a bulb and its parent, or the whole set for a formula
  /// whose valleys are not known.
  View valley() {
    if (!SearchStrategy::knows_valleys) return {home_of(strategy_.formula), FloatExp(1)};
    const auto denominator = static_cast<int>(between(1, 6));
    const double side = between(0, 1) < 0.5 ? -1 : 1;
    const double root = denominator == 5 && between(0, 1) < 0.5 ? 0.4 : 1.0 / denominator;
    const Complex turned =
        turn(360 * (root + side * between(0.02, 0.05) / std::pow(denominator, 1.2) * (denominator == 1 ? 2 : 1)));
    const bool on_disc = between(0, 1) < 0.3;
    const Complex edge = on_disc ? Complex{-1, 0} + turned * 0.25 : turned * 0.5 - turned * turned * 0.25;
    return {Point{} + ComplexExp(edge), FloatExp(on_disc ? 120 : 70), 0};
  }

 private:
  double between(double low, double high) { return chance_.between(low, high); }

  /// How good a sample is to zoom in on: near the boundary, with both detail and open ground around it, and with a
  /// count whose rank (0 to 1) is near `wanted`, since the highest counts lead into ever costlier places.
  [[nodiscard]] double merit(const CoarseView& coarse, int x, int y, double wanted) const {
    const Samples& samples = *coarse.samples;
    // On the bare needle no row comes nearer than a third of a sample.
    if (samples.distance[tile_index(x, y)] > (coarse.detail > 0.1 ? 0.3F : 0.5F)) return 0;
    double detail = 0;
    for (int j = -3; j <= 3; ++j) {
      for (int i = -3; i <= 3; ++i) {
        const std::size_t at = tile_index(x + i, y + j);
        if (std::isinf(samples.count[at]) && std::abs(i) <= 1 && std::abs(j) <= 1) return 0;
        detail += samples.distance[at] < 0.5F ? 1.0 / 49 : 0;
      }
    }
    const auto rank = static_cast<double>(std::ranges::lower_bound(coarse.counts, samples.count[tile_index(x, y)]) -
                                          coarse.counts.begin());
    return (0.05 + detail * std::max(0.0, SearchStrategy::too_much_detail - detail)) /
           (0.15 + std::abs(rank / static_cast<double>(coarse.counts.size()) - wanted));
  }

  [[nodiscard]] CoarseView coarse_at(const View& view) const { return strategy_.coarse_at(view, 100 * host_period_); }

  /// Chooses the next, deeper view. With `wanders`, any sample of some merit may be its centre, so that seeds and
  /// attempts go different ways.
  std::optional<View> step(const View& view, const CoarseView& coarse, double rank_weight, int misses, bool wanders) {
    // `rank_weight` is a rank among the samples near the boundary, which in a sparse view are only the highest few.
    const double wanted = 1 - std::min(1.0, coarse.detail) * (1 - rank_weight);
    double best = 0;
    Complex chosen;
    for (int y = 6; y < dive_coarse_size.height - 6; ++y) {
      for (int x = 6; x < dive_coarse_size.width - 6; ++x) {
        const double worth = merit(coarse, x, y, wanted);
        const double chanced = (wanders && worth > 0 ? 1 : worth) * between(0.4, 1);
        if (chanced > best) chosen = Complex{1.0 * x, 1.0 * y} + coarse_origin(dive_coarse_size);
        best = std::max(best, chanced);
      }
    }
    if (best == 0) return std::nullopt;
    // After many misses the best samples have all been tried, but not the places between them.
    if (misses > QuadraticSearch::tries_at_a_view) chosen = chosen + Complex{between(-3, 3), between(-3, 3)};
    const double doublings = std::clamp((goal_ - reached_) / 6, 1.0, 4.5);
    const View next{view.centre + view.height() * view.stretch.to_plane()(chosen * (1.0 / dive_coarse_size.height)),
                    view.zoom * floatexp_exp2(doublings), 0, view.stretch};
    return strategy_.unskewed({next.centre.rounded_for(next.least_height()), next.zoom, 0});
  }

  [[nodiscard]] std::optional<Minibrot> nucleus_in(const View& view, const CoarseView& around) const {
    for (const double share : {0.1, 0.3, 0.03}) {
      if (std::optional<Minibrot> found = strategy_.find(view, share, around)) return found;
    }
    return std::nullopt;
  }

  /// The view part of the way down to a minibrot, where the shapes around it have doubled.
  View morph(const View& view, const Minibrot& nucleus) {
    const FloatExp zoom =
        floatexp_exp2(std::lerp(log2(view.zoom), SearchStrategy::depth_of(nucleus), between(0.45, 0.56)));
    const std::optional<Minibrot> close = strategy_.refine(nucleus, FloatExp(1e-4) / zoom);
    return close && view.zoom < zoom ? strategy_.unskewed({close->centre, zoom, 0}) : view;
  }

  SearchStrategy strategy_;
  const Control& control_;
  double goal_;
  double reached_ = 0;
  Chance& chance_;
  std::uint64_t host_period_;
};

/// The user is warned if a dive ends at less than this share of the doublings asked for.
constexpr double least_share_of_depth = 0.9;

/// The budget of one stage of the search for a dive of `goal` doublings.
SearchBudget budget_for(double goal) { return SearchBudget(3e6 * std::max(1.0, std::pow(goal / 300, 2))); }

/// The closest view about a point that has some of the boundary in it.
View closest_view_with_detail(const Point& point, double goal, const auto& strategy) {
  for (FloatExp radius = std::max(typed_radius(point), floatexp_exp2(-goal * 0.4));;
       radius = radius * (radius.exponent < -40 ? 0x1p8 : 3)) {
    View view = strategy.unskewed({point, FloatExp(2) / radius, 0});
    const CoarseView coarse = strategy.coarse_at(view, 0);
    if (coarse.detail > 0.015 && coarse.inside < 0.97) return view;
    if (FloatExp(widest_near_radius) < radius)
      throw InputError("the edge of the set is nowhere near that point; choose one on it, such as --near=-0.745,0.113");
  }
}

Framing fly_through(const auto& strategy, const DiveRequest& request, const Control& control) {
  const double goal = log2(request.zoom);
  Chance chance(request.seed);
  DiveSearch search(goal, chance, strategy, control);
  SearchBudget budget = budget_for(goal);
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    // In a costly place the search soon settles for less.
    if (budget.is_spent()) {
      attempt = std::min(attempt * 3 / 2 + 4, most_attempts - 1);
      budget = budget_for(goal);
    }
    // Later attempts start wider.
    const double shallow = goal * std::pow(0.95, attempt);
    View start = request.near ? closest_view_with_detail(*request.near, shallow, strategy) : search.valley();
    start.zoom = std::min(start.zoom, std::max(floatexp_exp2(goal * 0.4 - 1), request.near ? start.zoom : FloatExp(1)));
    const std::optional<Framing> found = search.run(start, attempt, budget);
    if (!found) continue;
    if (const double away = request.near ? abs(found->view.centre - *request.near).narrow() : 0;
        away > widest_near_radius / 2)
      control.notify(
          fmt::format("there is little to steer by at that point, so the dive goes down {:.2g} away from it", away));
    if (const double reached = log2(found->view.zoom); reached < least_share_of_depth * goal)
      control.notify(
          fmt::format("no copy of the set was found nearer to that depth, so the dive ends at 1e{:.0f}; try another "
                      "--seed or --near",
                      reached / std::log2(10.0)));
    return *found;
  }
  throw WorkError("no small copy of the set was found near that depth; try another --seed or --near");
}

/// A minibrot at each depth of `goals`, in doublings, each found from the one before. Empty if any is not found within
/// a few attempts.
std::vector<Framing> chain_of_minibrots(const std::vector<double>& goals, const DiveRequest& request, Chance& chance,
                                        SearchBudget& budget, const Control& control) {
  constexpr int attempts_at_a_minibrot = 6;
  const FoldedSearch strategy{request.formula, control.cancel};
  std::vector<Framing> minibrots;
  for (const double goal : goals) {
    DiveSearch search(goal, chance, strategy, control, minibrots.empty() ? 0 : minibrots.back().period);
    const View start = !minibrots.empty() ? minibrots.back().view
                       : request.near     ? closest_view_with_detail(*request.near, goal, strategy)
                                          : search.valley();
    std::optional<Framing> found;
    for (int attempt = 0; attempt < attempts_at_a_minibrot && !found; ++attempt)
      found = search.run(start, goal == goals.back() ? attempt / 2 : attempt * 2, budget);
    if (!found || log2(found->view.zoom / start.zoom) < least_doublings_between_minibrots) return {};
    minibrots.push_back(*found);
  }
  return minibrots;
}

}  // namespace

std::vector<Framing> find_dive_past_minibrots(const DiveRequest& request, const Control& control) {
  check_dive_depth(request.zoom);
  // A minibrot on another's filaments lies at least twice as deep.
  constexpr double depth_ratio = 2.8;
  constexpr double deepest_first_minibrot = 24;
  constexpr int chains_tried = 10;
  const double goal = log2(request.zoom);
  for (int passed = 2; passed > 0; --passed) {
    const double first = std::min(goal / std::pow(depth_ratio, passed), deepest_first_minibrot * (3 - passed));
    std::vector<double> goals{first, goal};
    if (passed == 2) goals.insert(goals.begin() + 1, std::sqrt(first * goal));
    // A search that is free to start anywhere is likely to succeed if it goes on.
    SearchBudget budget(budget_for(goal).left() * (passed == 2 && !request.near ? 4 : 1));
    for (int chain = 0; chain < chains_tried && !budget.is_spent() && first > least_doublings_between_minibrots + 2;
         ++chain) {
      Chance chance(request.seed, static_cast<std::uint64_t>(chains_tried * passed + chain));
      std::vector<Framing> minibrots = chain_of_minibrots(goals, request, chance, budget, control);
      if (!minibrots.empty()) return minibrots;
    }
  }
  return {find_dive(request, control)};
}

View view_near(const DiveRequest& request, Cancel cancel) {
  return closest_view_with_detail(request.near.value_or(Point{}), log2(request.zoom),
                                  QuadraticSearch{request.formula, cancel});
}

FloatExp typed_radius(const Point& point) {
  const std::int64_t places = std::max<std::int64_t>({point.re.places(), point.im.places(), 2});
  return floatexp_exp2(-static_cast<double>(places) * std::log2(10.0)) * 3.0;
}

void check_dive_depth(const FloatExp& zoom) {
  const double goal = log2(zoom);
  if (goal < least_dive_exponent * std::log2(10.0) - 1e-6 || goal > most_dive_exponent * std::log2(10.0) + 1e-6) {
    throw InputError(fmt::format("--dive finds places from 1e{} to 1e{}; choose a zoom between them",
                                 least_dive_exponent, most_dive_exponent));
  }
}

Framing find_dive(const DiveRequest& request, const Control& control) {
  check_dive_depth(request.zoom);
  if (request.formula == Formula{})
    return fly_through(QuadraticSearch{request.formula, control.cancel}, request, control);
  return fly_through(FoldedSearch{request.formula, control.cancel}, request, control);
}

}  // namespace mandelreel
