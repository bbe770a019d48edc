#include "apps/studio/starts.h"

#include <random>

#include "apps/studio/assets.h"
#include "apps/studio/editing/uploads.h"
#include "base/text.h"
#include "director/compose/dive.h"
#include "io/import/embedded.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

constexpr std::size_t most_recent = 8;
constexpr double deepest_still = 1e9;
constexpr double usual_dive = 1e20;
constexpr double offered_dive = 1e40;

std::string gallery_text(const std::string& name) {
  const auto found = std::ranges::find(gallery_assets(), name + ".yaml", &Asset::name);
  if (found == gallery_assets().end()) throw InputError("the gallery has no such scene; choose another");
  return std::string(found->bytes);
}

bool is_scene(const Path& file) {
  if (!is_plain_name(file.filename().string()) || (extension_of(file) != ".yaml" && extension_of(file) != ".yml"))
    return false;
  try {
    const std::string text = lower(read_scene_text(file));
    return text.find("keyframes") != std::string::npos || text.find("shots:") != std::string::npos;
  } catch (const InputError&) {
    return false;
  }
}

/// The names of a folder's newest scenes, including any that were never saved and have only a draft file.
std::vector<std::string> recent_scenes(const Path& folder) {
  std::vector<std::pair<std::filesystem::file_time_type, std::string>> found;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, error)) {
    const std::string name = entry.path().filename().string();
    const bool draft = name.starts_with('.') && name.ends_with(".draft");
    if (entry.is_regular_file(error) && (draft || is_scene(entry.path())))
      found.emplace_back(entry.last_write_time(error), draft ? entry.path().stem().string().substr(1) : name);
  }
  std::ranges::sort(found, std::greater());
  std::vector<std::string> names;
  for (const auto& each : found) {
    if (names.size() < most_recent && std::ranges::count(names, each.second) == 0) names.push_back(each.second);
  }
  return names;
}

std::string scene_from(const Path& file, const std::string& entry, const Control& control) {
  if (std::string carried = may_carry_text(file) ? carried_text(file) : ""; carried.starts_with(scene_heading))
    return carried;
  const Location location = read_location(file, entry);
  for (const auto& warnings : {location.warnings, location.colour_warnings})
    std::ranges::for_each(warnings, control.notify);
  return scene_text(shot_of_dive(saved_dive(location, {}, control.cancel), {}, control));
}

std::string found_dive_scene(const DiveRequest& request, const DiveStyle& style, const Control& control) {
  return scene_text(shot_of_dive(found_dive(request, style, control), style, control));
}

std::string scene_to_song(const Path& file, const Control& control) {
  const MusicFit music_fit(file.filename().string(), Song::of(file, control.cancel));
  const double seconds = std::round(music_fit.music.song->seconds() * 1000) / 1000;
  if (seconds < 0.5) throw InputError("the song is under half a second long; choose a longer one");
  return found_dive_scene({MusicFit::depth_for(seconds), music_fit.seed()},
                          {.duration = seconds, .music_fit = &music_fit}, control);
}

}  // namespace

nlohmann::json starts_json(const Path& folder) {
  auto gallery = nlohmann::json::array();
  for (const Asset& asset : gallery_assets()) {
    const std::string_view about = trim(asset.bytes.substr(1, asset.bytes.find('\n')));
    if (asset.bytes.find("audio:") == std::string_view::npos)
      gallery.push_back({{"name", Path(asset.name).stem().string()}, {"description", about}});
  }
  return {{"gallery", gallery}, {"recent", recent_scenes(folder)}};
}

Shot gallery_still(const std::string& name) {
  const Film film = parse_scene(gallery_text(name), name);
  const Shot scene = film.shot(film.shots.size() - 1);
  const Timeline timeline(scene);
  double time = scene.duration() * 0.6;
  for (int i = 0; i < 40 && FloatExp(deepest_still) < timeline.at(time).view.zoom; ++i) time *= 0.8;
  return parse_shot(portable_still(scene, timeline.at(time)), name);
}

Shot choice_still(std::uint64_t seed, Cancel cancel) {
  const Film film = parse_scene(found_dive_scene({FloatExp(offered_dive), seed}, {}, {cancel}), "a dive");
  const Shot& scene = film.shots.front();
  // Every dive ends on a minibrot, so the landmark before that tells dives apart.
  const std::vector<Keyframe> landmarks = film.landmarks();
  const double time = landmarks.size() > 1 ? landmarks[landmarks.size() - 2].time : scene.duration() * 0.7;
  return parse_shot(portable_still(scene, Timeline(scene).at(time)), "a dive");
}

Path file_beside(const Path& folder, const nlohmann::json& name) {
  if (!is_plain_name(name.get<std::string>()))
    throw InputError("a name here has no folder, and does not start with a dot; write it like film");
  return folder / name.get<std::string>();
}

std::vector<std::string> entries_to_choose(const ParFile& file, std::string_view name) {
  std::vector<std::string> names;
  if (!name.empty() || file.entries().size() < 2) return names;
  for (const ParFile::Entry& entry : file.entries()) {
    try {
      static_cast<void>(file.location(entry));
      names.push_back(entry.name);
    } catch (const InputError&) {
      continue;
    }
  }
  return names;
}

Path begin_scene(const Path& folder, const nlohmann::json& request, const Control& control) {
  const std::string kind = request.at("kind");
  if (kind == "blank") return free_path(folder / "scene.yaml");
  Path file = kind == "dive" || kind == "choice" ? folder / "dive" : file_beside(folder, request.at("name"));
  if (kind == "recent" && std::ranges::count(recent_scenes(folder), file.filename().string()) > 0) return file;
  const std::uint64_t seed = request.value("seed", std::uint64_t{std::random_device()() % 10'000});
  const std::string text = kind == "gallery"    ? gallery_text(file.filename().string())
                           : kind == "dive"     ? found_dive_scene({FloatExp(usual_dive), seed}, {}, control)
                           : kind == "choice"   ? found_dive_scene({FloatExp(offered_dive), seed}, {}, control)
                           : kind == "song"     ? scene_to_song(file, control)
                           : kind == "location" ? scene_from(file, request.value("entry", ""), control)
                                                : throw InputError("that is no way to begin; choose another");
  Path scene = free_path(Path(file).replace_extension(".yaml"));
  write_file(scene, text);
  return scene;
}

}  // namespace mandelreel
