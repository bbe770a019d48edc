#pragma once

#include "base/control.h"
#include "render/plan/coarse_view.h"
#include "render/plan/rank_track.h"
#include "render/plan/reference_chooser.h"

namespace mandelreel {

/// How closely the camera's path is surveyed with *coarse views*, small pictures from which statistics are taken.
enum class SurveyDetail {
  none,    ///< For a scene that sets its palette's cycle length and iteration limit, when no estimate is wanted.
  sketch,  ///< About a dozen coarse views, for estimates alone.
  full,    ///< A coarse view every doubling of zoom or two, for automatic colours and limits.
};

/// Whether a shot's colours depend on a full survey, as those of ranks, or of an automatic or a changing cycle, do.
bool colours_follow_survey(const Shot& shot);
/// Whether a shot's colours or its iteration limits depend on a full survey.
bool needs_survey(const Shot& shot);

/// What a coarse view found at one place on the camera's path.
struct SurveyPoint {
  /// The index of the *leg* (the span between two keyframes), plus the progress along it from 0 to 1.
  double position = 0;
  double log_zoom = 0;      ///< log2 of the zoom.
  double median = 0;        ///< The median of the smooth counts.
  double steps = 0;         ///< The mean cost of a sample, in steps (iterations of the formula).
  std::uint64_t limit = 0;  ///< An iteration limit that is high enough for this view.
  /// The iteration limit at which automatic raising stopped, if much of the view might still escape beyond it.
  /// Otherwise 0, and also 0 if nothing escaped at all.
  std::uint64_t given_up_at = 0;
  double undecided = 0;  ///< The share of samples that reached the iteration limit.
};

/// The results of coarse views along the camera's path. They do not depend on the output's size or frame rate, so a
/// preview and the final render get the same colours and iteration limits from them. Only ranks depend on the picture's
/// shape.
class Survey {
 public:
  /// `points` must be sorted by position.
  Survey(std::optional<std::uint64_t> fixed_limit, std::vector<SurveyPoint> points,
         std::shared_ptr<const Transfer> transfer, RankTrack ranks = {});

  /// The iteration limit for views down to a zoom of 2^log_zoom. It never falls as the zoom grows.
  [[nodiscard]] std::uint64_t limit(double log_zoom) const;
  /// The median smooth count at a place on the path, interpolated between survey points.
  [[nodiscard]] double median(std::size_t leg, double progress) const;
  /// The kernel's mean effort for a sample at a place on the path, in steps.
  [[nodiscard]] double steps(std::size_t leg, double progress) const;
  /// The first point whose `given_up_at` is not 0, or null if there is none.
  [[nodiscard]] const SurveyPoint* first_given_up() const;

  [[nodiscard]] std::optional<std::uint64_t> fixed_limit() const { return fixed_limit_; }
  [[nodiscard]] const std::vector<SurveyPoint>& points() const { return points_; }
  /// The *transfer*: one rising function from count to palette position for the whole path. Null unless the survey is
  /// full.
  [[nodiscard]] const std::shared_ptr<const Transfer>& transfer() const { return transfer_; }

  /// The distributions of counts at the points. Empty unless the survey is full, and in a stored survey unless they are
  /// framed.
  [[nodiscard]] const RankTrack& ranks() const { return ranks_; }
  /// Where a position, as in `SurveyPoint`, lies among the points. There must be at least one.
  [[nodiscard]] SurveyPlace place(double position) const;

 private:
  [[nodiscard]] double between_points(double position, double SurveyPoint::*value) const;

  std::optional<std::uint64_t> fixed_limit_;
  std::vector<SurveyPoint> points_;
  /// Pairs of log2 of the zoom and iteration limit, sorted by zoom.
  std::vector<std::pair<double, std::uint64_t>> limits_;
  std::shared_ptr<const Transfer> transfer_;
  RankTrack ranks_;
};

/// Samples coarse views along the path. Each request is `model` with its own view and size.
Survey survey_path(const Shot& shot, const Timeline& timeline, const ReferenceChooser& chooser,
                   ReferenceCache& references, SurveyDetail detail, const CoarseRequest& model, const Control& control);

}  // namespace mandelreel
