#pragma once

#include <array>
#include <map>
#include <optional>

#include "base/errors.h"
#include "base/files.h"
#include "fractal/formula/view.h"
#include "fractal/reference/skew.h"
#include "io/image_file/read_image.h"
#include "io/text/subtitles.h"
#include "io/video/video_spec.h"
#include "scene/model/annotation.h"
#include "scene/model/colouring.h"
#include "scene/model/fractal.h"
#include "scene/model/music.h"
#include "scene/yaml/node.h"

namespace mandelreel {

constexpr int max_picture_side = 65'000;
constexpr std::int64_t max_frames = 10'000'000;
constexpr std::size_t max_keyframes = 5'000;
constexpr std::size_t max_shots = 200;
constexpr double max_tilt = 85;  ///< In degrees from straight down.

enum class Loop { none, wrap, bounce };
enum class Overlay { none, zoom, scale };
/// Whether dust, the detail finer than the samples that looks like static, is kept or cleared.
enum class DustChoice { automatic, keep, clear };
/// What a keyframe shows, for previews and chapters: an embedded Julia set, a Julia morph or a minibrot.
enum class Landmark { none, julia, morph, minibrot };
enum class Ease { smooth, linear, in, out, in_out, hold };
constexpr std::string_view ease_names = "smooth linear in out in-out hold";

/// The scene's `video` section.
struct Video : VideoSpec {
  /// The timeline's length in seconds. If unset, the last keyframe or shot gives it.
  std::optional<double> duration;

  Loop loop{};
  /// The shutter, as a share of a frame from 0 to 1. If unset, it follows the camera's speed.
  std::optional<double> motion_blur;
  std::optional<Soundtrack> audio;
  std::optional<double> tempo;  ///< The song's beats a minute, in place of the detected tempo.
  Fade fade;
  bool flip = false;  ///< Whether the imaginary axis points down.
  Overlay overlay{};
  bool antialias = true;

  bool grey = false;
  std::shared_ptr<const Subtitles> captions;

  double pause = 0;      ///< Seconds on the last frame before a GIF or WebP repeats.
  bool metadata = true;  ///< Whether output files carry their location or scene.

  /// The pixels in which text goes: the whole picture, or on a sphere the part that lies straight ahead.
  [[nodiscard]] Rect text_area(Size picture) const {
    if (projection == Projection::flat) return all_of(picture);
    return {picture.width / 3, picture.height * 5 / 16, picture.width / 3, picture.height * 3 / 8};
  }
};

/// A keyframe with every value filled in.
struct Keyframe {
  double time = 0;  ///< The keyframe's time, in seconds from the start of the scene or shot.
  View view;
  Decimal exact_zoom;  ///< `view.zoom` with every digit that was typed.
  Point constant;      ///< A Julia set's c.
  Colouring colouring;
  Ease ease{};  ///< The pacing of the leg after this keyframe.
  Place place;
  /// Where the centre was given, for messages. Its file is empty if no keyframe has given one.
  Place centre_place;
  bool auto_stretch = false;
  /// The automatic stretch at each zoom, at least as deep as the view. Null unless `auto_stretch` is set.
  std::shared_ptr<const SkewTrack> skew;
  Landmark landmark{};
  double tilt = 0;                            ///< In degrees from straight down.
  std::vector<Point> parameters{};            ///< The values of a written formula's parameters.
  std::optional<std::uint64_t> iterations{};  ///< The iteration limit. If unset, the fractal's.
  std::optional<Point> pointer{};             ///< The point that annotations follow. If unset, the centre.

  /// The summed distances in the plane from this keyframe's Julia constant and parameters to another's. Frames share no
  /// samples while those values change.
  [[nodiscard]] double morph_to(const Keyframe& other) const {
    double distance = abs(other.constant - constant).narrow();
    for (std::size_t i = 0; i < parameters.size(); ++i) distance += abs(other.parameters[i] - parameters[i]).narrow();
    return distance;
  }
  [[nodiscard]] bool same_formula(const Keyframe& other) const {
    return constant == other.constant && parameters == other.parameters;
  }
};

using ImageFiles = std::map<Path, std::shared_ptr<const LoadedImage>>;

struct Scene;

/// One unbroken stretch of camera motion in a film, between cuts or dissolves.
struct Shot {
  std::shared_ptr<const Scene> scene;  ///< A scene of keyframes, whose times count from the shot's start.
  double from = 0;                     ///< The shot's start in the film, in seconds.
  double to = 0;                       ///< The shot's end in the film, in seconds.
  double dissolve = 0;                 ///< Seconds for which the shot overlaps the one before.
};

/// A scene file as plain values. A scene has keyframes or shots, and never both. In a film of shots, only `video`,
/// `music` and the members that say so describe the whole film.
struct Scene {
  std::string file;
  std::shared_ptr<const Node> document;  ///< The YAML that the scene was read from, with any overrides.
  Video video;
  Fractal fractal;
  DustChoice dust{};
  std::vector<Keyframe> keyframes;
  std::vector<std::string> warnings;
  bool stretched = false;  ///< Whether any keyframe's view has a stretch.
  Music music;
  std::vector<Annotation> annotations;
  std::vector<Shot> shots;
  /// The images that layers and annotations name. A film has those of all its shots.
  ImageFiles image_files;

  /// The length of the timeline in seconds. A bounce plays the timeline twice.
  [[nodiscard]] double duration() const {
    return video.duration.value_or(!shots.empty() ? shots.back().to : keyframes.size() > 1 ? keyframes.back().time : 0);
  }

  /// The length of the video in seconds.
  [[nodiscard]] double length() const { return duration() * (video.loop == Loop::bounce ? 2 : 1); }

  /// A scene of keyframes counts as one shot.
  [[nodiscard]] std::size_t shot_count() const { return std::max<std::size_t>(1, shots.size()); }
  /// A shot as a scene by itself, with the film's size, rate and quality as they are now.
  [[nodiscard]] Scene shot(std::size_t number) const;
  /// The index of the last shot that has begun at a time on the timeline, in seconds.
  [[nodiscard]] std::size_t shot_at(double time) const;
  /// The index of the shot that shows most at a time on the timeline. In a dissolve this changes half way.
  [[nodiscard]] std::size_t main_shot_at(double time) const;
  [[nodiscard]] double shot_start(std::size_t number) const { return shots.empty() ? 0 : shots[number].from; }
  /// The keyframes of all shots, at their times in the film.
  [[nodiscard]] std::vector<Keyframe> all_keyframes() const;

  /// The time on the timeline that is `seconds` into the video, which differs once a bounce turns back.
  [[nodiscard]] double time_at(double seconds) const;
  [[nodiscard]] double time_of_frame(std::int64_t frame) const;
  /// The fade's gain at a frame, from 0 to 1. The gain is below 1 while the video fades in or out.
  [[nodiscard]] double gain_of_frame(std::int64_t frame) const;

  /// The formula with a Julia constant. Under a stretch, z^power + c is listed in `Formula::steps`, since keys in the
  /// cache depend on that.
  [[nodiscard]] Formula formula(const Point& constant) const {
    Formula made = fractal.formula(constant);
    if (auto* power = std::get_if<Power>(&made.rule)) power->keyed_as_step = stretched;
    return made;
  }

  /// Whether any of its frames may be tilted, or have height, shadows or fog.
  [[nodiscard]] bool has_terrain() const {
    using enum DriveTarget;
    return std::ranges::any_of(keyframes,
                               [](const Keyframe& key) { return key.tilt > 0 || !key.colouring.terrain.is_none(); }) ||
           std::ranges::any_of(std::array{tilt, height, shadows, fog},
                               [&](DriveTarget key) { return music.moves(key); });
  }

  /// The sample channels that tiles must hold for all colourings of all shots. Band limiting needs the distance
  /// estimate.
  [[nodiscard]] Channels channels() const {  // NOLINT(misc-no-recursion): a shot has no shots.
    Channels all = video.antialias || has_terrain() ? Channel::count | Channel::distance : Channel::count;
    for (const Keyframe& key : keyframes) all = all | key.colouring.channels();
    for (const Shot& each : shots) all = all | each.scene->channels();
    const auto driven = [&](DriveTarget key) { return music.moves(key) ? 1.0 : 0.0; };
    return all | shading_needs(driven(DriveTarget::outline), driven(DriveTarget::relief), driven(DriveTarget::gloss));
  }

  [[nodiscard]] bool clears_dust() const {
    const auto automatic = [](const Keyframe& key) { return key.colouring.cycle.kind == Cycle::Kind::automatic; };
    if (!fractal.capabilities().escape_times) return false;
    return dust == DustChoice::clear ||
           (dust == DustChoice::automatic && video.antialias && std::ranges::all_of(keyframes, automatic));
  }

  /// The keyframes of all its shots that are landmarks and come on screen, at their times in the film.
  [[nodiscard]] std::vector<Keyframe> landmarks() const;

  /// A zoom with all the digits that it was typed with, if it is a keyframe's.
  [[nodiscard]] Decimal exact_zoom(const FloatExp& zoom) const {
    const auto key = std::ranges::find(keyframes, zoom, [](const Keyframe& each) { return each.view.zoom; });
    return key != keyframes.end() ? key->exact_zoom : Decimal(zoom, 15);
  }

  [[nodiscard]] std::int64_t frame_count() const {
    return std::llround(duration() * video.fps.value()) * (video.loop == Loop::bounce ? 2 : 1);
  }
};

inline std::string_view landmark_name(Landmark landmark) {
  return std::array{"none", "julia", "morph", "minibrot"}[static_cast<std::size_t>(landmark)];
}

/// A point as users write it, with every digit: [re, im].
inline std::string point_text(const Point& point) { return '[' + point.re.text() + ", " + point.im.text() + ']'; }

/// A zoom as users write it: 2.5 or 1e28.
inline std::string zoom_text(const Decimal& zoom) {
  return zoom.float_exp() < FloatExp(100'000) ? zoom.text() : zoom.scientific();
}

/// A computed zoom as text, by default to the significant digits that interpolation keeps.
inline std::string zoom_text(const FloatExp& zoom, int significant = 15) {
  return zoom_text(Decimal(zoom, significant));
}

}  // namespace mandelreel
