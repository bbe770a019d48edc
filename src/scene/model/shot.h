#pragma once

#include <array>
#include <map>
#include <optional>

#include "base/errors.h"
#include "base/files.h"
#include "base/text.h"
#include "fractal/formula/view.h"
#include "fractal/reference/skew.h"
#include "io/text/subtitles.h"
#include "io/video/video_spec.h"
#include "scene/model/annotation.h"
#include "scene/model/colouring.h"
#include "scene/model/fractal.h"
#include "scene/model/music.h"
#include "scene/model/playback.h"
#include "scene/yaml/node.h"

namespace mandelreel {

constexpr int max_picture_side = 65'000;
constexpr std::int64_t max_frames = 10'000'000;
constexpr std::size_t max_keyframes = 5'000;
constexpr std::size_t max_shots = 200;
constexpr double max_shift = 2;  ///< In short sides of the picture.
constexpr double max_tilt = 85;  ///< In degrees from straight down.
constexpr double max_bank = 20;  ///< In degrees.
/// A camera that looks straight down has no horizon, so its bank takes effect between these tilts, in degrees.
constexpr double least_banking_tilt = 4, full_banking_tilt = 20;

/// How samples are averaged into pixels: by a kernel like Mitchell's, or over each pixel's own square.
enum class Filter { automatic, box };
enum class Overlay { none, zoom, scale };
/// Whether dust, the detail finer than the samples that looks like static, is kept or cleared.
enum class DustChoice { automatic, keep, clear };
/// What a keyframe shows, for previews and chapters: an embedded Julia set, a morph (a doubled form of one), a minibrot
/// (a miniature of the whole set), a spiral, a ring (the last figure repeated around its centre), or the end of a pan.
enum class Landmark { none, julia, morph, minibrot, spiral, ring, pan };
constexpr std::string_view landmark_names = "none julia morph minibrot spiral ring pan";
/// Whether the camera zooms out on its way between distant keyframes, or flies level.
enum class Travel { automatic, level };
enum class Ease { smooth, linear, in, out, in_out, hold };
constexpr std::string_view ease_names = "smooth linear in out in-out hold";

constexpr std::string_view pass_names = "count distance depth normal";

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
  Filter filter{};

  bool grey = false;
  std::vector<std::string> passes;  ///< The extra channels of an EXR, from `pass_names`.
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
  Ease ease{};  ///< The easing from this keyframe to the next.
  Place place;
  /// Where the centre was given, for messages. Its file is empty if no keyframe has given one.
  Place centre_place;
  /// Whether the view's stretch, a scaling along one direction, is chosen to undo the set's own skew.
  bool auto_stretch = false;
  /// The automatic stretch at each zoom, at least as deep as the view. Null unless `auto_stretch` is set.
  std::shared_ptr<const SkewTrack> skew;
  Landmark landmark{};
  double tilt = 0;                            ///< In degrees from straight down.
  std::vector<Point> parameters{};            ///< The values of the parameters of a formula typed as an expression.
  std::optional<std::uint64_t> iterations{};  ///< The iteration limit. If unset, the fractal's.
  std::optional<Point> pointer{};             ///< The point that annotations follow. If unset, the centre.
  /// Where the centre appears, in short sides right of and above the picture's middle.
  Complex shift{};
  double bank = 0;  ///< The degrees by which a tilted camera's horizon leans anticlockwise.
  Travel travel{};  ///< The camera's way from this keyframe to the next.

  /// A keyframe to follow this one, at the time `later`, in seconds, and at `zoom`. It inherits the other values as a
  /// keyframe in a scene file would.
  [[nodiscard]] Keyframe followed_at(double later, const Decimal& zoom) const;

  /// The summed distances in the plane from this keyframe's Julia constant and parameters to another's. Frames share no
  /// samples while those values change.
  [[nodiscard]] double formula_distance_to(const Keyframe& other) const {
    double distance = abs(other.constant - constant).narrow();
    for (std::size_t i = 0; i < parameters.size(); ++i) distance += abs(other.parameters[i] - parameters[i]).narrow();
    return distance;
  }
  [[nodiscard]] bool same_formula(const Keyframe& other) const {
    return constant == other.constant && parameters == other.parameters;
  }
};

/// One unbroken move through keyframes, with all that is needed to draw it. Its times count from its own start.
struct Shot {
  std::string file;
  std::shared_ptr<const Node> document;  ///< The YAML that the shot was read from, with its film's keys filled in.
  /// The colouring keys in each file that the shot names as a `look`, as they were when the shot was read. They are
  /// found by the scene file or option that names the look, and by the name as it is written there.
  std::map<std::pair<std::string, std::string>, std::shared_ptr<const Node>> look_files;
  Video video;
  Fractal fractal;
  DustChoice dust{};
  std::vector<Keyframe> keyframes;
  bool stretched = false;  ///< Whether any keyframe's view has a stretch.
  Music music;
  std::vector<Annotation> annotations;
  double start = 0;     ///< When the shot begins in its film, in seconds.
  double dissolve = 0;  ///< Seconds for which the shot overlaps the one before.
  /// The seconds of its scene that the shot leaves out at the start. Keyframes in them have times below 0.
  double skipped = 0;

  /// The shot's length in seconds, which is 0 for a still.
  [[nodiscard]] double duration() const {
    return video.duration.value_or(keyframes.size() > 1 ? keyframes.back().time : 0);
  }
  /// When the shot ends in its film, in seconds.
  [[nodiscard]] double end() const { return start + duration(); }
  /// How the shot would be played as a film by itself.
  [[nodiscard]] Playback playback() const { return {duration(), video.fps, video.loop}; }

  /// What is iterated. Only a Julia set uses `constant`.
  [[nodiscard]] Formula formula(const Point& constant) const;
  /// Whether any of its frames may be tilted, or have height, shadows or fog.
  [[nodiscard]] bool has_terrain() const;
  /// Whether any of its colourings reads ranks, which change with the view.
  [[nodiscard]] bool uses_ranks() const;
  /// The sample channels that tiles must hold for all of the shot's colourings.
  [[nodiscard]] Channels channels() const;
  /// Whether *dust*, the detail that is finer than the samples, is cleared to show the structure under it.
  [[nodiscard]] bool clears_dust() const;
  /// Makes every keyframe and annotation later by `seconds`.
  void delay(double seconds);
  /// The offset in the plane from a picture's middle to the point that a `Keyframe::shift` names.
  [[nodiscard]] ComplexExp shift_in_plane(const View& view, Complex shift) const;
  /// Works out the stretch of each keyframe that has `auto_stretch`, and sets `stretched`.
  void settle_stretches();
  /// A zoom with all the digits that it was typed with, if it is a keyframe's.
  [[nodiscard]] Decimal exact_zoom(const FloatExp& zoom) const;
};

inline std::string_view landmark_name(Landmark landmark) { return word_for(landmark_names, landmark); }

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
