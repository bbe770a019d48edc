#include "scene/model/camera_path.h"

namespace mandelreel {
namespace {

using std::numbers::log2e;

/// Between centres further apart than this many heights of the wider view, the camera zooms out and in again.
constexpr double farthest_direct = 3;
constexpr double doublings_per_pan = 2;

FloatExp floatexp_cosh(double r) { return floatexp_exp2(std::abs(r) * log2e) * ((1 + std::exp(-2 * std::abs(r))) / 2); }

FloatExp floatexp_sinh(double r) { return floatexp_exp2(r * log2e) * (-std::expm1(-2 * r) / 2); }

double floatexp_asinh(const FloatExp& x) {
  return x.exponent < 500 ? std::asinh(x.narrow()) : std::copysign((log2(x) + 1) / log2e, x.mantissa);
}

}  // namespace

CameraPath::CameraPath(View from, View to, Travel travel)
    : from_(std::move(from)),
      to_(std::move(to)),
      separation_(to_.centre - from_.centre),
      doublings_(log2(to_.zoom / from_.zoom)) {
  const FloatExp h0 = from_.height();
  const FloatExp h1 = to_.height();
  const FloatExp distance = abs(separation_);
  travels_ = travel == Travel::automatic && std::max(h0, h1) * farthest_direct < distance;
  if (travels_) {
    // The equations of van Wijk and Nuij, with ρ² = 2.
    const FloatExp widening = h1 * h1 - h0 * h0;
    const FloatExp crossing = distance * distance * 4.0;
    start_ = -floatexp_asinh((widening + crossing) / (h0 * distance * 4.0));
    end_ = -floatexp_asinh((widening - crossing) / (h1 * distance * 4.0));
    length_ = (end_ - start_) * log2e;
    return;
  }
  // A dive to a point in the picture is as long as its zoom alone.
  const double screens = (distance / std::max(h0, h1)).narrow();
  const double zooming = std::abs(doublings_);
  length_ = std::max(zooming, doublings_per_pan * screens);
}

CameraPath::Position CameraPath::direct(double progress) const {
  const FloatExp zoom = progress < 0.5 ? from_.zoom * floatexp_exp2(doublings_ * progress)
                                       : to_.zoom * floatexp_exp2(doublings_ * (progress - 1));
  const bool from_end = doublings_ >= 0;
  const double rest = from_end ? 1 - progress : progress;
  const double span = std::abs(doublings_) / log2e;
  if (span < 1e-12) return {zoom, from_end, FloatExp(rest)};
  // (h − h_deep) / (h_wide − h_deep), in a form that holds at any depth.
  return {zoom, from_end, floatexp_exp2(span * (rest - 1) * log2e) * (std::expm1(-span * rest) / std::expm1(-span))};
}

CameraPath::Position CameraPath::travelling(double progress) const {
  const double r = std::lerp(start_, end_, progress);
  const bool from_end = r > 0;
  const View& near = from_end ? to_ : from_;
  const double near_r = from_end ? end_ : start_;
  return {near.zoom * floatexp_cosh(r) / floatexp_cosh(near_r), from_end,
          near.height() * 0.5 * floatexp_sinh(std::abs(near_r - r)) / floatexp_cosh(r) / abs(separation_)};
}

View CameraPath::at(double progress) const {
  if (progress <= 0 || progress >= 1)
    return {(progress <= 0 ? from_ : to_).centre, (progress <= 0 ? from_ : to_).zoom, from_.rotation};
  const auto [zoom, from_end, share] = travels_ ? travelling(progress) : direct(progress);
  const Point& base = (from_end ? to_ : from_).centre;
  return {separation_.is_zero() ? base : base + separation_ * (share * (from_end ? -1.0 : 1.0)), zoom, from_.rotation};
}

std::array<double, 3> CameraPath::velocity(bool at_end) const {
  const Complex heading = separation_.is_zero() ? Complex{} : separation_.mantissa * (1 / abs(separation_.mantissa));
  double zooming = doublings_;
  double screens = 0;
  if (travels_) {
    const double r = at_end ? end_ : start_;
    zooming = std::tanh(r) * length_;
    screens = (end_ - start_) / 2 / std::cosh(std::min(std::abs(r), 500.0));
  } else {
    const double span = std::abs(doublings_) / log2e;
    screens = (abs(separation_) / std::max(from_.height(), to_.height())).narrow() *
              (span < 1e-12 ? 1 : -span / std::expm1(-span));
    // A dive towards a point in the picture feels like a zoom alone.
    screens /= std::max(1.0, span * span);
  }
  return {zooming, heading.re * screens * doublings_per_pan, heading.im * screens * doublings_per_pan};
}

}  // namespace mandelreel
