#include "director/dive/written_copies.h"

#include <algorithm>

#include "director/common/quick_coarse_view.h"
#include "director/common/search_budget.h"
#include "director/common/waypoint.h"

namespace mandelreel {
namespace {

CoarseView picture_of_copy(const Formula& formula, const View& view, std::uint64_t period, Cancel cancel) {
  return limited_coarse_view(view, {32, 32}, 500 + 150 * period, formula, cancel);
}

bool is_whole_copy(const CoarseView& coarse) { return coarse.inside > 0.04 && coarse.inside < 0.3; }

}  // namespace

EdgePoints edge_points(const Formula& formula, const View& view, Cancel cancel) {
  constexpr Size size{48, 48};
  const CoarseView coarse = limited_coarse_view(
      view, size, 300 + static_cast<std::uint64_t>(40 * std::max(0.0, log2(view.zoom))), formula, cancel);
  EdgePoints edge{{}, view.height() * (1.0 / size.height)};
  for (int y = 2; y < size.height - 2; ++y) {
    for (int x = 2; x < size.width - 2; ++x) {
      if (coarse.samples->distance[tile_index(x, y)] < 0.5F)
        edge.points.push_back(view.centre + edge.spacing * (Complex{1.0 * x, 1.0 * y} + coarse_origin(size)));
    }
  }
  return edge;
}

std::vector<Nucleus> copies_in(const Formula& formula, const View& view, const FloatExp& wanted, Chance& chance,
                               Cancel cancel) {
  constexpr std::size_t enough = 10;
  constexpr int most_trails = 60;
  // A copy's surroundings look best when this share of the picture is near the set.
  constexpr double best_detail = 0.25;
  const CriticalFormula critical(formula);
  const EdgePoints first = edge_points(formula, view, cancel);
  SearchBudget budget(2e7);
  std::vector<std::pair<double, Nucleus>> found;
  const auto misfit_of_size = [&](const Nucleus& copy) { return std::abs(log2(abs(copy.size)) - log2(wanted)); };
  const auto look = [&](const Point& near, const FloatExp& radius) {
    const auto most_period = static_cast<std::uint64_t>(200 + 30 * std::max(0.0, -log2(radius)));
    const PeriodSearch search = period_in_disc(near, radius, critical, most_period, cancel);
    budget.spend(critical.step_cost() * static_cast<double>(20 + (search.found ? 12 : 1) * search.steps));
    std::optional<Nucleus> copy =
        search.found ? nucleus_of_period(near, radius, critical, search.steps, cancel) : std::nullopt;
    if (copy) copy = refined(*copy, abs(copy->size) * 1e-6, cancel);
    const auto is_known = [&](const auto& each) { return abs(each.second.centre - copy->centre) < abs(copy->size); };
    if (!copy || misfit_of_size(*copy) > 4 || std::ranges::any_of(found, is_known) || is_bulb(*copy, cancel)) return;
    const CoarseView coarse =
        picture_of_copy(formula, {copy->centre, FloatExp(4) / waypoint_at(*copy).height}, copy->period, cancel);
    budget.spend(coarse.steps * 10);
    if (!is_whole_copy(coarse)) return;
    // A long period makes every later frame slow.
    found.emplace_back(4 * std::abs(coarse.detail - best_detail) + 0.05 * misfit_of_size(*copy) +
                           0.3 * std::log2(static_cast<double>(copy->period)) + chance.between(0, 0.4),
                       *copy);
  };
  for (int trail = 0; trail < most_trails && found.size() < enough && !budget.is_spent() && !first.points.empty();
       ++trail) {
    // The copies in a view are at most about as large as the square of its size.
    for (EdgePoints edge = first; !edge.points.empty() && wanted < edge.spacing * 8.0 && !budget.is_spent();) {
      const std::size_t before = found.size();
      const auto any_point = [&] { return edge.points[chance.below(edge.points.size())]; };
      const bool is_close = log2(edge.spacing / view.height()) < 0.3 * log2(wanted / view.height());
      for (int i = 0; i < (is_close ? 12 : 2); ++i) look(any_point(), edge.spacing * (i % 2 == 0 ? 0.5 : 1.5));
      if (found.size() > before || log2(edge.spacing / view.height()) < 0.8 * log2(wanted / view.height())) break;
      edge = edge_points(formula, {any_point(), FloatExp(4) / (edge.spacing * 4.0)}, cancel);
      budget.spend(2e4);
    }
  }
  std::ranges::stable_sort(found, {}, [](const auto& each) { return each.first; });
  std::vector<Nucleus> copies;
  copies.reserve(found.size());
  for (const auto& [misfit, copy] : found) copies.push_back(copy);
  return copies;
}

bool shows_a_copy(const Formula& formula, const View& view, std::uint64_t period, Cancel cancel) {
  return is_whole_copy(picture_of_copy(formula, view, period, cancel));
}

}  // namespace mandelreel
