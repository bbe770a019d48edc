#include "jobs/sheets/preview.h"

#include <fmt/format.h>

#include <numeric>

#include "base/stopwatch.h"
#include "base/text.h"
#include "jobs/export/render_job.h"
#include "jobs/export/warnings.h"
#include "jobs/sheets/contact_sheet.h"
#include "jobs/sheets/progressive_stills.h"
#include "jobs/sheets/signal_chart.h"
#include "render/plan/labels.h"
#include "scene/format/named_files.h"

namespace mandelreel {
namespace {

constexpr int preview_long_side = 384;
constexpr int preview_fps = 15;
constexpr int sheet_pictures = 12;
constexpr int largest_sheet_picture = 640;

/// The preview's start and end, in seconds into the video. Throws `InputError` if the times choose nothing.
/// Moves the nearest of a sheet's times to each that is wanted. If more are wanted than fit, an even selection is
/// taken.
void show_times(const std::vector<double>& wanted, std::vector<double>& times) {
  std::vector<double> free = std::exchange(times, {});
  const std::size_t shown = std::min(wanted.size(), free.size());
  for (std::size_t i = 1; i <= shown; ++i) {
    const double time = times.emplace_back(wanted[i * wanted.size() / shown - 1]);
    free.erase(std::ranges::min_element(free, {}, [&](double each) { return std::abs(each - time); }));
  }
  times.insert(times.end(), free.begin(), free.end());
  std::ranges::sort(times);
}

void draw_contact_sheet(Film film, const PreviewRequest& request, const Control& control) {
  const Stopwatch watch;
  const auto [from, to] = chosen_seconds(film, request.from, request.to, control.notify);
  const Size size = fitted(film.video.size, largest_sheet_picture);
  refuse_to_replace(input_files(film), request.output);
  prepare_output(request.output);
  ReferenceCache references;
  const FilmPlan plan(std::move(film), {}, references, control);
  warn_of_empty_view(plan, references, control);
  warn_of_seam(plan, references, control);
  const int count = to > from ? sheet_pictures : 1;
  std::vector<double> times(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) times[i] = from + (to - from) * i / std::max(1, count - 1);
  std::vector<Keyframe> landmarks = plan.film().landmarks();
  std::erase_if(landmarks,
                [&, first = from, last = to](const Keyframe& key) { return key.time < first || key.time > last; });
  std::vector<double> wanted;
  for (const Shot& shot : plan.film().shots) {
    if (const double middle = std::midpoint(shot.start, shot.end());
        plan.film().lists_shots && middle >= from && middle <= to)
      wanted.push_back(middle);
  }
  for (const Keyframe& key : landmarks) wanted.push_back(key.time);
  std::ranges::sort(wanted);
  show_times(wanted, times);
  const double seconds =
      request.keeps_quality ? HUGE_VAL : std::max(request.seconds - watch.seconds(), request.seconds / 4);
  const std::vector<ProgressiveStill> stills = progressive_stills(plan, times, size, seconds, references, control);

  ContactSheet sheet(size, count, size.width >= size.height ? 4 : 6);
  for (int i = 0; i < count; ++i) {
    const Moment moment = plan.moment_at(plan.film().playback().time_at(times[i]));
    const auto landmark = std::ranges::find(landmarks, times[i], &Keyframe::time);
    sheet.add(stills[i].picture,
              describe_clock(plan.film().playback().time_at(times[i])) +
                  (landmark == landmarks.end() ? "" : fmt::format("  {}", landmark_name(landmark->landmark))),
              zoom_label(moment.view.zoom));
  }
  if (plan.film().music.song) sheet.add_below(signal_chart(plan.film(), sheet.inner_width(), times));
  sheet.save(request.output);
  if (const auto coarse = std::ranges::count(stills, true, &ProgressiveStill::coarse); coarse > 0) {
    control.notify(fmt::format(
        "{} coarser than the video will be, to save time; --quality standard waits for every sample",
        count == 1 ? "the picture is" : fmt::format("{} of the pictures {}", coarse, coarse == 1 ? "is" : "are")));
  }
}

}  // namespace

void render_preview(Film film, const PreviewRequest& request, const Control& control) {
  Video& video = film.video;
  video.hdr = Hdr::none;
  video.alpha = false;
  video.passes.clear();
  if (!request.keeps_size) video.size = fitted(video.size, preview_long_side).even();
  if (!container_of(request.output)) {
    if (extension_of(request.output) != ".png")
      throw InputError(
          fmt::format("cannot tell what to make of '{}'; end it in .png, .mp4 or .gif", request.output.string()));
    if (!request.keeps_quality) video.quality = Quality::standard;
    return draw_contact_sheet(std::move(film), request, control);
  }
  if (!request.keeps_quality) video.quality = Quality::draft;
  if (!request.keeps_fps && video.fps.value() > preview_fps && film.duration() * preview_fps >= 1)
    video.fps = {preview_fps, 1};
  video.motion_blur = video.motion_blur.value_or(0);
  RenderRequest render{.output = request.output};
  choose_frames_by_time(film, request.from, request.to, render, control.notify);
  render_video(std::move(film), render, control);
}

}  // namespace mandelreel
