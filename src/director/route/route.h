#pragma once

#include <string>
#include <vector>

namespace mandelreel {

// A route is the recipe for a dive (a generated zoom): a list of moves, each of which says what to zoom to next.

/// What one move of a route does. The kinds before `spiral` enter a named region of the whole set or of the last
/// minibrot. `spiral` goes down a spiral, `julia` to an embedded Julia set, and `minibrot` to a minibrot. `line`,
/// `tree`, `evolution`, `cross` and `curve` are shapes made by morphs, each of which doubles the figure in view by
/// zooming in on one of its nuclei, and `morph` makes whatever shape is least like the earlier ones. `ring` goes on
/// down the figure's centre, to where it is repeated in a ring. `pan` crosses the region or the figure, and `pull_back`
/// goes past the last landmark into its detail, and back out to it.
enum class MoveKind {
  seahorses,
  elephants,
  sceptres,
  triple_spirals,
  needle,
  antenna,
  spiral,
  julia,
  line,
  tree,
  evolution,
  cross,
  curve,
  morph,
  minibrot,
  ring,
  pan,
  pull_back
};

constexpr int most_morphs = 12;
constexpr std::size_t most_route_moves = 32;

/// One move of a dive's route.
struct RouteMove {
  MoveKind kind{};
  int morphs = 1;  ///< The number of morphs, for a move that makes a shape, or of doublings of the figure, for a ring.

  [[nodiscard]] bool is_region() const { return kind < MoveKind::spiral; }
  [[nodiscard]] bool is_morph() const { return kind > MoveKind::julia && kind < MoveKind::minibrot; }
  /// Whether the move leaves the dive heading for the same place.
  [[nodiscard]] bool keeps_course() const { return kind > MoveKind::minibrot; }
  [[nodiscard]] std::string text() const;
};

using Route = std::vector<RouteMove>;

/// Reads moves with commas between, as in needle,minibrot,tree:3. Throws `ValueError`.
Route parse_route(std::string_view text);
std::string route_text(const Route& route);

}  // namespace mandelreel
