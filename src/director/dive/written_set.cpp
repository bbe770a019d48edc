#include "director/dive/written_set.h"

#include <fmt/format.h>

#include <algorithm>

#include "director/common/quick_coarse_view.h"
#include "director/dive/critical_start.h"

namespace mandelreel {
namespace {

constexpr Size outline_size{64, 64};
constexpr std::uint64_t outline_limit = 200;

/// What a view shows of a set's edge.
struct Edge {
  Complex least{HUGE_VAL, HUGE_VAL};  ///< The corners of the rectangle that holds it.
  Complex most{-HUGE_VAL, -HUGE_VAL};
  double share = 0;   ///< Of the samples.
  double inside = 0;  ///< The share of samples that do not end.
  bool is_cut_off = false;
};

Edge edge_in(const Formula& formula, Complex centre, double height, Cancel cancel) {
  const View view{Point{} + ComplexExp(centre), FloatExp(4 / height)};
  const CoarseView coarse = limited_coarse_view(view, outline_size, outline_limit, formula, cancel);
  const auto is_inside = [&](int x, int y) { return std::isinf(coarse.samples->count[tile_index(x, y)]); };
  Edge edge{.inside = coarse.inside};
  // A set that is smaller than the spacing may lie between samples.
  const float nearest = std::ranges::min(coarse.samples->distance);
  const float reach = nearest < 3 ? std::max(0.3F, 1.5F * nearest) : 0;
  for (int y = 0; y + 1 < outline_size.height; ++y) {
    for (int x = 0; x + 1 < outline_size.width; ++x) {
      if (coarse.samples->distance[tile_index(x, y)] > reach && is_inside(x, y) == is_inside(x + 1, y) &&
          is_inside(x, y) == is_inside(x, y + 1))
        continue;
      const Complex at =
          centre + (Complex{1.0 * x, 1.0 * y} + coarse_origin(outline_size)) * (height / outline_size.height);
      edge.least = {std::min(edge.least.re, at.re), std::min(edge.least.im, at.im)};
      edge.most = {std::max(edge.most.re, at.re), std::max(edge.most.im, at.im)};
      edge.share += 1.0 / outline_size.area();
      edge.is_cut_off |= std::min(x, y) < 2 || std::max(x, y) > outline_size.width - 4;
    }
  }
  return edge;
}

struct Framed {
  Complex centre;
  Complex sides{8, 8};
  double appeal = 0;
};

/// The rectangle that holds a set, or a part about 0 of one that has no end.
Framed framed(const Formula& formula, Cancel cancel) {
  Framed frame;
  for (const double height : {12.0, 100.0, 1000.0, 0.5}) {
    Edge edge = edge_in(formula, {}, height, cancel);
    if (edge.share == 0 || edge.is_cut_off) continue;
    double seen = height;
    for (int round = 0; round < 4 && edge.share > 0; ++round) {
      frame = {(edge.least + edge.most) * 0.5, edge.most - edge.least};
      frame.sides = frame.sides + Complex{1, 1} * (seen / 30);
      seen = 1.3 * extent(frame.sides);
      edge = edge_in(formula, frame.centre, seen, cancel);
      // Far from a set that has no end, its detail may be too fine to see.
      if (edge.is_cut_off && round == 0) frame = {};
      if (edge.is_cut_off) break;
    }
    break;
  }
  const Edge edge = edge_in(formula, frame.centre, 1.2 * extent(frame.sides), cancel);
  frame.appeal = std::min(edge.share, 0.1) * (edge.inside > 0.002 ? 1 : 0.3);
  return frame;
}

Formula with_home(Formula formula, const Framed& frame, double aspect) {
  auto& written = std::get<Written>(formula.rule);
  WrittenFormula homed = *written.formula;
  const double height = 1.12 * std::max(frame.sides.im, frame.sides.re / aspect);
  const auto places = static_cast<std::int64_t>(2 - std::floor(std::log10(height)));
  homed.home = {Decimal(FloatExp(frame.centre.re)).rounded(places), Decimal(FloatExp(frame.centre.im)).rounded(places)};
  homed.home_zoom = 4 / height;
  written.formula = std::make_shared<const WrittenFormula>(std::move(homed));
  return formula;
}

}  // namespace

Formula prepared_for_dive(Formula formula, const FloatExp& zoom, double aspect, const Control& control) {
  if (formula.as<Written>() == nullptr || !formula.name().empty()) return formula;
  // Such a formula's statements say where its orbits start.
  if (formula.as<Written>()->formula->fractint) return framed_whole(formula, aspect, control.cancel);
  const auto digits = static_cast<std::int64_t>(log2(zoom) / std::log2(10.0)) + 20;
  const std::shared_ptr<const Expression> given = formula.as<Written>()->formula->start;
  Framed frame = framed(formula, control.cancel);
  std::vector<std::string> starts;
  if (!with_routes(formula) || (!given && frame.appeal < 0.01)) starts = critical_starts(formula, digits);
  if (given && !starts.empty()) {
    control.notify(
        fmt::format("the start {} is not a critical point, so the set has no small copies to dive to; {} is one",
                    quoted_text(given->text), quoted_text(starts.front())));
  } else if (!starts.empty()) {
    const Formula from_zero = formula;
    std::string chosen;
    for (const std::string& start : starts) {
      const Formula other = with_start(from_zero, start);
      // A later start must be clearly better.
      if (const Framed shown = framed(other, control.cancel); shown.appeal > (chosen.empty() ? 0 : 1.5 * frame.appeal))
        std::tie(formula, frame, chosen) = std::tie(other, shown, start);
    }
    if (!chosen.empty())
      control.notify(
          fmt::format("orbits start at the critical point {}, which the scene gives as fractal.start", chosen));
  }
  // A formula such as c tan z has no critical point.
  if (!given && !formula.is_julia() && frame.appeal == 0) {
    const Formula from_pixel = with_start(formula, "c");
    if (const Framed shown = framed(from_pixel, control.cancel); shown.appeal > 0) {
      std::tie(formula, frame) = std::tie(from_pixel, shown);
      control.notify("from 0 the picture is blank, so orbits start at c, which the scene gives as fractal.start");
    }
  }
  return with_home(std::move(formula), frame, aspect);
}

Formula framed_whole(const Formula& formula, double aspect, Cancel cancel) {
  return formula.as<Written>() == nullptr || !formula.name().empty()
             ? formula
             : with_home(formula, framed(formula, cancel), aspect);
}

View home_view(const Formula& formula) {
  const WrittenFormula& written = *std::get<Written>(formula.rule).formula;
  return {written.home, FloatExp(written.home_zoom)};
}

}  // namespace mandelreel
