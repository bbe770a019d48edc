#include "jobs/export/warnings.h"

#include <fmt/format.h>

#include "base/text.h"
#include "fractal/written/blank_picture.h"
#include "render/output/frame_renderer.h"

namespace mandelreel {
namespace {

/// The mean difference, as a share of full scale, beyond which a seam shows.
constexpr double visible_difference = 0.03;
/// A picture with more than this share inside the set shows nothing.
constexpr double all_black = 0.999;

double mean_difference(const Picture& a, const Picture& b) {
  double total = 0;
  for (int y = 0; y < a.size.height; ++y) {
    for (int x = 0; x < a.size.width; ++x) {
      const Srgb gap = a.get(x, y) + b.get(x, y) * -1;
      total += (std::abs(gap.x) + std::abs(gap.y) + std::abs(gap.z)) / 3;
    }
  }
  return total / a.size.area();
}

/// What to do about a keyframe that shows nothing, from the surest cause to the vaguest.
std::string remedy_for(const Keyframe& key, const Fractal& fractal, const CoarseView& coarse) {
  if (const std::optional<std::string> cause = cause_of_blank_picture(fractal.formula())) return *cause;
  const bool is_written = fractal.as<Written>() != nullptr && fractal.family != Family::julia;
  if (is_written && !fractal.capabilities().routes && key.centre_place.file.empty() && log2(key.view.zoom) < 3)
    return "the likely cause is where its orbits start; set another fractal.start, or let 'mandelreel new --formula' "
           "find a critical point";
  const bool at_limit = coarse.inside > all_black && coarse.undecided > 0.5;
  if (at_limit && fractal.iterations)
    return fmt::format("every point reaches the limit of {}; raise fractal.iterations, or set it to auto",
                       *fractal.iterations);
  if (at_limit)
    return fmt::format(
        "points this near a cusp or a neck take too long to escape; move the centre along the edge, zoom less, "
        "or set fractal.iterations above {}, where the automatic limit gave up",
        std::max(coarse.given_up_at, coarse.limit));
  if (key.centre_place.file.empty()) return "no keyframe gives a centre; add one on the edge of the set";
  const auto decades = static_cast<std::int64_t>(log2(key.view.zoom) / std::log2(10.0));
  const std::int64_t places = std::max(key.view.centre.re.places(), key.view.centre.im.places());
  if (places + 1 >= decades) return "move the centre nearer to the edge of the set, or zoom less";
  return fmt::format(
      "the centre has too few digits: {} decimal places, where this zoom needs about {}; give more, or stop near 1e{}",
      places, decades + 3, places);
}

void warn_of_given_up_limit(const ShotPlan& plan, const Control& control) {
  const SurveyPoint* point = plan.survey().first_given_up();
  if (point == nullptr) return;
  const std::vector<Keyframe>& keys = plan.shot().keyframes;
  const Keyframe& key = keys[std::min(static_cast<std::size_t>(std::ceil(point->position)), keys.size() - 1)];
  control.notify(key.place.describe(fmt::format(
      "at zoom {} the automatic limit gives up after {} iterations, and leaves {:.0f}% of the picture black that may "
      "escape later; set fractal.iterations higher to follow it",
      zoom_text(floatexp_exp2(point->log_zoom), 3), point->given_up_at, 100 * point->undecided)));
}

}  // namespace

void warn_of_empty_view(const ShotPlan& plan, ReferenceCache& references, const Control& control) {
  if (!plan.shot().fractal.capabilities().escape_times) return;
  warn_of_given_up_limit(plan, control);
  const Shot& shot = plan.shot();
  const Keyframe& key = *std::ranges::max_element(
      shot.keyframes, [](const Keyframe& a, const Keyframe& b) { return a.view.zoom < b.view.zoom; });
  const Moment moment = plan.timeline().at(key.time);
  const Size size{40, 24};
  const auto reference_key = plan.reference_key(moment);
  prepare_reference(*reference_key, size, references, control);
  const CoarseView coarse =
      sample_coarsely(plan.coarse_request(moment.view, size), *reference_key, references, control.cancel);
  const bool black = coarse.inside > all_black;
  if (!black && (coarse.detail > 0 || coarse.inside > 0)) return;

  const Place& place = key.centre_place.file.empty() ? key.place : key.centre_place;
  control.notify(
      place.describe(fmt::format("at zoom {} the picture is {}; {}", zoom_text(key.view.zoom, 3),
                                 black ? "all black" : "featureless", remedy_for(key, shot.fractal, coarse))));
}

void warn_of_empty_view(const FilmPlan& plan, ReferenceCache& references, const Control& control) {
  for (std::size_t i = 0; i < plan.film().shots.size(); ++i) warn_of_empty_view(plan.shot(i), references, control);
}

void warn_of_flashing(const Film& film, const Notify& notify) {
  constexpr std::size_t most_listed = 8;
  const std::vector<TimeSpan> spans = likely_flashing(film.music, film.duration());
  if (spans.empty()) return;
  std::string times;
  for (const TimeSpan& span : std::span(spans).first(std::min(spans.size(), most_listed)))
    times += fmt::format("{}{} to {}", times.empty() ? "" : ", ", describe_clock(span.from), describe_clock(span.to));
  if (spans.size() > most_listed) times += fmt::format(" and {} more places", spans.size() - most_listed);
  notify(film.music.drives.front().place.describe(
      "the music is likely to make more than three flashes a second, which can cause seizures, at " + times +
      "; lower 'by' where it drives light or colour"));
}

void warn_of_seam(const FilmPlan& plan, ReferenceCache& references, const Control& control) {
  const Film& film = plan.film();
  if (film.video.loop != Loop::wrap) return;
  const Size size{64, 36};
  FrameRenderer renderer(references, control.cancel);
  const auto at = [&](double time) {
    return renderer.picture(plan.still({.seconds = time, .size = size, .density = 4, .text_area = Rect{}}));
  };
  if (mean_difference(at(0), at(film.duration())) < visible_difference) return;
  control.notify(film.all_keyframes().back().place.describe(
      "the loop's end does not look like its start, so it will jump; repeat the "
      "first keyframe's values here, or use 'loop: bounce'"));
}

}  // namespace mandelreel
