#pragma once

#include <string>
#include <vector>

namespace mandelreel {

// A route is the recipe for a dive (a generated zoom): a list of moves, each of which says what to zoom to next.

/// What one move of a route does. The kinds before `spiral` enter a named region of the whole set or of the last
/// minibrot. `spiral` goes down a spiral, `julia` to an embedded Julia set, and `minibrot` to a minibrot. `line`,
/// `tree` and `evolution` are shapes made by morphs, each of which doubles the figure in view by zooming in on one of
/// its nuclei.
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
  minibrot
};

constexpr int most_morphs = 12;
constexpr std::size_t most_route_moves = 32;

/// One move of a dive's route.
struct RouteMove {
  MoveKind kind{};
  int morphs = 1;  ///< The number of morphs, for a line, a tree or an evolution.

  [[nodiscard]] bool is_region() const { return kind < MoveKind::spiral; }
  [[nodiscard]] bool is_morph() const { return kind > MoveKind::julia && kind < MoveKind::minibrot; }
  [[nodiscard]] std::string text() const;
};

using Route = std::vector<RouteMove>;

/// Reads moves with commas between, as in needle,minibrot,tree:3. Throws `ValueError`.
Route parse_route(std::string_view text);
std::string route_text(const Route& route);

}  // namespace mandelreel
