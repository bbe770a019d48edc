#include "apps/studio/background_render.h"

#include "apps/studio/editing/uploads.h"
#include "base/stopwatch.h"

namespace mandelreel {

BackgroundRender::~BackgroundRender() {
  stop();
  if (thread_.joinable()) thread_.join();
}

BackgroundRender::Status BackgroundRender::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void BackgroundRender::start(Movie movie, const Path& output, int threads) {
  const std::lock_guard lock(mutex_);
  if (status_.phase == Phase::running) throw InputError("a render is running; wait for it, or cancel it");
  if (thread_.joinable()) thread_.join();
  stopping_ = false;
  status_ = {Phase::running};
  thread_ = std::thread(&BackgroundRender::run, this, std::move(movie), output, threads);
}

void BackgroundRender::run(const Movie& movie, const Path& output, int threads) {
  Stopwatch in_stage;
  const auto show = [&](const mandelreel::Status& now) {
    const Progress progress{now.stage, now.fraction, now.frames_done, now.frame_count, now.zoom};
    const std::lock_guard lock(mutex_);
    if (progress.stage != status_.progress.stage) in_stage.lap();
    status_.progress = progress;
    status_.seconds_left = progress.seconds_left(in_stage.seconds());
  };
  std::string notices;
  Status ended{Phase::done};
  try {
    const auto notify = [&](const std::string& notice) { notices += '\n' + notice; };
    const std::string found = stamp_of(output);
    ended.film = output;
    const auto final_name = [&] {
      if (stamp_of(output) == found || free_path(output) == output) return output;
      notify(output.string() + " was written by something else during the render, and is left as it is");
      return ended.film = free_path(output);
    };
    movie.render(output, {.final_name = final_name},
                 {.threads = threads, .on_progress = show, .on_warning = notify, .stop_flag = &stopping_});
    ended.message = "Wrote " + ended.film.string() + notices;
  } catch (const Stopped&) {
    ended = {.phase = Phase::stopped, .message = "Cancelled. Rendering again goes on from here."};
  } catch (const std::exception& error) {
    ended = {.phase = Phase::failed, .message = error.what()};
  }
  const std::lock_guard lock(mutex_);
  status_ = ended;
}

}  // namespace mandelreel
