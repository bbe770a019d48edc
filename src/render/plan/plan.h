#pragma once

#include "render/plan/colour_animator.h"
#include "render/camera/grid_layout.h"

namespace mandelreel {

struct FrameRange {
  std::int64_t first = 0;
  std::int64_t end = 0;

  [[nodiscard]] std::int64_t count() const { return end - first; }
  friend bool operator==(const FrameRange&, const FrameRange&) = default;
};

struct Part {
  std::int64_t number = 1;  ///< From 1.
  std::int64_t count = 1;
};

struct PlanOptions {
  bool direct = false;  ///< Every frame from its own samples.
  /// How closely to survey a scene whose pictures need no survey, for the sake of estimates.
  SurveyDetail least = SurveyDetail::none;
  /// A cap, for a plan that is only for estimates or raw counts.
  SurveyDetail most = SurveyDetail::full;
  /// For raw counts: tiles hold nothing that only colours them, and dust is kept.
  bool counts_only = false;
  /// For a part, whose ends every machine must agree on.
  bool split = false;
  /// One made earlier of the same path, to use in place of a new one.
  std::shared_ptr<const Survey> survey;
};

/// Says what every frame is made from. Any frame's frame can be asked for in any order.
class Plan {
 public:
  Plan(Scene scene, const PlanOptions& options, ReferenceCache& references, const Control& control);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan() = default;

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] Channels channels() const { return channels_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  [[nodiscard]] const Survey& survey() const { return *survey_; }
  [[nodiscard]] const std::shared_ptr<const Survey>& shared_survey() const { return survey_; }
  [[nodiscard]] std::shared_ptr<const ReferenceKey> reference_key(const Moment& moment) const {
    return chooser_.at(moment);
  }

  [[nodiscard]] FrameSpec frame(std::int64_t frame) const;
  /// Just the grids of that frame, which is quicker.
  [[nodiscard]] std::vector<GridLayer> layers(std::int64_t frame) const;

  /// The picture some seconds into the video, from its own samples and with no motion blur or fade.
  [[nodiscard]] FrameSpec still_at(double seconds, Size size) const {
    return still_at(seconds, size, direct_density());
  }
  [[nodiscard]] FrameSpec still_at(double seconds, Size size, int density) const;
  /// The same for any layout.
  [[nodiscard]] FrameSpec still_of(const GridLayout& laid, int density) const;

  /// With what every picture of the video has, so many seconds in.
  [[nodiscard]] FrameSpec finished(FrameSpec spec, double seconds) const;
  /// How its survey probes a view.
  [[nodiscard]] ProbeRequest probe_request(const View& view, Size size) const;

  /// It refers to the moment.
  [[nodiscard]] GridLayout layout(const Moment& moment, Size size) const;

  /// About how many samples a frame adds to those of the frame before.
  [[nodiscard]] double new_samples(std::int64_t frame) const;

  /// Samples across a pixel of a direct picture. It matches tiles at their sharpest.
  [[nodiscard]] int direct_density() const;

 private:
  [[nodiscard]] std::vector<GridLayer> layers(const Moment& moment) const;
  /// Nothing unless the scene is of the Buddhabrot. `density` is that of a direct picture of the quality wanted.
  [[nodiscard]] std::optional<DensityRequest> buddhabrot(const View& view, Size size, int density) const;
  [[nodiscard]] Motion motion(const Moment& moment) const;
  [[nodiscard]] Motion blur(const Moment& moment) const;
  [[nodiscard]] bool is_direct(std::size_t leg) const;

  Scene scene_;
  bool all_direct_;
  bool split_;
  Channels channels_;
  std::optional<DustFoci> foci_;
  Timeline timeline_;
  ReferenceChooser chooser_;
  std::shared_ptr<const Survey> survey_;
  ColourAnimator colour_animator_;
};

}  // namespace mandelreel
