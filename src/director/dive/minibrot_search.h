#pragma once
// The two strategies by which `DiveSearch`, in autopilot.cpp, finds and judges the minibrots (miniatures of the set) at
// which a generated zoom may end. A nucleus is a minibrot's centre, and depth is log₂ of the zoom.

#include "director/common/quick_coarse_view.h"
#include "fractal/formula/named_steps.h"
#include "fractal/search/folded_minibrot.h"
#include "fractal/search/nucleus.h"

namespace mandelreel {

constexpr Size dive_coarse_size{48, 48};                  ///< In samples.
constexpr std::uint64_t longest_dive_period = 2'000'000;  ///< In iterations.

/// The strategy for the Mandelbrot set, z² + c. `FoldedSearch` has the same members.
struct QuadraticSearch {
  using Minibrot = Nucleus;
  static constexpr bool knows_valleys = true;  ///< Whether a dive can start in one of the valleys between bulbs.
  static constexpr int tries_at_a_view = 10;
  /// How often one attempt may go back from a dead end to an earlier view.
  static constexpr int most_retreats = 0;
  /// The share of the depth asked for, in doublings, by which a first attempt may miss it.
  static constexpr double depth_tolerance = 0.012;
  /// A neighbourhood earns nothing for its detail once this share of its samples lie on the boundary. Above 1, never.
  static constexpr double too_much_detail = 1.15;

  Formula formula;
  Cancel cancel;

  /// The zoom that frames a minibrot, in doublings.
  static double depth_of(const Nucleus& nucleus) { return -log2(abs(nucleus.size)); }
  /// What one try from a view takes from the `SearchBudget`. This search is short, and needs no bound.
  static double steps_of_a_try(const CoarseView& /*around*/) { return 0; }
  static View unskewed(const View& view) { return view; }
  static bool is_dead_end(const CoarseView& /*coarse*/, int /*attempt*/) { return false; }

  [[nodiscard]] CoarseView coarse_at(const View& view, std::uint64_t /*least_limit*/) const {
    return quick_coarse_view(view, dive_coarse_size, cancel, formula);
  }
  /// The nucleus of least period within `share` of the view's height from its centre.
  [[nodiscard]] std::optional<Nucleus> find(const View& view, double share, const CoarseView& /*around*/) const {
    return find_nucleus(view.centre, view.height() * share, 2, longest_dive_period, cancel);
  }
  [[nodiscard]] std::optional<Nucleus> refine(const Nucleus& nucleus, const FloatExp& error) const {
    return refined(nucleus, error, cancel);
  }

  /// The view that frames the nucleus's minibrot. Nothing for a bulb, whose parent fills much more of the picture.
  [[nodiscard]] std::optional<Framing> land_on(const Nucleus& nucleus, int /*attempt*/) const {
    const std::optional<View> view = view_of(nucleus, cancel);
    if (!view) return std::nullopt;
    const CoarseView coarse = quick_coarse_view(*view, {24, 24}, cancel);
    return coarse.inside > 0.05 && coarse.inside < 0.11 ? std::optional(Framing{*view, false, nucleus.period})
                                                        : std::nullopt;
  }
};

/// The strategy for every other built-in formula, such as those with folds (absolute values). Most of their nuclei are
/// not true minibrots, so the search takes more tries.
struct FoldedSearch {
  using Minibrot = FoldedMinibrot;
  static constexpr bool knows_valleys = false;
  static constexpr int tries_at_a_view = 120;
  static constexpr int most_retreats = 6;
  static constexpr double depth_tolerance = 0.05;
  /// When more than this share of a neighbourhood's samples lie on the boundary, the detail blurs into grey.
  static constexpr double too_much_detail = 0.55;

  Formula formula;
  Cancel cancel;

  static double depth_of(const FoldedMinibrot& minibrot) { return -log2(minibrot.size()); }
  static double steps_of_a_try(const CoarseView& around) { return 2000 + 10 * around.quantile(0.99); }

  /// Whether a view is mostly inside the set, or much of its detail is finer than a film's samples. Deeper views are
  /// then no clearer.
  static bool is_dead_end(const CoarseView& coarse, int attempt) {
    if (coarse.inside > 0.5) return true;
    const auto fine = std::ranges::count_if(coarse.samples->distance, [](float distance) { return distance < 0.01F; });
    return static_cast<double>(fine) > (0.06 + 0.004 * attempt) * dive_coarse_size.area();
  }

  [[nodiscard]] CoarseView coarse_at(const View& view, std::uint64_t least_limit) const {
    return quick_coarse_view(view, dive_coarse_size, cancel, formula, least_limit);
  }
  /// The view with the stretch that undoes the set's skew there.
  [[nodiscard]] View unskewed(View view) const {
    view.stretch = SkewTrack(formula, view.centre, view.zoom, cancel).at(view.zoom);
    return view;
  }

  /// A minibrot near the view's centre. In a chaotic region inside the set the search would run to any period, so the
  /// period is limited to about twice the highest counts in `around`.
  [[nodiscard]] std::optional<FoldedMinibrot> find(const View& view, double share, const CoarseView& around) const {
    return find_folded_minibrot(
        formula, view, share,
        std::min(longest_dive_period / 20, static_cast<std::uint64_t>(100 + 2 * around.quantile(0.99))), cancel);
  }
  [[nodiscard]] std::optional<FoldedMinibrot> refine(const FoldedMinibrot& minibrot, const FloatExp& error) const {
    return refined(formula, minibrot, error * (1 / std::sqrt(Stretch::max_factor)), cancel);
  }

  /// The view that frames the minibrot. Nothing if it is too distorted, or unless about as much of the view is inside
  /// as in a view of the whole set. Later attempts allow more distortion.
  [[nodiscard]] std::optional<Framing> land_on(const FoldedMinibrot& minibrot, int attempt) const {
    if (minibrot.misfit > 0.05 + 0.015 * attempt) return std::nullopt;
    std::optional<Framing> framing = framing_of(formula, minibrot, cancel);
    if (!framing || mismatch(framing->view.stretch, unskewed(framing->view).stretch) > 0.05 + 0.02 * attempt)
      return std::nullopt;
    const Formula first{rule_of({formula.steps().front()})};
    const double whole = quick_coarse_view({home_of(first), FloatExp(0.9)}, dive_coarse_size, cancel, first, 0).inside;
    const double inside = coarse_at(framing->view, 200 * minibrot.period).inside;
    return inside > 0.7 * whole && inside < 1.4 * whole ? framing : std::nullopt;
  }
};

}  // namespace mandelreel
