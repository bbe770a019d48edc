#include "jobs/sheets/choices_sheet.h"

#include <fmt/format.h>

#include "jobs/export/render_request.h"
#include "jobs/sheets/contact_sheet.h"
#include "jobs/sheets/progressive_stills.h"
#include "render/plan/labels.h"

namespace mandelreel {

namespace {

constexpr std::size_t choice_columns = 7;
constexpr int choice_long_side = 256;
constexpr double seconds_for_a_choice = 4;

/// Of more landmarks than fit, the first and the last are kept, and the others taken evenly.
std::vector<double> times_to_show(const Film& film) {
  const std::vector<Keyframe> landmarks = film.landmarks();
  const std::size_t count = landmarks.empty() ? choice_columns : std::min(choice_columns, landmarks.size());
  std::vector<double> times(count);
  for (std::size_t i = 0; i < count; ++i)
    times[i] = landmarks.empty() ? film.duration() * static_cast<double>(i + 1) / choice_columns
                                 : landmarks[i * (landmarks.size() - 1) / std::max<std::size_t>(1, count - 1)].time;
  return times;
}

}  // namespace

void draw_choices(std::uint64_t first_seed, int count, const std::function<Film(std::uint64_t)>& scene_of_seed,
                  const Path& output, const Control& control) {
  std::optional<ContactSheet> sheet;
  for (std::uint64_t seed = first_seed; seed < first_seed + static_cast<std::uint64_t>(count); ++seed) {
    ReferenceCache references;
    const FilmPlan plan(scene_of_seed(seed), {}, references, control);
    const Size size = fitted(plan.film().video.size, choice_long_side);
    if (!sheet) sheet.emplace(size, count * choice_columns, choice_columns);
    const std::vector<double> times = times_to_show(plan.film());
    const std::vector<ProgressiveStill> stills =
        progressive_stills(plan, times, size, seconds_for_a_choice, references, control);
    for (std::size_t i = 0; i < times.size(); ++i)
      sheet->add(stills[i].picture, i == 0 ? fmt::format("--seed {}", seed) : "",
                 zoom_label(plan.moment_at(times[i]).view.zoom));
    sheet->end_row();
  }
  if (sheet) sheet->save(output);
}

}  // namespace mandelreel
