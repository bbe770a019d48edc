#include "director/route/plot.h"

namespace mandelreel {
namespace {

using enum MoveKind;

/// Depths of the last minibrot, in doublings. Above the first, the way to it is too short for a ring. Below the second,
/// it is too long for only one.
constexpr double shallowest_with_a_ring = 100, deepest_with_one_ring = 400;

template <std::size_t count>
MoveKind any_of_kinds(const std::array<MoveKind, count>& kinds, Chance& chance) {
  return kinds[chance.below(count)];
}

/// Adds morphs in one or two shapes, with a pan, a ring or a pull back before or among them. Any five seeds in a row
/// differ in that.
void add_morphs(int morphs, std::uint64_t seed, Chance& chance, Route& route) {
  constexpr std::array extras{pan, ring, pull_back, ring, pan};
  const MoveKind extra = extras[seed % extras.size()];
  const bool is_early = seed % extras.size() < 2;
  // Each is drawn whatever the count, so that a seed keeps its plot when the search takes morphs away.
  const MoveKind first = any_of_kinds(
      std::array{is_early ? tree : cross, curve, morph, evolution, is_early ? tree : morph, line, curve}, chance);
  const MoveKind second = any_of_kinds(std::array{morph, tree, curve, cross}, chance);
  if (morphs == 0) return;
  // Further morphs of a line or a cross would look alike, and a tree needs several to look like one.
  const int first_count =
      first == tree ? morphs : std::clamp(morphs / 2, 1, first == line || first == cross ? 2 : most_morphs);
  if (is_early) route.push_back({extra});
  route.push_back({first, first_count});
  if (morphs == first_count) return;
  if (!is_early) route.push_back({extra});
  route.push_back({second, morphs - first_count});
}

/// Adds the way from a figure to the minibrot at its centre.
void add_ending(double depth, Chance& chance, Route& route) {
  // A film of middling depth stops at the fourfold ring, the eightfold one, or both.
  const double drawn = chance.between(0, 1);
  const bool needs_both = depth > deepest_with_one_ring;
  if (depth > shallowest_with_a_ring && (needs_both || drawn < 0.55)) route.push_back({ring});
  if (depth > shallowest_with_a_ring && (needs_both || drawn > 0.3))
    route.push_back({ring, needs_both || drawn < 0.55 ? 1 : 2});
  route.push_back({minibrot});
  if (chance.happens(0.4)) route.push_back({pull_back});
}

}  // namespace

// A minibrot's surroundings repeat the motifs of the way to it, so the route crosses to another region at each
// minibrot.
Route composed_route(const RouteRequest& request, int morphs, bool plain) {
  constexpr std::array openings{seahorses, antenna, elephants, needle, triple_spirals, sceptres};
  constexpr std::array regions{elephants, seahorses, triple_spirals, sceptres, antenna};
  Chance chance(request.seed, UINT64_MAX);
  const MoveKind opening = openings[request.seed % openings.size()];
  const bool sparse = opening == needle || opening == antenna;
  const std::size_t drawn = chance.below(regions.size());
  const MoveKind region =
      regions[(drawn + (regions[drawn] == opening || (sparse && regions[drawn] == antenna) ? 1 : 0)) % regions.size()];
  const bool pans_first = chance.happens(0.5) && !sparse;
  const bool twists = chance.happens(0.55) && !sparse && !plain;
  const bool skips_minibrot = chance.happens(0.3) && twists;
  // Minibrots on bare filaments have low periods, which leaves room for a second.
  const bool second_minibrot = chance.happens(0.7) && sparse && !plain;
  const bool ends_on_figure = chance.happens(0.6) && request.may_end_on_figure && morphs > 0;

  Route route;
  if (!request.walk.from) {
    route.push_back({opening});
    if (pans_first) route.push_back({pan});
    if (twists) route.push_back({spiral});
  }
  // The move `julia` passes a minibrot by itself, with no stop.
  if (request.walk.from || !skips_minibrot) {
    if (!request.starts_at_a_place) route.push_back({minibrot});
    if (!request.walk.from && second_minibrot)
      route.insert(route.end(), {{opening == needle ? antenna : needle}, {minibrot}});
    route.push_back({region});
  }
  route.push_back({julia});
  add_morphs(morphs, request.seed, chance, route);
  if (!ends_on_figure) add_ending(log2(request.zoom.value_or(FloatExp(1))), chance, route);
  return route;
}

Route route_from_figure(int morphs, double depth, std::uint64_t seed) {
  Chance chance(seed);
  // The first morph is not of a fixed shape, or it would be the same for every seed.
  Route route{{morph, 1}};
  add_morphs(morphs - 1, seed, chance, route);
  add_ending(depth, chance, route);
  return route;
}

}  // namespace mandelreel
