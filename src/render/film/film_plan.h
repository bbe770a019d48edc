#pragma once

#include "render/film/annotator.h"
#include "scene/model/film.h"

namespace mandelreel {

/// One survey for each *shot* (unbroken camera move) of a film. A *survey* holds statistics from small pictures along
/// the camera's path, from which colours and iteration limits are chosen.
using Surveys = std::vector<std::shared_ptr<const Survey>>;

/// The work that making a film plan may skip.
struct PlanScope {
  Surveys surveys{};  ///< Earlier surveys, to use instead of making new ones.
  /// For a still: plan only the shots that are on screen this many seconds into the video.
  std::optional<double> only_seconds{};
};

/// Says what every frame of a *film*, a whole video of one or more shots, is made from. It puts the shot plans in
/// order, dissolves between them, and adds their annotations. Frames can be asked for in any order, from any thread.
///
/// There are two clocks, both in seconds. `seconds` is how far the video has played. `time` is the place on the
/// timeline that is then shown. They agree, to within a frame, until a video that bounces (plays forwards, then
/// backwards) turns back.
class FilmPlan {
 public:
  /// A shot that is on screen, and the time on its own timeline in seconds.
  struct Showing {
    std::size_t shot = 0;
    double time = 0;
  };

  FilmPlan(Film film, const PlanOptions& options, ReferenceCache& references, const Control& control,
           const PlanScope& scope = {});

  [[nodiscard]] const Film& film() const { return film_; }
  [[nodiscard]] const ShotPlan& shot(std::size_t number) const { return shots_[number]->plan; }
  [[nodiscard]] Surveys surveys() const;
  /// Whether `PlanOptions::symmetry` may have centred any shot's sample grids on a minibrot's nucleus. That moves the
  /// samples, so a render that is resumed or split into parts asks this to learn whether it must store its choice of
  /// the option.
  [[nodiscard]] bool uses_symmetry() const;

  /// The shot that shows most at a time on the film's timeline, in seconds.
  [[nodiscard]] Showing main_shot(double time) const;
  /// The main shot's view, formula and colouring at a time on the film's timeline, in seconds.
  [[nodiscard]] Moment moment_at(double time) const;

  // Each result points into the film plan, which must outlive it.
  [[nodiscard]] FrameSpec frame(std::int64_t frame) const;
  [[nodiscard]] FrameSpec still(const StillRequest& request) const;
  /// A frame's image source without its colours, for estimates. It can list its tiles and be timed, but not drawn.
  [[nodiscard]] std::shared_ptr<const ImageSource> uncoloured_source(std::int64_t frame) const;

  /// About how many samples a frame adds to those of the frame before.
  [[nodiscard]] double new_samples(std::int64_t frame) const;
  /// About how many samples the first frame has.
  [[nodiscard]] double first_samples() const;
  /// The mean cost of one of a frame's samples, in steps (iterations of the formula), as the survey found it.
  [[nodiscard]] double steps(std::int64_t frame) const;

 private:
  struct PlannedShot {
    PlannedShot(Shot shot, const PlanOptions& options, ReferenceCache& references, SpriteCache& sprites,
                const Control& control);

    ShotPlan plan;
    std::optional<Annotator> annotator;
  };

  /// The last shot to have begun, and during a dissolve the one before.
  struct OnScreen {
    Showing latest;
    std::optional<Showing> leaving;
    double share = 1;  ///< The weight of `latest` in the dissolve, from 0 to 1.
  };

  [[nodiscard]] OnScreen on_screen(double time) const;
  /// The frame at `time` on the film's timeline and `seconds` into the video, with its dissolve and annotations.
  /// `describe` gives one shot's frame.
  [[nodiscard]] FrameSpec compose(double time, double seconds,
                                  const std::function<FrameSpec(const ShotPlan&, double time)>& describe) const;

  Film film_;
  std::unique_ptr<SpriteCache> sprites_;
  std::vector<std::unique_ptr<const PlannedShot>> shots_;
};

}  // namespace mandelreel
