#pragma once

#include "render/plan/colourist.h"
#include "render/plan/layers.h"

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
  Thoroughness least = Thoroughness::none;
  /// A cap, for a plan that is only for estimates or raw counts.
  Thoroughness most = Thoroughness::full;
  /// For raw counts: tiles hold nothing that only colours them, and dust is kept.
  bool counts_only = false;
  /// For a part, whose ends every machine must agree on.
  bool split = false;
  /// One made earlier of the same path, to use in place of a new one.
  std::shared_ptr<const Survey> survey;
};

/// Says what every frame is made from. Any frame's shot can be asked for in any order.
class Plan {
 public:
  Plan(Scene scene, const PlanOptions& options, References& references, const Control& control);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan() = default;

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] Channels channels() const { return channels_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  [[nodiscard]] const Survey& survey() const { return *survey_; }
  [[nodiscard]] const std::shared_ptr<const Survey>& shared_survey() const { return survey_; }
  [[nodiscard]] std::shared_ptr<const Anchor> anchor(const Moment& moment) const { return anchors_.at(moment); }

  [[nodiscard]] Shot shot(std::int64_t frame) const;
  /// Just the grids of that shot, which is quicker.
  [[nodiscard]] std::vector<Layer> layers(std::int64_t frame) const;

  /// The picture some seconds into the video, from its own samples and with no motion blur or fade.
  [[nodiscard]] Shot still_at(double seconds, Size size) const { return still_at(seconds, size, direct_density()); }
  [[nodiscard]] Shot still_at(double seconds, Size size, int density) const;
  /// The same for any layout.
  [[nodiscard]] Shot still_of(const Layout& laid, int density) const;

  /// With what every picture of the video has, so many seconds in.
  [[nodiscard]] Shot finished(Shot shot, double seconds) const;
  /// How its survey probes a view.
  [[nodiscard]] ProbeRequest probe_request(const View& view, Size size) const;

  /// It refers to the moment.
  [[nodiscard]] Layout layout(const Moment& moment, Size size) const;

  /// About how many samples a frame adds to those of the frame before.
  [[nodiscard]] double new_samples(std::int64_t frame) const;

  /// Samples across a pixel of a direct picture. It matches tiles at their sharpest.
  [[nodiscard]] int direct_density() const;

 private:
  [[nodiscard]] std::vector<Layer> layers(const Moment& moment) const;
  /// Nothing unless the scene is of the Buddhabrot. `density` is that of a direct picture of the quality wanted.
  [[nodiscard]] std::optional<DensityRequest> nebula(const View& view, Size size, int density) const;
  [[nodiscard]] Motion motion(const Moment& moment) const;
  [[nodiscard]] Motion blur(const Moment& moment) const;
  [[nodiscard]] bool is_direct(std::size_t leg) const;

  Scene scene_;
  bool all_direct_;
  bool split_;
  Channels channels_;
  std::optional<Foci> foci_;
  Timeline timeline_;
  Anchors anchors_;
  std::shared_ptr<const Survey> survey_;
  Colourist colourist_;
};

}  // namespace mandelreel
