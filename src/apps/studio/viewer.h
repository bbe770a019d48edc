#pragma once

#include <mutex>

#include "apps/studio/latest_task.h"
#include "render/film/film_plan.h"
#include "render/output/frame_renderer.h"
#include "render/plan/shot_plan.h"
#include "scene/format/looks.h"

namespace mandelreel {

struct ViewRequest {
  View view;
  double time = 0;       ///< Where on the timeline its colouring and formula come from.
  bool on_path = false;  ///< Whether the view is the camera's at that time, or one being explored.
  Size size;
  int density = 1;
  bool text = false;           ///< Whether captions and the overlay show, within the video's own shape.
  const Look* look = nullptr;  ///< In place of the scene's colours.
  double shot_start = 0;       ///< In the film, whose times the captions have.
};

/// One part of the page that shows pictures. It keeps the samples of its last view, so that new colours iterate
/// nothing.
struct Viewport {
  LatestTask task;
  std::optional<FrameRenderer> renderer;
  std::string subject;  ///< Identifies the view and the formula of the samples that are kept.
  Channels held;
  std::optional<CoarseView> coarse;
};

/// Draws any view in a scene's colours. It keeps the survey and the reference from one picture to
/// the next, so only the first at a new place waits for them. Threads may share it.
class Viewer {
 public:
  /// Within a run of the viewport's task.
  Picture picture(const std::shared_ptr<const Scene>& scene, const ViewRequest& request, Viewport& viewport);

  /// A scene of one keyframe, which leaves what is kept of the main one alone.
  Picture still(const Scene& scene, Size size, Cancel cancel);

 private:
  std::shared_ptr<const FilmPlan> plan_for(const std::shared_ptr<const Scene>& scene, Cancel cancel);
  std::shared_ptr<const ReferenceKey> reference_key_for(const ShotPlan& plan, const Moment& moment);
  std::shared_ptr<const Transfer> transfer_for(const ShotPlan& plan, const CoarseView& coarse);

  ReferenceCache references_;
  std::timed_mutex planning_;
  std::shared_ptr<const Scene> planned_;
  std::shared_ptr<const FilmPlan> plan_;
  std::mutex exploring_;
  std::shared_ptr<const ReferenceKey> reference_key_;
  std::shared_ptr<const Transfer> transfer_;
};

}  // namespace mandelreel
