#include "render/plan/plan.h"

#include <numeric>

#include "render/plan/labels.h"

namespace mandelreel {
namespace {

/// Pictures' worth of samples, at the least density, that tiles take for a doubling and for a pan
/// of one picture. A direct frame takes four.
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

/// A stretch near a moment's own that a run of frames shares. The time between the keyframes is halved around the
/// moment until its middle has one.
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

SurveyDetail detail_for(const Scene& scene, const PlanOptions& options) {
  if (scene.fractal.buddhabrot) return SurveyDetail::none;
  return std::min(needs_survey(scene) ? SurveyDetail::full : options.least, options.most);
}

}  // namespace

Plan::Plan(Scene scene, const PlanOptions& options, ReferenceCache& references, const Control& control)
    : scene_(std::move(scene)),
      all_direct_(options.direct || !scene_.video.antialias),
      split_(options.split),
      channels_(options.counts_only ? scene_.channels() - basic_channels : scene_.channels()),
      foci_(scene_.clears_dust() && !options.counts_only ? std::optional<DustFoci>(std::in_place, scene_)
                                                         : std::nullopt),
      timeline_(scene_),
      chooser_(scene_, timeline_),
      survey_(options.survey
                  ? options.survey
                  : std::make_shared<const Survey>(scene_, timeline_, chooser_, references, detail_for(scene_, options),
                                                   probe_request({}, {}), control)),
      colour_animator_(scene_, timeline_, *survey_) {}

int Plan::direct_density() const {
  return scene_.video.antialias ? static_cast<int>(2 * least_density(scene_.video.quality)) : 1;
}

GridLayout Plan::layout(const Moment& moment, Size size) const {
  return {size,
          scene_.video.flip,
          channels_,
          {.textbook = !scene_.video.antialias},
          foci_ ? &*foci_ : nullptr,
          [this](double log_zoom) { return survey_->limit(log_zoom); },
          moment,
          chooser_.at(moment),
          scene_.video.hdr != Hdr::none};
}

ProbeRequest Plan::probe_request(const View& view, Size size) const {
  return {view, size, scene_.fractal, {.first_release = !scene_.clears_dust(), .portable = split_}, foci_.has_value()};
}

bool Plan::is_direct(std::size_t leg) const {
  const Keyframe& from = timeline_.start_of(leg);
  const Keyframe& to = timeline_.end_of(leg);
  if (all_direct_ || scene_.fractal.buddhabrot || (from.ease != Ease::hold && from.constant != to.constant))
    return true;
  const double frames = (to.time - from.time) * scene_.video.fps.value();
  return from.ease != Ease::hold && timeline_.path(leg).length() * tiled_per_doubling > frames * direct_per_frame;
}

Motion Plan::motion(const Moment& moment) const {
  const Keyframe& from = timeline_.start_of(moment.leg);
  const double end = timeline_.end_of(moment.leg).time;
  const double frame = 1 / scene_.video.fps.value();
  if (from.ease == Ease::hold || moment.time < from.time || moment.time > end || end == from.time) {
    const double spin = scene_.music.gain(DriveTarget::spin, moment.time, 0);
    return spin == 0 ? Motion{} : Motion{{0, -spin * frame * std::numbers::pi / 180}};
  }
  const double before = std::max(from.time, moment.time - frame / 16);
  const double after = std::min(end, moment.time + frame / 16);
  const View a = timeline_.at(before).view;
  const View b = timeline_.at(after).view;
  const auto [right, down] = screen_axes(moment.view.rotation, scene_.video.flip);
  const Complex moved =
      (applied(moment.view.stretch.to_picture(), b.centre - a.centre) / moment.view.height()).narrow() *
      scene_.video.size.short_side();
  const Complex spin{log2(b.zoom / a.zoom) * std::numbers::ln2, (a.rotation - b.rotation) * std::numbers::pi / 180};
  const double per_frame = frame / (after - before);
  return {spin * per_frame, Complex{(moved * conj(right)).re, (moved * conj(down)).re} * -per_frame};
}

Motion Plan::blur(const Moment& moment) const {
  const Video& video = scene_.video;
  if (video.motion_blur == 0 || video.projection == Projection::sphere ||
      (!video.motion_blur && (video.fps.value() < least_moving_fps || !video.antialias)))
    return {};
  const Motion whole = motion(moment);
  const double speed = whole.length(video.size) / video.size.short_side() / strobing_motion;
  // However fast the move, an automatic streak stays short enough to show what it is passing.
  const double shutter = video.motion_blur.value_or(speed < 2 ? std::max(0.0, speed - 1) / 2 : 1 / speed);
  return {whole.spin * shutter, whole.shift * shutter};
}

std::vector<GridLayer> Plan::layers(const Moment& moment) const {
  const Video& video = scene_.video;
  if (scene_.fractal.buddhabrot) return {};
  const GridLayout laid = layout(moment, video.size);
  if (video.projection == Projection::sphere)
    return laid.spherical(least_density(video.quality), shading_blend_at(timeline_, moment, video.fps),
                          grid_stretch(timeline_, moment));
  if (is_direct(moment.leg)) return {laid.direct(direct_density())};
  return laid.tiled(least_density(video.quality), shading_blend_at(timeline_, moment, video.fps),
                    grid_stretch(timeline_, moment));
}

std::vector<GridLayer> Plan::layers(std::int64_t frame) const {
  return layers(timeline_.at(timeline_.time_of_frame(frame)));
}

FrameSpec Plan::frame(std::int64_t frame) const {
  const Video& video = scene_.video;
  const Moment moment = timeline_.at(timeline_.time_of_frame(frame));
  const double gain = video.fade.gain(static_cast<double>(frame) / video.fps.value(),
                                      static_cast<double>(scene_.frame_count() - 1) / video.fps.value());
  FrameSpec made{moment,         video.size,
                 layers(moment), colour_animator_.colouring(moment, video.projection == Projection::flat),
                 blur(moment),   gain};
  made.buddhabrot = buddhabrot(moment.view, video.size, direct_density());
  return finished(std::move(made), static_cast<double>(frame) / video.fps.value());
}

std::optional<DensityRequest> Plan::buddhabrot(const View& view, Size size, int density) const {
  // Each step of quality halves the noise. A small picture gets more, or its few pixels would show single orbits.
  constexpr double standard_visits = 48;
  constexpr double least_pixels = 200 * 200;
  if (!scene_.fractal.buddhabrot) return std::nullopt;
  const auto [right, down] = screen_axes(view.rotation, scene_.video.flip);
  const Matrix to_plane = view.stretch.to_plane() * Matrix{right, down} * (view.height().narrow() / size.short_side());
  const double visits =
      standard_visits * std::pow(4, density == 5 ? 2 : density - 2) * std::max(size.area(), least_pixels);
  return DensityRequest{size.width, size.height, view.centre.narrow(), to_plane, *scene_.fractal.buddhabrot, visits};
}

FrameSpec Plan::finished(FrameSpec spec, double seconds) const {
  const Video& video = scene_.video;
  spec.text = {overlay_label(video, timeline_, spec.moment), video.captions, seconds, video.text_area(spec.size)};
  spec.hdr = video.hdr != Hdr::none;
  // A sphere reads only baked tiles.
  if (spec.is_sphere()) spec.colouring.tile_format = TileFormat::compact;
  return spec;
}

FrameSpec Plan::still_of(const GridLayout& laid, int density) const {
  FrameSpec made{laid.moment, laid.size, {}, colour_animator_.colouring(laid.moment, false)};
  made.buddhabrot = buddhabrot(laid.moment.view, laid.size, density);
  if (!made.buddhabrot) made.layers = {laid.direct(density)};
  return made;
}

FrameSpec Plan::still_at(double seconds, Size size, int density) const {
  const Moment moment = timeline_.at(timeline_.time_at(seconds));
  const GridLayout laid = layout(moment, size);
  FrameSpec made = still_of(laid, density);
  if (scene_.video.projection == Projection::sphere)
    made.layers =
        laid.spherical(density / 2.0, {shading_state_at(moment), shading_state_at(moment)}, moment.view.stretch);
  return finished(std::move(made), seconds);
}

double Plan::new_samples(std::int64_t frame) const {
  const Size size = scene_.video.size;
  const Moment moment = timeline_.at(timeline_.time_of_frame(frame));
  const Motion moved = motion(moment);
  const bool morphs = timeline_.start_of(moment.leg).constant != timeline_.end_of(moment.leg).constant;
  const double whole_picture = size.area() * direct_density() * direct_density();
  const double restretched =
      !scene_.stretched || frame == 0
          ? 0
          : mismatch(moment.view.stretch, timeline_.at(timeline_.time_of_frame(frame - 1)).view.stretch);
  if (is_direct(moment.leg)) return morphs || moved.length(size) + restretched > 0 ? whole_picture : 0;
  const double doublings = std::abs(moved.spin.re) * std::numbers::log2e;
  const double pans = std::abs(moved.shift.re) / size.width + std::abs(moved.shift.im) / size.height;
  // While zooming, a turn sweeps up to the whole circle through the corners.
  const double swept = 1 + std::min(0.9, std::abs(moved.spin.im) / (doublings + 1e-9));
  return whole_picture / direct_per_frame *
         (doublings * swept * tiled_per_doubling + pans * tiled_per_pan +
          direct_per_frame * std::min(1.0, restretched / most_grid_mismatch));
}

}  // namespace mandelreel
