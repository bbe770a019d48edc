#include "director/route/route_search.h"

#include <fmt/format.h>

namespace mandelreel {

namespace {

constexpr int attempts_at_a_route = 12;
/// Each morph doubles the period, and so the cost of every later frame.
constexpr int most_composed_morphs = 6;
/// The share of the depth asked for, in doublings, by which a route's end may miss it.
constexpr double depth_tolerance = 0.02;

struct Candidate {
  std::uint64_t stream = 0;  ///< Which stream of the seed's random choices to use.
  double descent = 0;        ///< `WalkOptions::descent`, in doublings.
  double depth = HUGE_VAL;   ///< The predicted depth of the route's end, in doublings.
};

class RouteSearch {
 public:
  RouteSearch(const RouteRequest& request, Route route, const Control& control)
      : request_(request), route_(std::move(route)), control_(control) {}

  /// The route's waypoints. Nothing if every attempt fails, or ends far from the zoom asked for.
  std::optional<std::vector<Waypoint>> run(int attempts) {
    for (int attempt = 0; attempt < attempts; ++attempt) {
      try {
        const Candidate candidate = request_.zoom ? fitted(attempt) : Candidate{static_cast<std::uint64_t>(attempt)};
        if (request_.zoom && candidate.depth > goal() * (1 + 2 * depth_tolerance) + 1) continue;
        std::vector<Waypoint> waypoints = walk(candidate, false);
        // A nucleus other than the one predicted may lead much deeper.
        if (!request_.zoom ||
            std::abs(waypoints.back().depth() - goal()) < goal() * std::min(0.05 + 0.01 * attempt, 0.08) + 2)
          return waypoints;
        least_depth_ = std::min(least_depth_, waypoints.back().depth());
      } catch (const MoveFailed& failure) {
        failure_ = failure;
      }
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

  [[nodiscard]] std::vector<Waypoint> walk(const Candidate& candidate, bool predicts) const {
    WalkOptions options = request_.walk;
    options.descent = candidate.descent;
    options.predicts_end = predicts;
    return walk_route(route_, options, Chance(request_.seed, candidate.stream), control_);
  }

  /// By how many morphs a route that the seed composed would be too slow to render for its depth. Each morph about
  /// doubles the period.
  [[nodiscard]] double costly_morphs(const std::vector<Waypoint>& predicted) const {
    const auto morphs = static_cast<int>(std::ranges::count(predicted, Landmark::morph, &Waypoint::landmark));
    const auto period = static_cast<double>(std::ranges::max(predicted, {}, &Waypoint::period).period);
    return request_.route.empty() ? std::min(morphs - 2.0, morphs + std::log2(period / (30'000 + 50 * goal()))) : 0;
  }

  /// The candidate whose descent ends nearest to the goal. The end's depth is nearly linear in the descent.
  Candidate fitted(int attempt) {
    // Orbits of other powers take ten times as long.
    const int most_rounds = request_.walk.power == 2 ? 10 : 4;
    const double morph_growth = 2 - 1.0 / request_.walk.power;
    double gain = 1 + 1.0 / (request_.walk.power - 1);
    for (const RouteMove& step : route_)
      gain *= step.is_morph() ? std::pow(request_.walk.power == 2 ? morph_growth : 1.3, step.morphs) : 1;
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
  const Control& control_;
  std::optional<MoveFailed> failure_;
  double least_depth_ = HUGE_VAL;
  double least_surplus_ = HUGE_VAL;
};

/// Composes a route from the seed. A minibrot's surroundings repeat the motifs of the way to it, so the route crosses
/// to another region at each minibrot.
Route composed(const RouteRequest& request, int morphs) {
  using enum MoveKind;
  constexpr std::array openings{seahorses, antenna, elephants, needle, triple_spirals, sceptres};
  constexpr std::array valleys{elephants, seahorses, triple_spirals, sceptres};
  constexpr std::array shapes{tree, line, evolution, tree};
  Chance chance(request.seed, UINT64_MAX);
  const MoveKind opening = openings[request.seed % openings.size()];
  const std::size_t first_valley = chance.below(valleys.size());
  const MoveKind valley = valleys[(first_valley + (valleys[first_valley] == opening ? 1 : 0)) % valleys.size()];
  const MoveKind shape = shapes[chance.below(shapes.size())];
  const bool twists = chance.happens(0.5) && morphs > 2;
  Route route;
  if (!request.walk.from) {
    route.push_back({opening});
    if (twists && opening != needle) route.push_back({spiral});
    route.push_back({minibrot});
    // Minibrots on bare filaments have low periods, which leaves room for a second.
    if (morphs > 3 && chance.happens(0.5) && (opening == needle || opening == antenna))
      route.insert(route.end(), {{opening == needle ? antenna : needle}, {minibrot}});
  }
  if (request.walk.from && !request.starts_at_a_place) route.push_back({minibrot});
  route.insert(route.end(), {{valley}, {julia}});
  // Further morphs of a line would look alike.
  constexpr int longest_line = 3;
  if (morphs > 0) route.push_back({shape, shape == line ? std::min(morphs, longest_line) : morphs});
  if (shape == line && morphs > longest_line) route.push_back({tree, morphs - longest_line});
  route.push_back({minibrot});
  return route;
}

}  // namespace

std::optional<FoundRoute> find_route(const RouteRequest& request, const Control& control) {
  if (!request.route.empty()) {
    RouteSearch search(request, request.route, control);
    std::optional<std::vector<Waypoint>> waypoints = search.run(attempts_at_a_route);
    if (!waypoints) search.refuse();
    return FoundRoute{request.route, std::move(*waypoints)};
  }
  for (int morphs = most_composed_morphs; morphs >= 0;) {
    const Route route = composed(request, morphs);
    RouteSearch search(request, route, control);
    if (std::optional<std::vector<Waypoint>> waypoints = search.run(request.walk.power == 2 || morphs == 0 ? 3 : 1))
      return FoundRoute{route, std::move(*waypoints)};
    morphs -= search.surplus_morphs();
  }
  return std::nullopt;
}

}  // namespace mandelreel
