#pragma once

#include "render/plan/colour_animator.h"
#include "render/plan/frame_spec.h"
#include "scene/model/frame_range.h"

namespace mandelreel {

/// Options for making a `ShotPlan` or a `FilmPlan`. Most concern the *survey*, which takes small pictures along the
/// camera's path to choose colours and iteration limits, and to estimate costs.
struct PlanOptions {
  bool direct = false;  ///< Whether every frame gets samples of its own, instead of sharing tiles.
  /// The detail with which to survey a scene whose pictures need no survey, for the sake of estimates.
  SurveyDetail least = SurveyDetail::none;
  /// The most detail allowed in the survey. It is lowered when only estimates or raw counts are wanted.
  SurveyDetail most = SurveyDetail::full;
  /// Whether only raw iteration counts are wanted. Tiles then omit the per-sample data that only colouring reads, and
  /// dust (detail finer than the samples) is kept.
  bool counts_only = false;
  /// Whether to survey alike on every processor, so that the parts of a split render agree on their frame ranges.
  bool deterministic_survey = false;
  /// An earlier survey of the same path, to use instead of making a new one. May be null.
  std::shared_ptr<const Survey> survey;
  /// Whether to centre a video's sample grids on minibrots' nuclei, so that some tiles are rotated copies of others and
  /// need no iterating.
  bool symmetry = false;
  /// Whether to filter as releases up to 1.2 did, to finish their work: by a box, and with no motion blur over terrain.
  bool released_filter = false;
  bool alpha = false;  ///< Whether pictures have a matte, from which the output gets its alpha channel.
};

/// One picture of a scene, from samples of its own and with no motion blur or fade.
struct StillRequest {
  double seconds = 0;  ///< The time into the video, or for a `ShotPlan` the time on its own timeline.
  Size size;
  std::optional<int> density;     ///< Samples across a pixel. By default the scene's quality decides.
  bool hdr = false;               ///< Whether the output can hold light above white, if the scene has any.
  std::optional<Rect> text_area;  ///< Replaces the video's area for text. An empty rectangle leaves the text out.
  /// Whether to lower an automatic iteration limit, whose usual margin is for the rarest of millions of samples.
  bool few_samples = false;

  // Overrides for an explorer, which may look anywhere. Each replaces what the shot plan would choose.
  std::optional<Moment> moment;
  std::optional<Projection> projection;
  std::shared_ptr<const ReferenceKey> reference_key;
  std::optional<std::uint64_t> limit;
  std::shared_ptr<const Transfer> transfer;  ///< The function from count to palette position.
  std::shared_ptr<const Ranks> ranks;        ///< The ranks of the view's counts.
  std::optional<Channels> channels;          ///< The per-sample data to compute. Must include `ShotPlan::channels`.
};

/// Says what every frame of a *shot*, one unbroken move through keyframes, is made from. Frames can be asked for in any
/// order, from any thread.
class ShotPlan {
 public:
  ShotPlan(Shot shot, const PlanOptions& options, ReferenceCache& references, const Control& control);
  ShotPlan(const ShotPlan&) = delete;
  ShotPlan& operator=(const ShotPlan&) = delete;
  ~ShotPlan() = default;

  [[nodiscard]] const Shot& shot() const { return shot_; }
  [[nodiscard]] Channels channels() const { return channels_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  [[nodiscard]] const Survey& survey() const { return *survey_; }
  [[nodiscard]] const std::shared_ptr<const Survey>& shared_survey() const { return survey_; }
  /// Whether `PlanOptions::symmetry` may have moved any of the shot's grids.
  [[nodiscard]] bool uses_symmetry() const { return symmetries_.any(); }
  [[nodiscard]] std::shared_ptr<const ReferenceKey> reference_key(const Moment& moment) const {
    return chooser_.at(moment);
  }

  [[nodiscard]] Material material(const Moment& moment) const { return colour_animator_.material(moment); }

  // Each result below points into the shot plan, which must outlive it.
  /// The frame that shows `time` seconds on the shot's own timeline, with no fade. Its captions are those at `seconds`
  /// into the video.
  [[nodiscard]] FrameSpec frame_at(double time, double seconds) const;
  [[nodiscard]] FrameSpec still(const StillRequest& request) const;
  /// The source of the frame at `time` without its colours, which is quicker to make. The source can name its tiles and
  /// be timed, but cannot be drawn.
  [[nodiscard]] std::shared_ptr<const ImageSource> uncoloured_source(double time) const;

  /// The request with which this shot's survey would take one of its small pictures.
  [[nodiscard]] CoarseRequest coarse_request(const View& view, Size size) const;
  /// About how many samples a frame adds to those of the frame before, given the times of both.
  [[nodiscard]] double new_samples(double time, double time_before) const;

  /// Samples across a pixel of a *direct* picture, which has samples of its own. This matches tiles at their sharpest.
  [[nodiscard]] int direct_density() const;

 private:
  /// The layout for a picture with samples of its own. The result points to the moment, which must outlive it.
  [[nodiscard]] GridLayout layout(const Moment& moment, Size size) const;
  /// The layout for a frame of the video, which may share tiles. The result points to the moment, which must outlive
  /// it.
  [[nodiscard]] GridLayout video_layout(const Moment& moment) const;
  /// The parts of a `FrameSpec` that frames and stills have in common.
  [[nodiscard]] FrameSpec describe(Projection projection, GridLayout layout, const TileColouring& colouring,
                                   double seconds) const;
  /// The matte of a picture, which has `layout` and `material`.
  [[nodiscard]] FrameSpec matte_of(const FrameSpec& picture, Projection projection, GridLayout layout,
                                   const Material& material) const;
  [[nodiscard]] std::shared_ptr<const ImageSource> source(Projection projection, const GridLayout& layout,
                                                          TileColouring colouring) const;
  [[nodiscard]] Motion motion(const Moment& moment) const;
  [[nodiscard]] Motion blur(const Moment& moment) const;
  /// Whether each frame of a *leg*, the span between two keyframes, gets samples of its own, instead of sharing tiles.
  [[nodiscard]] bool is_direct(std::size_t leg) const;
  /// Whether the formula or the iteration limit changes during a leg, so that frames share no samples.
  [[nodiscard]] bool morphs(std::size_t leg) const;

  Shot shot_;
  bool all_direct_;
  KernelOptions survey_options_;
  bool counts_only_;
  bool released_filter_;
  bool alpha_;
  Channels channels_;
  bool clears_dust_;
  std::optional<DustFoci> foci_;  ///< The keyframes' views. Set only if the scene clears dust or has terrain.
  Timeline timeline_;
  ReferenceChooser chooser_;
  std::shared_ptr<const Survey> survey_;
  ColourAnimator colour_animator_;
  Symmetries symmetries_;
};

}  // namespace mandelreel
