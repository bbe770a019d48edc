#include "fractal/search/nearest_minibrot.h"

#include <array>

#include "fractal/search/folded_minibrot.h"
#include "fractal/search/nucleus.h"

namespace mandelreel {
namespace {

constexpr std::uint64_t most_near_period = 10'000'000;

/// The `i`th of `places` points on a spiral that covers a view evenly.
Point on_spiral(const View& view, int i, int places) {
  return view.centre + view.height() * view.stretch.to_plane()(turn(137.5 * i) * (0.48 * std::sqrt(1.0 * i / places)));
}

/// Most minibrots of a folded formula differ in shape from the whole set, so this takes the one with the least misfit.
std::optional<NearMinibrot> nearest_folded_minibrot(const Formula& formula, const View& view, Cancel cancel) {
  constexpr int places = 300;
  constexpr double true_enough = 0.06;
  std::optional<FoldedMinibrot> best;
  for (int i = 0; i < places && !(best && best->misfit < true_enough); ++i) {
    View near = view;
    near.centre = on_spiral(view, i, places);
    const std::optional<FoldedMinibrot> minibrot =
        find_folded_minibrot(formula, near, 0.02, most_near_period / 100, cancel);
    if (minibrot && minibrot->size() < view.height() * 0.05 && (!best || minibrot->misfit < best->misfit))
      best = minibrot;
  }
  const std::optional<Framing> framing = best ? framing_of(formula, *best, cancel) : std::nullopt;
  return best && framing ? std::optional(NearMinibrot{framing->view, best->period}) : std::nullopt;
}

class MinibrotSearch {
 public:
  MinibrotSearch(const View& view, const Formula& formula, Cancel cancel)
      : view_(view), formula_(formula), cancel_(cancel) {}

  void look(const Point& near, double share, std::uint64_t most_period) {
    std::optional<Nucleus> found = find_nucleus(near, view_.height() * share, formula_, most_period, cancel_);
    if (!found) return;
    longest_period = std::max(longest_period, found->period);
    if (view_.height() * 0.2 < abs(found->size) || (best && abs(found->size) < abs(best->size) * 1.01)) return;
    found = refined(*found, abs(found->size) * 1e-4, cancel_);
    if (found && !is_bulb(*found, cancel_)) best = found;
  }

  std::optional<Nucleus> best;  ///< The largest minibrot found so far.
  std::uint64_t longest_period = 0;

 private:
  const View& view_;
  CriticalFormula formula_;
  Cancel cancel_;
};

}  // namespace

std::optional<NearMinibrot> nearest_minibrot(const Formula& formula, const View& view, Cancel cancel) {
  if (formula.as<Folded>() != nullptr) return nearest_folded_minibrot(formula, view, cancel);
  MinibrotSearch search(view, formula, cancel);
  for (const double share : {0.02, 0.06, 0.2}) {
    if (!search.best) search.look(view.centre, share, most_near_period);
  }
  // A search from a point inside the set runs to the greatest period, so keep that near what the depth suggests.
  const auto period = std::clamp<std::uint64_t>(
      search.longest_period * 20, 200 * static_cast<std::uint64_t>(10 + std::abs(log2(view.zoom))), most_near_period);
  constexpr int places = 1200;
  for (int i = 1, end = search.best ? 0 : places; i < end; ++i) {
    const bool had_one = search.best.has_value();
    search.look(on_spiral(view, i, places), std::array{0.03, 0.01, 0.002}[i % 3], period);
    // A minibrot a little further off may be much larger, so search on for a while.
    if (search.best && !had_one) end = std::min(places, 2 * i + 20);
  }
  const std::optional<View> found = search.best ? view_of(*search.best, cancel) : std::nullopt;
  return search.best && found ? std::optional(NearMinibrot{*found, search.best->period}) : std::nullopt;
}

}  // namespace mandelreel
