#include "apps/studio/starts.h"

#include <random>

#include "apps/studio/assets.h"
#include "apps/studio/editing/uploads.h"
#include "base/text.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

constexpr std::size_t most_recent = 8;
constexpr double deepest_still = 1e9;
constexpr DiveSpec::Zoom usual_dive{1, 20};
constexpr DiveSpec::Zoom offered_dive{1, 40};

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

/// The scene that the director composes. The page has no options, so a message loses the name of one.
std::string composed(const DiveSpec& spec, const Options& options) {
  try {
    return compose_dive(spec, options);
  } catch (const SceneError& error) {
    const std::string_view message = error.what();
    throw InputError(std::string(message.starts_with("--") ? message.substr(message.find(' ') + 1) : message));
  }
}

DiveSpec dive_spec(const std::string& kind, const Path& file, const nlohmann::json& request) {
  // Only a relative path is written relative to the scene.
  if (kind == "song")
    return {.audio = std::filesystem::proximate(folder_of(file)) / file.filename(), .folder = file.parent_path()};
  const std::string entry = request.value("entry", "");
  if (kind == "location") return {.from = file, .name = entry.empty() ? std::nullopt : std::optional(entry)};
  if (kind != "dive" && kind != "choice") throw InputError("that is no way to begin; choose another");
  return {.zoom = kind == "dive" ? usual_dive : offered_dive,
          .seed = request.value("seed", std::uint64_t{std::random_device()() % 10'000})};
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

Shot choice_still(std::uint64_t seed, const Options& options) {
  const Film film = parse_scene(composed({.zoom = offered_dive, .seed = seed}, options), "a dive");
  const Shot& scene = film.shots.front();
  // Every dive ends on rings and a minibrot, so the landmark before those tells dives apart.
  std::vector<Keyframe> landmarks = film.landmarks();
  std::erase_if(landmarks,
                [](const Keyframe& key) { return key.landmark == Landmark::ring || key.landmark == Landmark::pan; });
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

Path begin_scene(const Path& folder, const nlohmann::json& request, const Options& options) {
  const std::string kind = request.at("kind");
  if (kind == "blank") return free_path(folder / "scene.yaml");
  Path file = kind == "dive" || kind == "choice" ? folder / "dive" : file_beside(folder, request.at("name"));
  if (kind == "recent" && std::ranges::count(recent_scenes(folder), file.filename().string()) > 0) return file;
  const std::string text =
      kind == "gallery" ? gallery_text(file.filename().string()) : composed(dive_spec(kind, file, request), options);
  Path scene = free_path(Path(file).replace_extension(".yaml"));
  write_file(scene, text);
  return scene;
}

}  // namespace mandelreel
