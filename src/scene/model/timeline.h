#pragma once

#include "scene/model/camera_path.h"
#include "scene/model/pacing.h"

namespace mandelreel {

/// Everything that the keyframes say about one instant. Values named as in `Colouring` or `Keyframe` have the same
/// units.
struct Moment {
  double time = 0;  ///< The time, in seconds from the shot's start.
  /// The index of the leg, the interval from keyframe `leg` to `leg + 1`, that holds the moment.
  std::size_t leg = 0;
  double progress = 0;  ///< The camera's progress along the leg's path, from 0 to 1.
  View view;
  Formula formula;
  const Colouring* from = nullptr;  ///< The colouring at the leg's start.
  const Colouring* to = nullptr;    ///< The colouring at the leg's end.
  /// The cross-fade from `from` (0) to `to` (1), for all that `Colouring::same_material` compares.
  double fade = 0;
  double offset = 0;
  double outline = 0;
  double relief = 0;
  double light = 0;
  double gloss = 0;
  double glow = 0;
  double brightness = 1;
  /// The factor on the base colour map's pace, where the scene's `music` makes `pace` or `cycle` follow the song.
  double rate_scale = 1;
  double tilt = 0;
  Terrain terrain{};
  double limit_progress = 0;    ///< The progress of the iteration limit's change in the leg, from 0 to 1.
  double pointer_progress = 0;  ///< The progress of the pointer's motion in the leg, from 0 to 1.
  Complex shift{};  ///< As `Keyframe::shift`. It is in `view` already, whose centre is the picture's middle.
  double bank = 0;  ///< As `Keyframe::bank`.

  /// The degrees by which the horizon leans in the picture.
  [[nodiscard]] double shown_bank() const {
    return bank * std::clamp((tilt - least_banking_tilt) / (full_banking_tilt - least_banking_tilt), 0.0, 1.0);
  }
};

/// A shot as a function of time. Each animated value is paced by itself, so a turn that starts at a keyframe does
/// not disturb a zoom that passes through it.
class Timeline {
 public:
  /// Keeps a reference to the shot, which must outlive the timeline.
  explicit Timeline(const Shot& shot);

  /// The moment at a time in seconds. Values hold before the first keyframe and after the last.
  [[nodiscard]] Moment at(double time) const;

  /// The moment on a leg at which every value is `progress`, from 0 to 1, of the way through its change.
  [[nodiscard]] Moment along(std::size_t leg, double progress) const;

  [[nodiscard]] const Music& music() const { return shot_.music; }

  /// The number of legs between keyframes. A still has one, from its keyframe to itself.
  [[nodiscard]] std::size_t leg_count() const { return legs_.size(); }
  [[nodiscard]] const Keyframe& start_of(std::size_t leg) const { return shot_.keyframes[leg]; }
  [[nodiscard]] const Keyframe& end_of(std::size_t leg) const {
    return shot_.keyframes[std::min(leg + 1, shot_.keyframes.size() - 1)];
  }
  [[nodiscard]] const CameraPath& path(std::size_t leg) const { return legs_[leg].path; }

  [[nodiscard]] Playback playback() const { return shot_.playback(); }

  /// The pointer, which is the point that annotations follow. It is the moment's centre unless the keyframes place it.
  [[nodiscard]] Point pointer_at(const Moment& moment) const;
  /// The iteration limit. `otherwise` is the limit of a keyframe that gives none.
  [[nodiscard]] std::uint64_t limit_at(const Moment& moment, std::uint64_t otherwise) const;

 private:
  /// The animated values, each of which has its own pacing.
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
    shifting,
    bank,
    track_count
  };

  struct Leg {
    CameraPath path;
    std::vector<Pacing> pacing;  ///< One for each track.
  };

  /// Adds to a moment's values what the scene's `music` makes them gain from the song.
  [[nodiscard]] Moment driven(Moment moment) const;
  /// Moves a moment's view by its `shift`.
  [[nodiscard]] Moment shifted(Moment moment) const;
  [[nodiscard]] Change change(std::size_t leg, Track track) const;
  [[nodiscard]] Moment moment(double time, std::size_t leg, const std::array<double, track_count>& progress) const;

  const Shot& shot_;
  std::vector<Leg> legs_;
};

}  // namespace mandelreel
