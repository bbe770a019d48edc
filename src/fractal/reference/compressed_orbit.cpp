#include "fractal/reference/compressed_orbit.h"

#include "base/numeric/exact_orbit.h"

namespace mandelreel {
namespace {

/// Two values that were rounded to doubles from the same number may differ by this share.
constexpr double rounding_share = 0x1p-51;
/// Points nearer to 0 than this are always stored, so that no result depends on how they underflow.
constexpr double least_recomputed = 0x1p-400;
/// With folds, a point is also stored if its real or imaginary part is below this and is not 0.
constexpr double least_recomputed_part = 0x1p-800;

LongComplex reflected(const Reflection& reflection, const LongComplex& z) {
  const Matrix signs = reflection.slope(z.narrow());
  return {{z.re.high * signs.x.re, z.re.low * signs.x.re}, {z.im.high * signs.y.im, z.im.low * signs.y.im}};
}

bool agree(double recomputed, double exact) {
  return std::abs(recomputed - exact) <= std::abs(exact) * rounding_share &&
         (exact == 0 || std::abs(exact) > least_recomputed_part);
}

bool parts_agree(Complex recomputed, Complex exact) {
  return agree(recomputed.re, exact.re) && agree(recomputed.im, exact.im);
}

/// Rounds a product to doubles. Its high and low doubles may overlap, and adding 0 renormalises them.
Complex rounded(const LongComplex& product) { return (product + LongComplex{}).narrow(); }

}  // namespace

CompressedOrbit::CompressedOrbit(std::vector<Step> steps, std::size_t phase, const Point& c)
    : steps_(std::move(steps)), phase_(phase), c_(ExactOrbit(c, c, 2, 128).long_value()) {}

CompressedOrbit::LongStep CompressedOrbit::at(std::size_t index, const LongComplex& z) const {
  const Step& step = step_from(index);
  const LongComplex base = step.before == Reflection{} ? z : reflected(step.before, z);
  LongComplex power = square(base);
  for (int i = 2; i < step.power; ++i) power = power * base;
  return {z, power};
}

CompressedOrbit::LongStep CompressedOrbit::next(std::size_t index, const LongStep& before) const {
  const Reflection& after = step_from(index - 1).after;
  return at(index, (after == Reflection{} ? before.power : reflected(after, before.power + LongComplex{})) + c_);
}

bool CompressedOrbit::try_append(Complex z) {
  if (size_ % block == 0 || extent(z) < least_recomputed) return false;
  latest_ = next(size_, latest_);
  if (!(extent(latest_.z.narrow() - z) <= extent(z) * rounding_share)) return false;
  ++size_;
  return true;
}

bool CompressedOrbit::try_append(const RoundedStep& values) {
  if (size_ % block == 0) return false;
  latest_ = next(size_, latest_);
  if (!ends_with(values)) return false;
  ++size_;
  return true;
}

bool CompressedOrbit::ends_with(const RoundedStep& values) const {
  return parts_agree(latest_.z.narrow(), values.z) && parts_agree(rounded(latest_.power), values.power);
}

void CompressedOrbit::append_stored(const LongComplex& z) {
  if (size_ % block == 0) starts_.push_back(stored_.size());
  stored_.push_back(z);
  latest_ = at(size_, z);
  places_.push_back(static_cast<std::uint8_t>(size_++ % block));
}

std::size_t CompressedOrbit::bytes() const {
  return stored_.size() * (sizeof(LongComplex) + sizeof(std::uint8_t)) + starts_.size() * sizeof(std::size_t);
}

template <class Take>
void CompressedOrbit::unpack(std::size_t number, std::size_t most, const Take& take) const {
  const std::size_t first = number * block;
  LongStep point;
  std::size_t place = 0;
  for (std::size_t stored = starts_[number], i = 0; i < std::min(most, size_ - first); ++i) {
    if (i == place) {
      point = at(first + i, stored_[stored++]);
      place = stored < places_.size() ? places_[stored] : 0;
    } else {
      point = next(first + i, point);
    }
    take(i, point);
  }
}

void CompressedOrbit::unpack(std::size_t number, std::span<Complex> points) const {
  unpack(number, points.size(), [&](std::size_t i, const LongStep& point) { points[i] = point.z.narrow(); });
}

void CompressedOrbit::unpack(std::size_t number, std::span<RoundedStep> points) const {
  unpack(number, points.size(), [&](std::size_t i, const LongStep& point) {
    points[i] = {point.z.narrow(), rounded(point.power)};
  });
}

}  // namespace mandelreel
