#pragma once

#include "render/plan/colour_animator.h"
#include "render/plan/frame_spec.h"
#include "scene/model/frame_range.h"

namespace mandelreel {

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
  /// For a video: centre grids on nuclei, and turn tiles about those in place of iterating them.
  bool symmetry = false;
};

/// One picture of a scene, from samples of its own and with no motion blur or fade.
struct StillRequest {
  double seconds = 0;  ///< Into the video.
  Size size;
  std::optional<int> density;     ///< Samples across a pixel. By default, those of the scene's quality.
  bool hdr = false;               ///< Whether the output can hold light above white, if the scene has any.
  std::optional<Rect> text_area;  ///< In place of the video's. An empty one leaves the text out.
  /// Drops most of an automatic limit's headroom, which is for the rarest counts among millions of samples.
  bool few_samples = false;

  // For an explorer, which may look anywhere. Each replaces what the plan would choose.
  std::optional<Moment> moment;
  std::optional<Projection> projection;
  std::shared_ptr<const ReferenceKey> reference_key;
  std::optional<std::uint64_t> limit;
  std::shared_ptr<const Transfer> transfer;
  std::optional<Channels> channels;  ///< At least those of the plan.
};

/// Says what every frame of a scene of keyframes is made from. Frames can be asked for in any order, from any thread.
class ShotPlan {
 public:
  ShotPlan(Scene scene, const PlanOptions& options, ReferenceCache& references, const Control& control);
  ShotPlan(const ShotPlan&) = delete;
  ShotPlan& operator=(const ShotPlan&) = delete;
  ~ShotPlan() = default;

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] Channels channels() const { return channels_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  [[nodiscard]] const Survey& survey() const { return *survey_; }
  [[nodiscard]] const std::shared_ptr<const Survey>& shared_survey() const { return survey_; }
  /// Whether `PlanOptions::symmetry` may have moved any of its grids.
  [[nodiscard]] bool uses_symmetry() const { return symmetries_.any(); }
  [[nodiscard]] std::shared_ptr<const ReferenceKey> reference_key(const Moment& moment) const {
    return chooser_.at(moment);
  }

  [[nodiscard]] Material material(const Moment& moment) const { return colour_animator_.material(moment); }

  // Each result points into the plan, which must outlive it.
  [[nodiscard]] FrameSpec frame(std::int64_t frame) const;
  /// The frame that shows a time on the timeline, with no fade. Its captions are those of `seconds` into the video.
  [[nodiscard]] FrameSpec frame_at(double time, double seconds) const;
  [[nodiscard]] FrameSpec still(const StillRequest& request) const;
  /// The source of a frame at that time with no colours, which is quicker. It can name its tiles and be timed, but not
  /// drawn.
  [[nodiscard]] std::shared_ptr<const ImageSource> uncoloured_source(double time) const;

  /// How its survey probes a view.
  [[nodiscard]] CoarseRequest coarse_request(const View& view, Size size) const;
  /// About how many samples a frame adds to those of the frame before, given the times of both.
  [[nodiscard]] double new_samples(double time, double time_before) const;

  /// Samples across a pixel of a direct picture. It matches tiles at their sharpest.
  [[nodiscard]] int direct_density() const;

 private:
  /// For a picture with samples of its own. The result points to the moment, which must outlive it.
  [[nodiscard]] GridLayout layout(const Moment& moment, Size size) const;
  /// The same for a frame of the video.
  [[nodiscard]] GridLayout video_layout(const Moment& moment) const;
  /// What frames and stills have in common.
  [[nodiscard]] FrameSpec describe(Projection projection, const GridLayout& layout, TileColouring colouring,
                                   double seconds) const;
  [[nodiscard]] std::shared_ptr<const ImageSource> source(Projection projection, GridLayout layout,
                                                          TileColouring colouring) const;
  [[nodiscard]] Motion motion(const Moment& moment) const;
  [[nodiscard]] Motion blur(const Moment& moment) const;
  [[nodiscard]] bool is_direct(std::size_t leg) const;
  /// Whether the formula or its limit changes, so that frames share no samples.
  [[nodiscard]] bool morphs(std::size_t leg) const;

  Scene scene_;
  bool all_direct_;
  bool split_;
  bool counts_only_;
  Channels channels_;
  bool clears_dust_;
  std::optional<DustFoci> foci_;  ///< If dust or terrain needs them.
  Timeline timeline_;
  ReferenceChooser chooser_;
  std::shared_ptr<const Survey> survey_;
  ColourAnimator colour_animator_;
  Symmetries symmetries_;
};

}  // namespace mandelreel
