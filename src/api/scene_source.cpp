#include "api/scene_source.h"

#include "base/text.h"

namespace mandelreel {

SceneSource SceneSource::open(const Path& path, const std::vector<Setting>& settings) {
  std::vector<Override> overrides;
  overrides.reserve(settings.size());
  for (const auto& [key, value, name] : settings)
    overrides.push_back(key == "look" ? Override::of_look(value) : Override{key, value, name});
  if (path == "-") return {read_piped_scene_text(), piped_scene_name, overrides};
  return {read_scene_text(path), path, overrides};
}

Path SceneSource::working_folder() {
  std::error_code removed;
  return std::filesystem::current_path(removed);
}

Film SceneSource::read() const {
  try {
    return parse_scene(text, folder == working_folder() ? name : folder / name, overrides);
  } catch (const InputError&) {
    if (!has_word(".kfr .toml .ini .par .frm", extension_of(name))) throw;
    throw InputError({name.string()}, "this is not a scene; make one from it with 'mandelreel new --from'");
  }
}

}  // namespace mandelreel
