#pragma once

#include <string>
#include <vector>

namespace mandelreel {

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

/// One step of a dive's route.
struct RouteMove {
  MoveKind kind{};
  int morphs = 1;  ///< For a line, a tree or an evolution.

  [[nodiscard]] bool is_region() const { return kind < MoveKind::spiral; }
  [[nodiscard]] bool is_morph() const { return kind > MoveKind::julia && kind < MoveKind::minibrot; }
  [[nodiscard]] std::string text() const;
};

using Route = std::vector<RouteMove>;

/// Reads steps with commas between, as in needle,minibrot,tree:3. Throws `ValueError`.
Route parse_route(std::string_view text);
std::string route_text(const Route& route);

}  // namespace mandelreel
