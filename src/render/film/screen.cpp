#include "render/film/screen.h"

#include "render/camera/grid_layout.h"
#include "render/plan/marks.h"

namespace mandelreel {
namespace {

/// log2 of the longest offset, in view heights. A point further away is moved in to there, which is still out of sight.
constexpr std::int64_t log_farthest_offset = 30;
/// Nothing nearer to a tilted camera than this range is drawn.
constexpr double least_range = 0.02;
/// Marks fade over this share of the short side, as their points near the picture's edge.
constexpr double leaving_share = 0.04;

}  // namespace

Screen::Screen(const Moment& moment, Size size, bool flip)
    : view_(moment.view),
      perspective_(size, moment.tilt, moment.shown_bank()),
      axes_(screen_axes(moment.view.rotation, flip)) {}

Complex Screen::offset_of(const ComplexExp& from_centre) const {
  const ComplexExp offset = from_centre / view_.height();
  return offset.narrow(std::max<std::int64_t>(0, offset.exponent - log_farthest_offset));
}

Complex Screen::flat(Complex offset) const {
  const Complex shown = view_.stretch.to_picture()(offset);
  return {(shown * conj(axes_[0])).re, -(shown * conj(axes_[1])).re};
}

Complex Screen::project(Complex flat) const {
  return perspective_.in_pixels(Complex{flat.re, flat.im * perspective_.cos} * (1 / perspective_.range(flat.im, 0)));
}

std::optional<Complex> Screen::pixel(Complex offset) const {
  const Complex at = flat(offset);
  return perspective_.range(at.im, 0) > least_range ? std::optional(project(at)) : std::nullopt;
}

void Screen::add_line(Complex from, Complex to, Shapes& shapes) const {
  std::array ends{flat(from), flat(to)};
  const std::array room{perspective_.range(ends[0].im, 0) - least_range,
                        perspective_.range(ends[1].im, 0) - least_range};
  if (room[0] <= 0 && room[1] <= 0) return;
  for (std::size_t i = 0; i < 2; ++i) {
    if (room[i] < 0) ends[i] = ends[1 - i] + (ends[i] - ends[1 - i]) * (room[1 - i] / (room[1 - i] - room[i]));
  }
  shapes.lines.push_back({project(ends[0]), project(ends[1])});
}

double Screen::presence(Complex pixel) const {
  return ramp(0, leaving_share * size().short_side(),
              std::min({pixel.re, pixel.im, size().width - pixel.re, size().height - pixel.im}));
}

}  // namespace mandelreel
