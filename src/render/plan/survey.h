#pragma once

#include "base/control.h"
#include "render/plan/probe.h"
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

/// Small probes along the camera's path. They do not depend on the output's size or rate, so a
/// preview and the final render get the same colours and limits from them.
class Survey {
 public:
  /// Its probes are like `model`, but for their views and size.
  Survey(const Scene& scene, const Timeline& timeline, const ReferenceChooser& chooser, ReferenceCache& references,
         SurveyDetail detail, const ProbeRequest& model, const Control& control);

  /// The limit for views down to a zoom of 2^log_zoom. It never falls with depth.
  [[nodiscard]] std::uint64_t limit(double log_zoom) const;

  /// Null unless the survey is full.
  [[nodiscard]] const std::shared_ptr<const Transfer>& transfer() const { return transfer_; }

  [[nodiscard]] double median(std::size_t leg, double progress) const;
  [[nodiscard]] double steps(std::size_t leg, double progress) const;

  struct SurveyPoint {
    double place;  ///< The leg's number plus the progress along it.
    double log_zoom = 0;
    Probe probe;
  };

  /// The first place where the automatic limit gave up part of a picture that shows something, or null.
  [[nodiscard]] const SurveyPoint* first_given_up() const;

 private:
  void place_points(const Timeline& timeline, SurveyDetail detail);
  [[nodiscard]] double between_points(double place, double (*read)(const Probe&)) const;

  std::optional<std::uint64_t> fixed_limit_;
  std::vector<SurveyPoint> points_;
  std::vector<std::pair<double, std::uint64_t>> limits_;  ///< By log zoom.
  std::shared_ptr<const Transfer> transfer_;
};

}  // namespace mandelreel
