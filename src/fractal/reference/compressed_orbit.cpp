#include "fractal/reference/compressed_orbit.h"

#include "base/numeric/exact_orbit.h"

namespace mandelreel {
namespace {

/// Two values that were rounded to doubles from the same number may differ by this share.
constexpr double rounding_share = 0x1p-51;
/// Points nearer to 0 than this are always waypoints, so that nothing rests on how they underflow.
constexpr double least_recomputed = 0x1p-400;

}  // namespace

CompressedOrbit::CompressedOrbit(int power, const Point& c)
    : power_(power), c_(ExactOrbit(c, c, power, 128).long_value()) {}

LongComplex CompressedOrbit::next(const LongComplex& z) const {
  LongComplex product = square(z);
  for (int i = 2; i < power_; ++i) product = product * z;
  return product + c_;
}

bool CompressedOrbit::try_append(Complex z) {
  if (size_ % block == 0 || extent(z) < least_recomputed) return false;
  latest_ = next(latest_);
  if (!(extent(latest_.narrow() - z) <= extent(z) * rounding_share)) return false;
  ++size_;
  return true;
}

void CompressedOrbit::append_waypoint(const LongComplex& z) {
  if (size_ % block == 0) starts_.push_back(waypoints_.size());
  waypoints_.push_back(latest_ = z);
  places_.push_back(static_cast<std::uint8_t>(size_++ % block));
}

std::size_t CompressedOrbit::bytes() const {
  return waypoints_.size() * (sizeof(LongComplex) + sizeof(std::uint8_t)) + starts_.size() * sizeof(std::size_t);
}

void CompressedOrbit::unpack(std::size_t number, std::span<Complex> points) const {
  const std::size_t count = std::min(points.size(), size_ - number * block);
  LongComplex z;
  std::size_t place = 0;
  for (std::size_t waypoint = starts_[number], i = 0; i < count; ++i) {
    if (i == place) {
      z = waypoints_[waypoint++];
      place = waypoint < places_.size() ? places_[waypoint] : 0;
    } else {
      z = next(z);
    }
    points[i] = z.narrow();
  }
}

}  // namespace mandelreel
