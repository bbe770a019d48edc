#include "render/plan/shot_plan.h"

#include <numeric>

#include "compat/survey_options.h"
#include "render/plan/labels.h"
#include "render/source/dissolve_source.h"

namespace mandelreel {
namespace {

/// The new samples that tiles take for a doubling of zoom and for a pan of one picture, and that a direct frame takes.
/// The unit is one picture's samples at the least density.
constexpr double tiled_per_doubling = 3.5;
constexpr double tiled_per_pan = 5;
constexpr double direct_per_frame = 4;

/// An automatic shutter starts to open when a corner moves this share of the short side in a
/// frame, which is two doublings a second at 30 fps, and is half open at twice that.
constexpr double strobing_motion = 0.05;
/// Below this rate a video is a slide show, which blur would only spoil.
constexpr double least_moving_fps = 10;

/// How far a grid's stretch may be from the view's: its samples then look up to 10% longer than wide.
constexpr double most_grid_mismatch = 0.095;

/// A stretch that is close to the moment's, and is the same for a run of frames, so that they can share tiles. The time
/// between the keyframes is halved around the moment until the stretch at its middle is close enough.
Stretch grid_stretch(const Timeline& timeline, const Moment& moment) {
  constexpr int most_halvings = 24;
  double earlier = timeline.start_of(moment.leg).time;
  double later = timeline.end_of(moment.leg).time;
  if (mismatch({}, moment.view.stretch) <= most_grid_mismatch) return {};
  for (int i = 0; i < most_halvings; ++i) {
    const double middle = std::midpoint(earlier, later);
    const Stretch shared = timeline.at(middle).view.stretch;
    if (mismatch(shared, moment.view.stretch) <= most_grid_mismatch) return shared;
    (moment.time < middle ? later : earlier) = middle;
  }
  return moment.view.stretch;
}

KernelOptions survey_options(const Shot& shot, const PlanOptions& options) {
  KernelOptions kernel = compat::released_survey_options(shot.clears_dust());
  kernel.portable = options.deterministic_survey;
  return kernel;
}

SurveyDetail detail_for(const Shot& shot, const PlanOptions& options) {
  if (!shot.fractal.capabilities().escape_times) return SurveyDetail::none;
  return std::min(needs_survey(shot) ? SurveyDetail::full : options.least, options.most);
}

}  // namespace

ShotPlan::ShotPlan(Shot shot, const PlanOptions& options, ReferenceCache& references, const Control& control)
    : shot_(std::move(shot)),
      all_direct_(options.direct || !shot_.video.antialias),
      survey_options_(survey_options(shot_, options)),
      counts_only_(options.counts_only),
      released_filter_(options.released_filter),
      alpha_(options.alpha),
      channels_(options.counts_only ? shot_.channels() - basic_channels : shot_.channels()),
      clears_dust_(shot_.clears_dust() && !options.counts_only),
      foci_(clears_dust_ || main_camera(shot_).needs_foci ? std::optional<DustFoci>(std::in_place, shot_)
                                                          : std::nullopt),
      timeline_(shot_),
      chooser_(shot_, timeline_),
      survey_(options.survey ? options.survey
                             : std::make_shared<const Survey>(survey_path(shot_, timeline_, chooser_, references,
                                                                          detail_for(shot_, options),
                                                                          coarse_request({}, {}), control))),
      colour_animator_(shot_, timeline_, *survey_) {
  if (!options.symmetry || all_direct_ || !main_camera(shot_).gains_by_symmetry ||
      !shot_.fractal.capabilities().escape_times)
    return;
  for (std::size_t leg = 0; leg < timeline_.leg_count(); ++leg) {
    if (!is_direct(leg) && timeline_.path(leg).length() > 0 && shot_.formula({}) == Formula{})
      symmetries_.add(*chooser_.at(timeline_.along(leg, 0.5)), references, control);
  }
}

int ShotPlan::direct_density() const {
  if (counts_only_ && shot_.fractal.capabilities().escape_times) return 1;
  return shot_.video.antialias ? static_cast<int>(2 * least_density(shot_.video.quality)) : 1;
}

GridLayout ShotPlan::layout(const Moment& moment, Size size) const {
  return {size,
          shot_.video.flip,
          channels_,
          {.textbook = !shot_.video.antialias},
          clears_dust_ && foci_ ? &*foci_ : nullptr,
          [this, &moment](double log_zoom) { return timeline_.limit_at(moment, survey_->limit(log_zoom)); },
          moment,
          chooser_.at(moment),
          shot_.video.hdr != Hdr::none,
          direct_density(),
          false,
          shot_.video.antialias && shot_.video.filter == Filter::automatic && !released_filter_,
          {shading_state_at(moment), shading_state_at(moment)},
          moment.view.stretch,
          GroundLayout::of(shot_, foci_ ? &*foci_ : nullptr)};
}

GridLayout ShotPlan::video_layout(const Moment& moment) const {
  GridLayout laid = layout(moment, shot_.video.size);
  laid.reuse_tiles = !is_direct(moment.leg);
  laid.shading = shading_blend_at(timeline_, moment, shot_.video.fps);
  laid.stretch = grid_stretch(timeline_, moment);
  laid.symmetries = &symmetries_;
  return laid;
}

CoarseRequest ShotPlan::coarse_request(const View& view, Size size) const {
  return {view, size, shot_.fractal, survey_options_, clears_dust_};
}

bool ShotPlan::morphs(std::size_t leg) const {
  const Keyframe& from = timeline_.start_of(leg);
  const Keyframe& to = timeline_.end_of(leg);
  return !from.same_formula(to) || from.iterations != to.iterations || shot_.music.moves(DriveTarget::parameter);
}

bool ShotPlan::is_direct(std::size_t leg) const {
  const Keyframe& from = timeline_.start_of(leg);
  const Keyframe& to = timeline_.end_of(leg);
  if (all_direct_ || !shot_.fractal.capabilities().escape_times || (from.ease != Ease::hold && morphs(leg)) ||
      shot_.music.moves(DriveTarget::parameter))
    return true;
  const double frames = (to.time - from.time) * shot_.video.fps.value();
  return from.ease != Ease::hold && timeline_.path(leg).length() * tiled_per_doubling > frames * direct_per_frame;
}

Motion ShotPlan::motion(const Moment& moment) const {
  const Keyframe& from = timeline_.start_of(moment.leg);
  const double end = timeline_.end_of(moment.leg).time;
  const double frame = 1 / shot_.video.fps.value();
  if (from.ease == Ease::hold || moment.time < from.time || moment.time > end || end == from.time) {
    const double spin = shot_.music.gain(DriveTarget::spin, moment.time, 0);
    return spin == 0 ? Motion{} : Motion{{0, -spin * frame * std::numbers::pi / 180}};
  }
  const double before = std::max(from.time, moment.time - frame / 16);
  const double after = std::min(end, moment.time + frame / 16);
  const View a = timeline_.at(before).view;
  const View b = timeline_.at(after).view;
  const auto [right, down] = screen_axes(moment.view.rotation, shot_.video.flip);
  const Complex moved =
      (applied(moment.view.stretch.to_picture(), b.centre - a.centre) / moment.view.height()).narrow() *
      shot_.video.size.short_side();
  const Complex spin{log2(b.zoom / a.zoom) * std::numbers::ln2, (a.rotation - b.rotation) * std::numbers::pi / 180};
  const double per_frame = frame / (after - before);
  return {spin * per_frame, Complex{(moved * conj(right)).re, (moved * conj(down)).re} * -per_frame};
}

Motion ShotPlan::blur(const Moment& moment) const {
  const Video& video = shot_.video;
  const CameraChoice cameras = cameras_at(moment, video.projection);
  const double allowed = cameras.mean(&CameraKind::blurs) * (released_filter_ ? 1 - cameras.share : 1);
  if (video.motion_blur == 0 || allowed == 0 ||
      (!video.motion_blur && (video.fps.value() < least_moving_fps || !video.antialias)))
    return {};
  const Motion whole = motion(moment);
  const double speed = whole.length(video.size) / video.size.short_side() / strobing_motion;
  // However fast the move, an automatic streak stays short enough to show what it is passing.
  const double shutter = video.motion_blur.value_or(speed < 2 ? std::max(0.0, speed - 1) / 2 : 1 / speed) * allowed;
  return {whole.spin * shutter, whole.shift * shutter, moment.tilt, moment.shown_bank()};
}

std::shared_ptr<const ImageSource> ShotPlan::source(Projection projection, const GridLayout& layout,
                                                    TileColouring colouring) const {
  const auto through = [&](const CameraKind* camera, TileColouring own) {
    return source_kind(shot_).make({shot_, *camera, layout, std::move(own)});
  };
  const auto [first, second, share] = cameras_at(layout.moment, projection);
  // Counts cannot be mixed.
  if (share == 0 || share == 1 || counts_only_) return through(second, std::move(colouring));
  return dissolve(through(first, colouring), through(second, colouring), share, layout.size);
}

FrameSpec ShotPlan::describe(Projection projection, GridLayout layout, const TileColouring& colouring,
                             double seconds) const {
  const Video& video = shot_.video;
  if (alpha_) layout.role = PictureRole::premultiplied;
  FrameSpec spec{
      .moment = layout.moment,
      .size = layout.size,
      .source = source(projection, layout, colouring),
      .text = {overlay_label(video, timeline_, layout.moment), video.captions, seconds, video.text_area(layout.size)},
      .hdr = layout.hdr,
      .wraps = cameras_at(layout.moment, projection).first->wraps,
      .dithered = video.antialias};
  if (alpha_) spec.matte = std::make_shared<const FrameSpec>(matte_of(spec, projection, layout, colouring.material));
  return spec;
}

FrameSpec ShotPlan::matte_of(const FrameSpec& picture, Projection projection, GridLayout layout,
                             const Material& material) const {
  layout.role = PictureRole::matte;
  TileColouring clearness{{material.clearness(), std::nullopt, material.next_share}, TileFormat::compact};
  if (material.next) clearness.material.next = material.next->clearness();
  FrameSpec matte = picture;
  matte.source = source(projection, layout, std::move(clearness));
  matte.moment.glow = 0;
  matte.moment.brightness = 1;
  matte.is_matte = true;
  return matte;
}

FrameSpec ShotPlan::frame_at(double time, double seconds) const {
  const Moment moment = timeline_.at(time);
  FrameSpec spec =
      describe(shot_.video.projection, video_layout(moment), colour_animator_.colouring(moment, true), seconds);
  spec.blur = blur(moment);
  return spec;
}

FrameSpec ShotPlan::still(const StillRequest& request) const {
  const Moment moment = request.moment ? *request.moment : timeline_.at(request.seconds);
  GridLayout laid = layout(moment, request.size);
  laid.density = request.density.value_or(laid.density);
  laid.ground.density = std::max(1.0, 0.75 * laid.density);
  laid.hdr &= request.hdr;
  if (request.few_samples && !survey_->fixed_limit()) {
    laid.limit = [&](double log_zoom) {
      constexpr std::uint64_t spare_headroom = 8;
      return timeline_.limit_at(moment, survey_->limit(log_zoom) / spare_headroom);
    };
  }
  if (request.limit) laid.limit = [limit = *request.limit](double) { return limit; };
  if (request.reference_key) laid.reference_key = request.reference_key;
  if (request.channels) {
    laid.channels = *request.channels;
    laid.reference_key =
        std::make_shared<const ReferenceKey>(laid.reference_key->formula, laid.reference_key->bounds, laid.channels);
  }
  TileColouring colouring = colour_animator_.colouring(moment, false);
  if (request.transfer) colouring.material.use_everywhere(request.transfer);
  if (request.ranks) colouring.material.use_everywhere(request.ranks);

  FrameSpec spec = describe(request.projection.value_or(shot_.video.projection), laid, colouring, request.seconds);
  if (request.text_area) spec.text.area = *request.text_area;
  if (request.text_area && request.text_area->width == 0) spec.text = {};
  return spec;
}

std::shared_ptr<const ImageSource> ShotPlan::uncoloured_source(double time) const {
  const Moment moment = timeline_.at(time);
  return source(shot_.video.projection, video_layout(moment), {});
}

double ShotPlan::new_samples(double time, double time_before) const {
  const Size size = shot_.video.size;
  const Moment moment = timeline_.at(time);
  const Motion moved = motion(moment);
  const double whole_picture = size.area() * direct_density() * direct_density();
  const double restretched =
      shot_.stretched ? mismatch(moment.view.stretch, timeline_.at(time_before).view.stretch) : 0;
  const double tile_factor =
      cameras_at(moment, shot_.video.projection).mean([](const CameraKind& kind) { return kind.memory.tile_factor; });
  if (is_direct(moment.leg))
    return morphs(moment.leg) || moved.length(size) + restretched > 0 ? tile_factor * whole_picture : 0;
  const double doublings = std::abs(moved.spin.re) * std::numbers::log2e;
  const double pans = std::abs(moved.shift.re) / size.width + std::abs(moved.shift.im) / size.height;
  // While zooming, a turn sweeps up to the whole circle through the corners.
  const double swept = 1 + std::min(0.9, std::abs(moved.spin.im) / (doublings + 1e-9));
  return tile_factor * whole_picture / direct_per_frame *
         (doublings * swept * tiled_per_doubling + pans * tiled_per_pan +
          direct_per_frame * std::min(1.0, restretched / most_grid_mismatch));
}

}  // namespace mandelreel
