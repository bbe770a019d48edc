#include "render/camera/shading_blend.h"

#include <numeric>

namespace mandelreel {
namespace {

// The most by which the two moments of a blend may differ. At the default strengths, mixing across any of these
// differences comes within about one output level of shading the moment itself.
constexpr double most_doublings = 0.8;
constexpr double most_degrees = 24;
constexpr double most_glossy_degrees = 10;
constexpr double most_strength = 0.2;
constexpr double most_mismatch = 0.6;

/// Mixing two moments that are fewer frames apart than this would save nothing.
constexpr double least_frames = 2;

/// The largest difference between two moments, as a multiple of the most that is allowed.
double difference(const Moment& a, const Moment& b, const CameraPath& path) {
  const double turned = std::abs(b.view.rotation - a.view.rotation) + std::abs(b.light - a.light);
  return std::max({std::abs(b.progress - a.progress) * path.length() / most_doublings,
                   turned / (a.gloss + b.gloss > 0 ? most_glossy_degrees : most_degrees),
                   mismatch(a.view.stretch, b.view.stretch) / most_mismatch,
                   std::abs(b.gloss - a.gloss) / most_strength, std::abs(b.outline - a.outline) / most_strength,
                   std::abs(b.relief - a.relief) / most_strength});
}

}  // namespace

// The leg is halved around the moment until its ends are alike enough.
ShadingBlend shading_blend_at(const Timeline& timeline, const Moment& moment, FrameRate fps) {
  const ShadingBlend exact{shading_state_at(moment), shading_state_at(moment)};
  // Shading that music drives changes too fast to be interpolated between two moments.
  const auto driven = [&](DriveTarget key) { return timeline.music().moves(key); };
  if (std::ranges::any_of(std::array{DriveTarget::outline, DriveTarget::relief, DriveTarget::gloss, DriveTarget::light},
                          driven))
    return exact;
  Moment earlier = timeline.along(moment.leg, 0);
  Moment later = timeline.along(moment.leg, 1);
  if (timeline.start_of(moment.leg).ease == Ease::hold || moment.time < earlier.time || moment.time >= later.time)
    return exact;
  const CameraPath& path = timeline.path(moment.leg);
  while (difference(earlier, later, path) > 1) {
    if ((later.time - earlier.time) * fps.value() < 2 * least_frames) return exact;
    const double middle = std::midpoint(earlier.time, later.time);
    (moment.time < middle ? later : earlier) = timeline.at(middle);
  }
  const double before = difference(earlier, moment, path);
  return {shading_state_at(earlier), shading_state_at(later),
          before > 0 ? before / (before + difference(moment, later, path)) : 0};
}

}  // namespace mandelreel
