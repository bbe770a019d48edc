#pragma once

#include <map>

#include "io/image_file/read_image.h"
#include "scene/model/shot.h"

namespace mandelreel {

using ImageFiles = std::map<Path, std::shared_ptr<const LoadedImage>>;

/// A whole video as plain values: what a scene file is read as.
struct Film {
  std::string file;
  std::shared_ptr<const Node> document;  ///< The YAML that the film was read from, with any overrides.
  Video video;
  /// The song, and the longest of the shots' lists of values that follow it. Its times count from the film's start.
  Music music;
  std::vector<Shot> shots;  ///< One or more, in order.
  /// Whether the scene lists `shots`. If not, its `keyframes` are one shot, which loops and fades as the film does.
  bool lists_shots = false;
  /// Whether the frames are to be raw iteration counts, in which detail finer than the samples is never cleared.
  bool of_counts = false;
  ImageFiles image_files{};  ///< The images that the layers and annotations of all shots name.
  std::vector<std::string> warnings{};

  /// A film of one shot, which begins at once.
  static Film of(Shot shot);

  /// A copy of a shot with the film's size, rate and quality as they are now.
  [[nodiscard]] Shot shot(std::size_t number) const;
  /// The index of the last shot that has begun at a time on the timeline, in seconds.
  [[nodiscard]] std::size_t shot_at(double time) const;
  /// The index of the shot that shows most at a time on the timeline. In a dissolve this changes half way.
  [[nodiscard]] std::size_t main_shot_at(double time) const;

  /// The length of the timeline in seconds.
  [[nodiscard]] double duration() const { return video.duration.value_or(shots.back().end()); }
  /// The length of the video in seconds, which is twice the timeline's if it plays forward and then back.
  [[nodiscard]] double length() const { return duration() * playback().passes(); }
  [[nodiscard]] Playback playback() const { return {duration(), video.fps, video.loop}; }
  [[nodiscard]] std::int64_t frame_count() const { return playback().frame_count(); }
  /// The fade's gain at a frame, from 0 to 1. The gain is below 1 while the video fades in or out.
  [[nodiscard]] double gain_of_frame(std::int64_t frame) const;

  /// The keyframes of all shots, at their times in the film.
  [[nodiscard]] std::vector<Keyframe> all_keyframes() const;
  /// The keyframes that are marked as landmarks (sights such as a minibrot) and come on screen, in order and at their
  /// times in the film.
  [[nodiscard]] std::vector<Keyframe> landmarks() const;
  /// The sample channels that tiles must hold for all shots.
  [[nodiscard]] Channels channels() const;
};

}  // namespace mandelreel
