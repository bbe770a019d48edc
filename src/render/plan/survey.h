#pragma once

#include "base/control.h"
#include "render/plan/coarse_view.h"
#include "render/plan/reference_chooser.h"

namespace mandelreel {

/// How closely the path is probed.
enum class SurveyDetail {
  none,    ///< For a scene that sets its own cycle and limit, when no estimate is wanted.
  sketch,  ///< A dozen probes, for estimates alone.
  full,    ///< One every doubling or two, for automatic colours and limits.
};

/// Whether the scene's pictures depend on a full survey.
bool needs_survey(const Scene& scene);

/// What a probe found at one place on the camera's path.
struct SurveyPoint {
  double position = 0;  ///< The leg's number plus the progress along it.
  double log_zoom = 0;
  double median = 0;  ///< Of the smooth counts.
  // As in `CoarseView`.
  double steps = 0;
  std::uint64_t limit = 0;
  std::uint64_t given_up_at = 0;  ///< Also 0 if nothing escaped at all.
  double undecided = 0;
};

/// The results of small probes along the camera's path. They do not depend on the output's size or rate, so a
/// preview and the final render get the same colours and limits from them.
class Survey {
 public:
  /// The points are in the order of their positions.
  Survey(std::optional<std::uint64_t> fixed_limit, std::vector<SurveyPoint> points,
         std::shared_ptr<const Transfer> transfer);

  /// The limit for views down to a zoom of 2^log_zoom. It never falls with depth.
  [[nodiscard]] std::uint64_t limit(double log_zoom) const;
  [[nodiscard]] double median(std::size_t leg, double progress) const;
  [[nodiscard]] double steps(std::size_t leg, double progress) const;
  /// The first place where the automatic limit gave up part of a picture that shows something, or null.
  [[nodiscard]] const SurveyPoint* first_given_up() const;

  [[nodiscard]] std::optional<std::uint64_t> fixed_limit() const { return fixed_limit_; }
  [[nodiscard]] const std::vector<SurveyPoint>& points() const { return points_; }
  /// Null unless the survey is full.
  [[nodiscard]] const std::shared_ptr<const Transfer>& transfer() const { return transfer_; }

 private:
  [[nodiscard]] double between_points(double position, double SurveyPoint::*value) const;

  std::optional<std::uint64_t> fixed_limit_;
  std::vector<SurveyPoint> points_;
  std::vector<std::pair<double, std::uint64_t>> limits_;  ///< By log zoom.
  std::shared_ptr<const Transfer> transfer_;
};

/// Probes the path. The probes are like `model`, but for their views and size.
Survey survey_path(const Scene& scene, const Timeline& timeline, const ReferenceChooser& chooser,
                   ReferenceCache& references, SurveyDetail detail, const CoarseRequest& model, const Control& control);

}  // namespace mandelreel
