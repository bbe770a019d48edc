#include "base/numeric/stretch.h"

namespace mandelreel {

Stretch Stretch::of(const Matrix& to_plane) {
  const double widest = to_plane.widest();
  const double factor = widest / std::max(to_plane.thinnest(), widest / max_factor);
  if (!(factor > 1 + 1e-9)) return {};
  // The ellipse's long axis lies midway between the angles of the conformal and anticonformal parts. The picture is
  // magnified at right angles to that axis.
  const double longest = (arg(to_plane.conformal()) + arg(to_plane.anticonformal())) * 90 / std::numbers::pi;
  return {factor, std::remainder(longest + 90, 180.0)};
}

Matrix Stretch::to_plane() const {
  if (is_none()) return Matrix::identity();
  const Complex along = turn(angle);
  const double root = std::sqrt(factor);
  return Matrix::of(along) * Matrix{{1 / root, 0}, {0, root}} * Matrix::of(conj(along));
}

double mismatch(const Stretch& a, const Stretch& b) {
  return a == b ? 0 : std::max(0.0, 2 * std::log((a.to_picture() * b.to_plane()).widest()));
}

Stretch between(const Stretch& from, const Stretch& to, double share) {
  if (share <= 0 || share >= 1 || from == to) return share <= 0 ? from : to;
  const Stretch rest = Stretch::of(from.to_picture() * to.to_plane());
  return Stretch::of(from.to_plane() * Stretch{std::exp(mismatch(from, to) * share), rest.angle}.to_plane());
}

}  // namespace mandelreel
