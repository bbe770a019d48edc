#include "director/route/route.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/text.h"
#include "io/import/numbers.h"

namespace mandelreel {

namespace {

constexpr std::string_view move_names =
    "seahorses elephants sceptres triple-spirals needle antenna spiral julia line tree evolution cross curve morph "
    "minibrot ring pan pull-back";

RouteMove parse_move(std::string_view text) {
  constexpr int usual_morphs = 4;
  constexpr int most_ring_doublings = 3;
  const std::size_t colon = text.find(':');
  const std::string name =
      replace_all(replace_all(lower(trim(text.substr(0, colon))), "_", "-"), "scepters", "sceptres");
  const std::vector<std::string_view> names = words(move_names);
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw ValueError(fmt::format("there is no step {}; {}", quoted_text(name),
                                 suggest(name, std::vector<std::string>(names.begin(), names.end()))));
  RouteMove step{static_cast<MoveKind>(found - names.begin())};
  if (colon != std::string_view::npos && !step.is_morph() && step.kind != MoveKind::ring)
    throw ValueError(
        fmt::format("{} takes no number; only line, tree, evolution, cross, curve, morph and ring do", name));
  if (step.is_morph()) step.morphs = usual_morphs;
  if (colon != std::string_view::npos)
    step.morphs =
        static_cast<int>(parse_whole(text.substr(colon + 1), 1, step.is_morph() ? most_morphs : most_ring_doublings));
  return step;
}

}  // namespace

std::string RouteMove::text() const {
  return std::string(word_for(move_names, kind)) + (is_morph() || morphs > 1 ? fmt::format(":{}", morphs) : "");
}

Route parse_route(std::string_view text) {
  Route route;
  for (const std::string_view move : words(text, ", ")) route.push_back(parse_move(move));
  if (route.empty() || route.size() > most_route_moves)
    throw ValueError(fmt::format(
        "a route has 1 to {} steps; write it like needle,minibrot,elephants,julia,tree:4,minibrot", most_route_moves));
  return route;
}

std::string route_text(const Route& route) {
  std::string text;
  for (const RouteMove& move : route) text += (text.empty() ? "" : ",") + move.text();
  return text;
}

}  // namespace mandelreel
