#pragma once

#include <mutex>

#include "render/film/film_plan.h"
#include "render/output/frame_renderer.h"
#include "render/plan/shot_plan.h"
#include "scene/format/looks.h"

namespace mandelreel {

/// One picture of a shot, from any place.
struct ViewRequest {
  View view;
  double time = 0;             ///< The time in the shot, in seconds, that gives the colouring and formula.
  bool on_path = false;        ///< Whether `view` is the camera's own at `time`, and not one being explored.
  Size size;                   ///< In pixels.
  int density = 1;             ///< Samples along each side of a pixel.
  bool text = false;           ///< Whether captions and the overlay show, within the video's own shape.
  const Look* look = nullptr;  ///< If set, replaces the scene's colours.
  double shot_start = 0;       ///< When the shot starts in the film, in seconds. Captions are timed by the film.
};

/// The state of one window that shows pictures, for one thread at a time. A viewport keeps the samples of its last
/// view, so that a change of colours needs no iteration.
struct Viewport {
  std::optional<FrameRenderer> renderer;
  std::string subject;  ///< Identifies the view and the formula of the samples that are kept.
  Channels held;        ///< The channels that the kept samples have.
  /// A few samples of an explored view, which choose its iteration limit and colours.
  std::optional<CoarseView> coarse;
};

/// Draws any view in a scene's colours. The viewer keeps the scene's survey (its automatic colours and iteration
/// limits) and the reference orbit from one picture to the next, so only the first at a new place waits for them.
/// Threads may share it.
class Viewer {
 public:
  /// Every call with one viewport must give the same `cancel`, which its kept samples hold on to.
  Picture picture(const std::shared_ptr<const Shot>& shot, const ViewRequest& request, Viewport& viewport,
                  Cancel cancel = {});

  /// Draws a scene of one keyframe, without disturbing the film plan and colours that are kept for `picture`.
  Picture still(const Shot& shot, Size size, Cancel cancel);

 private:
  std::shared_ptr<const FilmPlan> plan_for(const std::shared_ptr<const Shot>& shot, Cancel cancel);
  std::shared_ptr<const ReferenceKey> reference_key_for(const ShotPlan& plan, const Moment& moment);
  std::shared_ptr<const Transfer> transfer_for(const ShotPlan& plan, const CoarseView& coarse);

  ReferenceCache references_;
  std::timed_mutex planning_;
  std::shared_ptr<const Shot> planned_;
  std::shared_ptr<const FilmPlan> plan_;
  std::mutex exploring_;
  std::shared_ptr<const ReferenceKey> reference_key_;
  std::shared_ptr<const Transfer> transfer_;
};

}  // namespace mandelreel
