#include "render/camera/dust_foci.h"

#include "fractal/samples/digests.h"

namespace mandelreel {
namespace {

/// The dust's grain at the corners of a picture, in the widest sample spacings. A coarser grain would erode minibrots.
constexpr double grain_in_samples = 1;
constexpr double usual_short_side = 720;

}  // namespace

DustFoci::DustFoci(const Shot& shot) {
  for (const Keyframe& key : shot.keyframes) {
    if (views_.empty() || views_.back().centre != key.view.centre) views_.push_back(key.view);
    views_.back().zoom = std::max(views_.back().zoom, key.view.zoom);
  }
}

std::shared_ptr<const Dust::Foci> DustFoci::about(const Point& centre) const {
  const std::lock_guard lock(mutex_);
  return recent_.find_or_make(centre, [&] {
    Dust::Foci foci;
    Digest digest;
    for (const View& view : views_)
      add_to(digest, foci.all.emplace_back(Dust::Focus{view.centre - centre, view.height()}));
    foci.id = digest.value();
    return std::make_shared<const Dust::Foci>(std::move(foci));
  });
}

Dust DustFoci::dust(const Point& centre, Size size, double density) const {
  const double side = size.short_side();
  return {about(centre), std::nullopt, grain_in_samples / (density * side),
          std::hypot(size.width, size.height) / (2 * side)};
}

Dust survey_dust(const View& view, const Point& centre) {
  return {nullptr, Dust::Focus{view.centre - centre, view.height()}, grain_in_samples / usual_short_side, 1};
}

}  // namespace mandelreel
