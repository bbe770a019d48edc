#include "api/calls.h"
#include "api/movie_state.h"
#include "base/text_encoding.h"
#include "jobs/export/render_job.h"
#include "jobs/export/still_job.h"
#include "jobs/info/describe.h"
#include "jobs/sheets/preview.h"
#include "render/output/frame_renderer.h"
#include "render/output/sample_planes.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

void with_control(const Film& film, const Options& options, const std::function<void(const Control&)>& work) {
  const Call call(options);
  call.warn_of(film);
  call.run(work);
}

void check_time(double time) {
  if (!std::isfinite(time)) throw SceneError("the time is not a number; give seconds from the start");
}

}  // namespace

const FilmPlan& Movie::State::plan_for(Depth depth, const Control& control) {
  const std::lock_guard lock(planning_);
  if (const auto found = plans_.find(depth); found != plans_.end()) return *found->second;
  const PlanScope scope{plans_.empty() ? Surveys() : plans_.begin()->second->surveys()};
  auto plan = std::make_unique<const FilmPlan>(at_depth(film, depth), PlanOptions{}, references, control, scope);
  return *(plans_[depth] = std::move(plan));
}

const FilmPlan& Movie::State::plan_for_samples(const Control& control) {
  const std::lock_guard lock(planning_);
  if (!samples_plan_)
    samples_plan_ = std::make_unique<const FilmPlan>(film, options_for_counts(film), references, control);
  return *samples_plan_;
}

Movie::Movie(std::shared_ptr<State> state) : state_(std::move(state)) {}

Movie Movie::load(const std::filesystem::path& scene, const std::vector<std::string>& settings) {
  return translated([&] {
    return Movie(std::make_shared<State>(SceneSource{read_scene_text(scene), scene, overrides_of(settings)}));
  });
}

Movie Movie::parse(const std::string& yaml, const std::vector<std::string>& settings) {
  return translated([&] {
    return Movie(std::make_shared<State>(SceneSource{decode_text(yaml).text, "scene", overrides_of(settings)}));
  });
}

Movie Movie::open(const std::filesystem::path& scene, const std::vector<Setting>& settings) {
  return translated([&] { return Movie(std::make_shared<State>(SceneSource::open(scene, settings))); });
}

int Movie::width() const { return state_->film.video.size.width; }
int Movie::height() const { return state_->film.video.size.height; }
double Movie::fps() const { return state_->film.video.fps.value(); }
std::int64_t Movie::frame_count() const { return state_->film.frame_count(); }
double Movie::duration() const { return state_->film.length(); }

void Movie::render(const std::filesystem::path& output, const Options& options) const { render(output, {}, options); }

RenderSummary Movie::render(const std::filesystem::path& output, const RenderSettings& settings,
                            const Options& options) const {
  RenderReport report;
  with_control(state_->film, options, [&](const Control& control) {
    RenderRequest request = request_for(output, settings);
    choose_frames_by_time(state_->film, settings.from, settings.to, request, control.notify);
    report = render_video(state_->film, request, control);
  });
  return {{report.frames.first, report.frames.end},
          report.resumed,
          report.size.width,
          report.size.height,
          report.samples,
          report.surveying,
          report.references,
          report.iterating,
          report.drawing};
}

Image Movie::frame(double time, const Options& options) const {
  const Pixels pixels = picture(time, Depth::bits8, options);
  Image image{pixels.width, pixels.height, {}};
  image.rgb.reserve(std::size_t{3} * pixels.width * pixels.height);
  for (int y = 0; y < pixels.height; ++y) {
    for (int x = 0; x < pixels.width; ++x) {
      for (int channel = 0; channel < 3; ++channel) image.rgb.push_back(pixels.at<std::uint8_t>(x, y, channel));
    }
  }
  return image;
}

Pixels Movie::picture(double time, Depth depth, const Options& options) const {
  check_time(time);
  Picture whole;
  with_control(state_->film, options, [&](const Control& control) {
    const FilmPlan& plan = state_->plan_for(depth, control);
    const Size size = plan.film().video.size;
    const int bits = depth == Depth::bits8 ? 8 : plan.film().video.bits;
    const FrameSpec spec = plan.still({.seconds = time, .size = size, .hdr = depth == Depth::linear});
    FrameRenderer(state_->references, control.cancel).strips(spec, bits, [&](Picture strip) {
      control.progress({"rendering", static_cast<double>(strip.top + strip.size.height) / size.height});
      if (strip.size == size) {
        whole = std::move(strip);
        return;
      }
      if (whole.size != size) whole = Picture(size, bits);
      std::copy_n(strip.bytes.data(), strip.row_bytes() * strip.size.height, whole.pixel(0, strip.top));
    });
  });
  return pixels_of(std::move(whole));
}

void Movie::save_frame(double time, const std::filesystem::path& output, const Options& options) const {
  check_time(time);
  with_control(state_->film, options,
               [&](const Control& control) { render_still(state_->film, time, output, control); });
}

std::map<std::string, SampleArray> Movie::samples(double time, const std::vector<std::string>& channels,
                                                  const Options& options) const {
  check_time(time);
  std::map<std::string, SampleArray> arrays;
  with_control(state_->film, options, [&](const Control& control) {
    const FilmPlan& film = state_->plan_for_samples(control);
    const FilmPlan::Showing shown = film.main_shot(film.film().playback().time_at(time));
    for (auto& [name, values] :
         sample_planes(film.shot(shown.shot), shown.time, channels, state_->references, control)) {
      const auto values_per_pixel = static_cast<int>(values.size() / width() / height());
      arrays[name] = {width(), height(), values_per_pixel, std::move(values)};
    }
  });
  return arrays;
}

void Movie::preview(const std::filesystem::path& output, const PreviewSettings& settings,
                    const Options& options) const {
  const PreviewRequest request{.output = output,
                               .keeps_size = settings.keeps_size,
                               .keeps_fps = settings.keeps_fps,
                               .keeps_quality = settings.keeps_quality,
                               .from = settings.from,
                               .to = settings.to};
  for (const auto& time : {settings.from, settings.to}) check_time(time.value_or(0));
  with_control(state_->film, options, [&](const Control& control) { render_preview(state_->film, request, control); });
}

Info Movie::info(double time, const Options& options) const {
  check_time(time);
  Description description;
  with_control(state_->film, options,
               [&](const Control& control) { description = describe_scene(state_->film, time, control); });
  return {description.json, description.text};
}

const char* version() { return MANDELREEL_VERSION; }

}  // namespace mandelreel
