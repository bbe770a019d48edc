#pragma once

#include "scene/model/camera_path.h"
#include "scene/model/pacing.h"

namespace mandelreel {

/// Everything that the keyframes say about one instant.
struct Moment {
  double time = 0;
  std::size_t leg = 0;  ///< Between keyframes `leg` and `leg + 1`.
  double progress = 0;  ///< Of the camera along that leg's path.
  View view;
  Formula formula;
  const Colouring* from = nullptr;
  const Colouring* to = nullptr;
  double fade = 0;  ///< From `from` to `to`, for all that `Colouring::same_material` compares.
  double offset = 0;
  double outline = 0;
  double relief = 0;
  double light = 0;
  double gloss = 0;
  double glow = 0;
  double brightness = 1;
  double rate_scale = 1;  ///< What music multiplies the base's pace by, through `pace` and `cycle`.
  double tilt = 0;
  Terrain terrain{};
  double limit_progress = 0;    ///< Of the iteration limit's change in the leg,
  double pointer_progress = 0;  ///< and of the pointer's.
};

/// The scene as a function of time. Each animated value is paced by itself, so a turn that starts
/// at a key does not disturb a zoom that passes through it.
class Timeline {
 public:
  /// Keeps a reference to the scene.
  explicit Timeline(const Scene& scene);

  /// Before the first key and after the last, it holds.
  [[nodiscard]] Moment at(double time) const;

  /// A leg with every value a given share of the way through its change.
  [[nodiscard]] Moment along(std::size_t leg, double progress) const;

  [[nodiscard]] const Music& music() const { return scene_.music; }

  /// A still has one leg, from its key to itself.
  [[nodiscard]] std::size_t leg_count() const { return legs_.size(); }
  [[nodiscard]] const Keyframe& start_of(std::size_t leg) const { return scene_.keyframes[leg]; }
  [[nodiscard]] const Keyframe& end_of(std::size_t leg) const {
    return scene_.keyframes[std::min(leg + 1, scene_.keyframes.size() - 1)];
  }
  [[nodiscard]] const CameraPath& path(std::size_t leg) const { return legs_[leg].path; }

  // As the scene's.
  [[nodiscard]] double time_at(double seconds) const { return scene_.time_at(seconds); }
  [[nodiscard]] double time_of_frame(std::int64_t frame) const { return scene_.time_of_frame(frame); }

  /// Where the pointer is. It follows the moment's centre unless the keyframes place it.
  [[nodiscard]] Point pointer_at(const Moment& moment) const;
  /// The iteration limit. `otherwise` is that of a keyframe that gives none.
  [[nodiscard]] std::uint64_t limit_at(const Moment& moment, std::uint64_t otherwise) const;

 private:
  enum Track {
    camera,
    rotation,
    stretching,
    constant,
    fade,
    offset,
    outline,
    relief,
    light,
    gloss,
    glow,
    brightness,
    tilt,
    height,
    shadows,
    fog,
    profile,
    parameters,
    iterations,
    pointer,
    track_count
  };

  struct Leg {
    CameraPath path;
    std::vector<Pacing> pacing;  ///< One for each track.
  };

  [[nodiscard]] Moment driven(Moment moment) const;
  [[nodiscard]] Change change(std::size_t leg, Track track) const;
  [[nodiscard]] Moment moment(double time, std::size_t leg, const std::array<double, track_count>& progress) const;

  const Scene& scene_;
  std::vector<Leg> legs_;
};

}  // namespace mandelreel
