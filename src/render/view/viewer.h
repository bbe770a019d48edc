#pragma once

#include <mutex>

#include "render/film/film_plan.h"
#include "render/output/frame_renderer.h"
#include "render/plan/shot_plan.h"
#include "scene/format/looks.h"

namespace mandelreel {

/// Asks a `Viewer` for one picture in the formula and colours of a *shot*, one unbroken camera move of a film. The view
/// may be anywhere in the complex plane, on the camera's path or off it.
struct ViewRequest {
  View view;
  double time = 0;       ///< The time in the shot, in seconds, that gives the colouring and formula.
  bool on_path = false;  ///< Whether `view` is the camera's own at `time`, and not one being explored.
  Size size;             ///< In pixels.
  int density = 1;       ///< Samples along each side of a pixel.
  /// Whether to draw the captions and the zoom or scale label. They are laid out in the largest centred rectangle of
  /// the picture that has the video's aspect ratio.
  bool text = false;
  const Look* look = nullptr;  ///< If set, a named colouring preset that replaces the scene's colours.
  double shot_start = 0;       ///< When the shot starts in the film, in seconds. Captions are timed by the film.
};

/// The state of one window that shows pictures, for one thread at a time. A viewport keeps the samples of its last
/// view, so that a change of colours needs no iteration.
struct Viewport {
  std::optional<FrameRenderer> renderer;
  std::string samples_key;  ///< Identifies the view and formula of the kept samples, which are dropped when it changes.
  Channels channels;        ///< The kinds of data that each kept sample has, such as its count and distance estimate.
  /// A few samples of a view off the camera's path, from which its iteration limit and colours are chosen.
  std::optional<CoarseView> coarse;
};

/// Draws any view in a scene's colours, for interactive exploring. Two slow results are kept between pictures: the
/// *survey*, which samples the camera's path to choose automatic colours and iteration limits, and the reference orbit
/// for perturbation. So only the first picture of a new path or region waits for them. Threads may share a viewer.
class Viewer {
 public:
  /// Draws the requested picture, reusing the viewport's samples if it can. Every call with one viewport must pass the
  /// same `cancel`, because the viewport's renderer stores that token and polls it in later calls too.
  Picture picture(const std::shared_ptr<const Shot>& shot, const ViewRequest& request, Viewport& viewport,
                  Cancel cancel = {});

  /// Draws a shot that has one keyframe, without replacing the survey and colours that are kept for `picture`.
  Picture still(const Shot& shot, Size size, Cancel cancel);

 private:
  /// The shot's *film plan*, which holds its survey and says what each frame is made from. The latest one is reused.
  std::shared_ptr<const FilmPlan> plan_for(const std::shared_ptr<const Shot>& shot, Cancel cancel);
  /// Names the reference orbit for a view off the camera's path: the last one used, if that still serves the view.
  std::shared_ptr<const ReferenceKey> reference_key_for(const ShotPlan& plan, const Moment& moment);
  /// Chooses the *transfer*, the function from iteration count to palette position, for a view off the camera's path.
  std::shared_ptr<const Transfer> transfer_for(const ShotPlan& plan, const CoarseView& coarse);

  ReferenceCache references_;
  std::timed_mutex planning_;  ///< Guards `planned_shot_` and `plan_`. Timed, so that a waiting call can be cancelled.
  std::shared_ptr<const Shot> planned_shot_;  ///< The shot that `plan_` was made for.
  std::shared_ptr<const FilmPlan> plan_;
  std::mutex exploring_;  ///< Guards `reference_key_` and `transfer_`, the latest made for views off the path.
  std::shared_ptr<const ReferenceKey> reference_key_;
  std::shared_ptr<const Transfer> transfer_;
};

}  // namespace mandelreel
