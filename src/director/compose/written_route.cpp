#include "director/compose/written_route.h"

#include "base/errors.h"
#include "director/dive/written_copies.h"
#include "director/dive/written_set.h"

namespace mandelreel {
namespace {

/// How many of the copies that were found are tried as the start of a route.
constexpr std::size_t most_hosts = 3;

View view_of(const Waypoint& waypoint) { return {waypoint.centre, FloatExp(4) / waypoint.height}; }

}  // namespace

std::optional<FoundRoute> find_written_route(RouteRequest request, const Control& control) {
  const Formula formula = request.walk.formula.formula;
  const View first = request.walk.from.value_or(home_view(formula));
  const double room = request.zoom ? log2(*request.zoom / first.zoom) : 100;
  const bool is_given = !request.route.empty();
  Chance chance(request.seed, UINT64_MAX - 5);
  // A route ends at least three times as deep as its first copy lies.
  const FloatExp size = first.height() * floatexp_exp2(-std::clamp(room / 7, 7.0, 14.0));
  std::vector<Nucleus> hosts;
  if (is_given || room > 24) hosts = copies_in(formula, first, size, chance, control.cancel);
  hosts.resize(std::min(hosts.size(), most_hosts));
  request.starts_at_a_place = true;
  for (const Nucleus& host : hosts) {
    const Waypoint start = waypoint_at(host);
    request.walk.from = view_of(start);
    std::optional<FoundRoute> found;
    try {
      found = find_route(request, control);
    } catch (const InputError&) {
      if (&host == &hosts.back()) throw;
    }
    if (!found) continue;
    const Waypoint end = found->waypoints.back();
    if (!is_given && end.landmark == Landmark::minibrot &&
        !shows_a_copy(formula, {end.centre, FloatExp(4) / end.height * 1.2}, end.period, control.cancel))
      continue;
    found->waypoints.insert(found->waypoints.begin(), start);
    return found;
  }
  if (is_given)
    throw InputError({"--route"},
                     "no small copy was found to start from; try another --seed, or say where with --near");
  const std::vector<Nucleus> ends =
      copies_in(formula, first, FloatExp(1) / request.zoom.value(), chance, control.cancel);
  if (ends.empty()) return std::nullopt;
  return FoundRoute{{{MoveKind::minibrot}}, {waypoint_at(ends.front())}};
}

}  // namespace mandelreel
