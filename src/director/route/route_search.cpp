#include "director/route/route_search.h"

#include <fmt/format.h>

#include "director/route/plot.h"

namespace mandelreel {

namespace {

constexpr int attempts_at_a_route = 12;
/// Each morph doubles the period, and so the cost of every later frame.
constexpr int most_composed_morphs = 6;
/// A route with room for fewer morphs than this gives up its spirals and further minibrots first.
constexpr int least_rich_morphs = 2;
/// A longer descent, in doublings, is a long way down one branch. A plain route has room for more morphs in its place.
constexpr double longest_rich_descent = 30;
/// The steps of orbits that the search for a composed route may take, for each doubling of its depth.
constexpr double steps_for_a_doubling = 36'000;
/// The steps that the search for a given route in a written formula may take.
constexpr double most_written_steps = 2e8;
/// The share of the depth asked for, in doublings, by which a route's end may miss it.
constexpr double depth_tolerance = 0.02;

struct Candidate {
  std::uint64_t stream = 0;  ///< Which stream of the seed's random choices to use.
  double descent = 0;        ///< `WalkOptions::descent`, in doublings.
  double depth = HUGE_VAL;   ///< The predicted depth of the route's end, in doublings.
};

class RouteSearch {
 public:
  RouteSearch(const RouteRequest& request, Route route, SearchBudget& budget, const Control& control,
              double longest_descent = HUGE_VAL)
      : request_(request),
        route_(std::move(route)),
        budget_(budget),
        control_(control),
        longest_descent_(longest_descent) {}

  /// The route's waypoints. Nothing if every attempt fails, or ends far from the zoom asked for.
  std::optional<std::vector<Waypoint>> run(int attempts) {
    for (int attempt = 0; attempt < attempts; ++attempt) {
      // One unlucky attempt must leave some of the budget for others.
      const double allowed = budget_.left() / 3;
      attempt_budget_ = SearchBudget(allowed);
      if (std::optional<std::vector<Waypoint>> waypoints = try_once(attempt)) return waypoints;
      budget_.spend(allowed - attempt_budget_.left());
    }
    return std::nullopt;
  }

  /// After a failure, about how many morphs too many the route has.
  [[nodiscard]] int surplus_morphs() const {
    return std::isinf(least_surplus_) ? 1 : std::max(1, static_cast<int>(least_surplus_));
  }

  [[noreturn]] void refuse() const {
    if (least_depth_ < HUGE_VAL || !failure_)
      throw InputError({"--route"}, fmt::format("this route ends near 1e{:.0f}, and cannot end at the zoom asked for; "
                                                "change its steps, or leave out --dive",
                                                least_depth_ / std::log2(10.0)));
    throw InputError({"--route"},
                     fmt::format("step {}, {}, cannot be taken: {}; try another --seed, or change the route",
                                 failure_->move + 1, route_[failure_->move].text(), failure_->reason));
  }

 private:
  [[nodiscard]] double goal() const { return log2(request_.zoom.value_or(FloatExp(1))); }

  std::optional<std::vector<Waypoint>> try_once(int attempt) {
    try {
      const Candidate candidate = request_.zoom ? fitted(attempt) : Candidate{static_cast<std::uint64_t>(attempt)};
      if (request_.zoom && candidate.depth > goal() * (1 + 2 * depth_tolerance) + 1) return std::nullopt;
      if (candidate.descent > longest_descent_) return std::nullopt;
      std::vector<Waypoint> waypoints = walk(candidate, false);
      // A nucleus other than the one predicted may lead much deeper.
      if (!request_.zoom ||
          std::abs(waypoints.back().depth() - goal()) < goal() * std::min(0.05 + 0.01 * attempt, 0.08) + 2)
        return waypoints;
      least_depth_ = std::min(least_depth_, waypoints.back().depth());
    } catch (const MoveFailed& failure) {
      failure_ = failure;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<Waypoint> walk(const Candidate& candidate, bool predicts) {
    WalkOptions options = request_.walk;
    options.descent = candidate.descent;
    options.predicts_end = predicts;
    return walk_route(route_, options, Chance(request_.seed, candidate.stream + request_.variant * attempts_at_a_route),
                      attempt_budget_, control_);
  }

  /// By how many morphs a route that the seed composed would be too slow to render for its depth. Each morph about
  /// doubles the period.
  [[nodiscard]] double costly_morphs(const std::vector<Waypoint>& predicted) const {
    const auto morphs = static_cast<int>(std::ranges::count(predicted, Landmark::morph, &Waypoint::landmark));
    const auto period = static_cast<double>(std::ranges::max(predicted, {}, &Waypoint::period).period);
    return request_.route.empty() ? std::min(morphs - 2.0, morphs + std::log2(period / (30'000 + 100 * goal()))) : 0;
  }

  /// The candidate whose descent ends nearest to the goal. The end's depth is nearly linear in the descent.
  Candidate fitted(int attempt) {
    // Orbits of other powers take ten times as long.
    const int most_rounds = request_.walk.formula.power == 2 ? 10 : 4;
    const double morph_growth = 2 - 1.0 / request_.walk.formula.power;
    double gain = 1 + 1.0 / (request_.walk.formula.power - 1);
    for (const RouteMove& step : route_)
      gain *= step.is_morph() ? std::pow(request_.walk.formula.power == 2 ? morph_growth : 1.3, step.morphs) : 1;
    Candidate tried{static_cast<std::uint64_t>(attempt)};
    Candidate best = tried;
    double without_descent = 0;
    for (int round = 0; round < most_rounds && std::abs(best.depth - goal()) > goal() * depth_tolerance; ++round) {
      const std::vector<Waypoint> predicted = walk(tried, true);
      const double costly = costly_morphs(predicted);
      if (round == 0)
        least_surplus_ =
            std::min(least_surplus_,
                     std::max(std::ceil(costly), std::log(predicted.back().depth() / goal()) / std::log(morph_growth)));
      if (costly > 0) break;
      tried.depth = predicted.back().depth();
      if (std::abs(tried.depth - goal()) < std::abs(best.depth - goal())) best = tried;
      if (round == 0) least_depth_ = std::min(least_depth_, without_descent = tried.depth);
      if (without_descent > goal()) break;
      if (tried.descent > 8 && tried.depth > without_descent) gain = (tried.depth - without_descent) / tried.descent;
      tried.descent = std::max(1 + 0.1 * round, tried.descent + (goal() - tried.depth) / gain);
    }
    return best;
  }

  const RouteRequest& request_;
  Route route_;
  SearchBudget& budget_;
  SearchBudget attempt_budget_{0};
  const Control& control_;
  double longest_descent_;  ///< The most `WalkOptions::descent` that a result may have.
  std::optional<MoveFailed> failure_;
  double least_depth_ = HUGE_VAL;
  double least_surplus_ = HUGE_VAL;
};

}  // namespace

std::optional<FoundRoute> find_route(const RouteRequest& request, const Control& control) {
  if (!request.route.empty()) {
    // A written formula's steps are slow, and its search may find nothing for a long time.
    SearchBudget unlimited(request.walk.formula.map ? most_written_steps : 1e18);
    RouteSearch search(request, request.route, unlimited, control);
    std::optional<std::vector<Waypoint>> waypoints = search.run(attempts_at_a_route);
    if (!waypoints) search.refuse();
    return FoundRoute{request.route, std::move(*waypoints)};
  }
  const double goal = log2(request.zoom.value());
  RouteRequest varied = request;
  varied.walk.varies_framing = true;
  // Orbits of other powers take several times as long, so they get only the plain route, and fewer steps.
  for (const bool plain : {false, true}) {
    SearchBudget budget(steps_for_a_doubling * goal *
                        (request.walk.formula.map          ? 4
                         : request.walk.formula.power == 2 ? 1
                                                           : 1.0 / 3));
    for (int morphs = most_composed_morphs;
         morphs >= (plain ? 0 : least_rich_morphs) && (plain || request.walk.formula.power == 2);) {
      const Route route = composed_route(request, morphs, plain);
      RouteSearch search(varied, route, budget, control, plain ? HUGE_VAL : std::max(longest_rich_descent, goal / 10));
      if (std::optional<std::vector<Waypoint>> waypoints =
              search.run(request.walk.formula.power == 2 || morphs == 0 ? 3 : 1))
        return FoundRoute{route, std::move(*waypoints)};
      morphs -= search.surplus_morphs();
    }
  }
  return std::nullopt;
}

}  // namespace mandelreel
