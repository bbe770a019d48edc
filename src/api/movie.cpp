#include "base/text_encoding.h"
#include "base/threads/parallel.h"
#include "jobs/export/render_job.h"
#include "mandelreel/mandelreel.h"
#include "render/output/frame_renderer.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

/// Runs `work`, with the public exceptions in place of the internal ones.
template <class Work>
auto translated(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw SceneError(error.what());
  } catch (const Cancelled& error) {
    throw Stopped(error.what());
  } catch (const WorkError& error) {
    throw RenderError(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    throw RenderError(error.what());
  }
}

void with_control(const Scene& scene, const Options& options, const std::function<void(const Control&)>& work) {
  if (options.threads < 0) throw SceneError("the number of threads is below 0; use 0 for one for each core");
  std::atomic<bool> stopped = false;
  const std::stop_callback on_stop(options.stop, [&] { stopped = true; });
  Control control{Cancel(stopped)};
  if (options.on_progress)
    control.progress = [&](const Progress& now) { options.on_progress({now.stage, now.fraction, now.frames_done}); };
  if (options.on_warning) control.notify = options.on_warning;
  for (const std::string& warning : scene.warnings) control.notify(warning);
  translated([&] { with_threads(options.threads, [&] { work(control); }); });
}

}  // namespace

struct Movie::State {
  explicit State(Scene read) : scene(std::move(read)) {}

  Scene scene;
  ReferenceCache references;
  std::mutex planning;
  std::unique_ptr<const FilmPlan> plan;  ///< Made for the first frame, and kept for the rest.
};

Movie::Movie(std::shared_ptr<State> state) : state_(std::move(state)) {}

Movie Movie::load(const std::filesystem::path& scene, const std::vector<std::string>& settings) {
  return Movie(std::make_shared<State>(translated([&] { return read_scene(scene, overrides_of(settings)); })));
}

Movie Movie::parse(const std::string& yaml, const std::vector<std::string>& settings) {
  return Movie(std::make_shared<State>(
      translated([&] { return parse_scene(decode_text(yaml).text, "scene", overrides_of(settings)); })));
}

int Movie::width() const { return state_->scene.video.size.width; }
int Movie::height() const { return state_->scene.video.size.height; }
double Movie::fps() const { return state_->scene.video.fps.value(); }
std::int64_t Movie::frame_count() const { return state_->scene.frame_count(); }

void Movie::render(const std::filesystem::path& output, const Options& options) const {
  with_control(state_->scene, options,
               [&](const Control& control) { render_video(state_->scene, {.output = output}, control); });
}

Image Movie::frame(double time, const Options& options) const {
  if (!std::isfinite(time)) throw SceneError("the time is not a number; give seconds from the start");
  Image image{width(), height(), {}};
  with_control(state_->scene, options, [&](const Control& control) {
    std::unique_lock lock(state_->planning);
    if (!state_->plan)
      state_->plan = std::make_unique<const FilmPlan>(state_->scene, PlanOptions{}, state_->references, control);
    lock.unlock();
    const FilmPlan& plan = *state_->plan;
    const Size size = plan.scene().video.size;
    FrameRenderer(state_->references, control.cancel).strips(plan.still({time, size}), 8, [&](const Picture& strip) {
      for (int y = strip.top; y < strip.top + strip.size.height; ++y) {
        for (int x = 0; x < size.width; ++x)
          image.rgb.insert(image.rgb.end(), strip.pixel(x, y), strip.pixel(x, y) + 3);
      }
      control.progress({"rendering", static_cast<double>(strip.top + strip.size.height) / size.height});
    });
  });
  return image;
}

const char* version() { return MANDELREEL_VERSION; }

}  // namespace mandelreel
