#include "scene/format/shots.h"

#include <fmt/format.h>

#include <utility>

#include "io/import/numbers.h"
#include "scene/format/document_reader.h"
#include "scene/format/shot_documents.h"
#include "scene/format/values.h"

namespace mandelreel {
namespace {

/// The rounding allowed between sums of times that should be equal, in seconds.
constexpr double time_slack = 1e-9;

double dissolve_of(const ShotDocument& shot, const std::vector<Shot>& earlier) {
  const double seconds = shot.dissolve ? parsed(*shot.dissolve, parse_time) : 0;
  if (seconds == 0) return 0;
  if (earlier.empty())
    throw InputError(shot.dissolve->place,
                     "the first shot has none to dissolve from; use video.fade to come in from black");
  const Shot& last = earlier.back();
  if (const double room = last.duration() - last.dissolve; seconds > room + time_slack)
    throw InputError(shot.dissolve->place,
                     fmt::format("this dissolve is longer than the {:g} s that the shot before has to itself; shorten "
                                 "it, or lengthen that shot",
                                 room));
  return seconds;
}

void check_length(const ShotDocument& given, const Shot& shot, double dissolve) {
  if (shot.duration() <= 0)
    throw InputError(given.document.place, "this shot has no length; give it a 'duration', or a second keyframe");
  if (dissolve > shot.duration() + time_slack)
    throw InputError(
        given.dissolve->place,
        fmt::format("this dissolve is longer than its shot's {:g} s; shorten it, or give the shot a longer "
                    "'duration'",
                    shot.duration()));
}

/// Leaves out the first `seconds` of a shot's scene.
void skip_start(const ShotDocument& given, double seconds, Shot& shot) {
  if (!given.gives_duration && seconds >= shot.duration() - time_slack)
    throw InputError(given.start->place,
                     fmt::format("this shot's scene ends at {:g} s; give an earlier start", shot.duration()));
  shot.video.duration = shot.duration() - (given.gives_duration ? 0 : seconds);
  shot.skipped = seconds;
  shot.delay(-seconds);
}

/// Makes the times of a shot's music count from its own start.
void start_music_at(double start, Music& music) {
  music.start += start;
  for (Drive& drive : music.drives) {
    drive.from -= start;
    drive.to -= start;
  }
}

/// Throws if a drive acts in no shot, and otherwise warns of each shot that ignores it. `refusals` holds each shot's
/// `ShotContext::refusals`.
void check_drives_act(const std::vector<std::vector<std::string>>& refusals, std::vector<std::string>& warnings) {
  for (std::size_t drive = 0; drive < refusals.front().size(); ++drive) {
    if (std::ranges::none_of(refusals, [&](const auto& of_shot) { return of_shot[drive].empty(); }))
      throw InputError(refusals.front()[drive]);
    for (std::size_t shot = 0; shot < refusals.size(); ++shot) {
      if (const std::string& why = refusals[shot][drive]; !why.empty())
        warnings.push_back(
            fmt::format("{} (so this drive does nothing in shot {})", why.substr(0, why.find(';')), shot + 1));
    }
  }
}

void check_film_length(Film& film) {
  const Node* video = film.document->find("video");
  const Node* duration = video != nullptr ? video->find("duration") : nullptr;
  const Place& place = (duration != nullptr ? duration : film.document->find("shots"))->place;
  if (film.duration() * film.video.fps.value() > max_frames || film.frame_count() > max_frames)
    throw InputError(place,
                     fmt::format("the video would have over {} frames; shorten it, or lower video.fps", max_frames));
  if (film.duration() <= film.shots.back().start)
    film.warnings.push_back(
        place.describe(fmt::format("the video ends before shot {} begins; remove video.duration to see them all",
                                   film.shot_at(film.duration() - 1e-6) + 2)));
}

}  // namespace

Film read_film(Node document, const Path& path, const std::vector<Override>& overrides) {
  Film film = read_film_settings(std::move(document), path);
  std::vector<std::vector<std::string>> refusals;
  for (ShotDocument& given : shot_documents(*film.document, film.file, film.warnings)) {
    for (const Override& change : overrides) {
      if (change.clears_keyframe_colouring) given.document = overridden(given.document, change);
    }
    const double dissolve = dissolve_of(given, film.shots);
    const double start = film.shots.empty() ? 0 : film.shots.back().end() - dissolve;
    const double skipped = given.start ? parsed(*given.start, parse_time) : 0;
    ShotContext context{start - skipped, film.document->find("annotations")};
    Film own = read_document(given.document, given.file, &context);
    Shot& shot = own.shots.front();
    if (given.gives_duration && shot.keyframes.size() > 1 && skipped > shot.keyframes.back().time)
      own.warnings.push_back(
          given.start->place.describe("this shot starts after its last keyframe, so its camera stands still"));
    if (skipped > 0) skip_start(given, skipped, shot);
    check_length(given, shot, dissolve);
    shot.video.duration = shot.duration();
    if (!film.music.song || shot.music.drives.size() > film.music.drives.size()) film.music = shot.music;
    start_music_at(start, shot.music);
    for (std::string& warning : own.warnings) {
      if (std::ranges::count(film.warnings, warning) == 0) film.warnings.push_back(std::move(warning));
    }
    film.image_files.insert(own.image_files.begin(), own.image_files.end());
    refusals.push_back(std::move(context.refusals));
    shot.start = start;
    shot.dissolve = dissolve;
    film.shots.push_back(std::move(shot));
  }
  check_drives_act(refusals, film.warnings);
  check_film_length(film);
  return film;
}

}  // namespace mandelreel
