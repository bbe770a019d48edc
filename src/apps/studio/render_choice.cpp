#include "apps/studio/render_choice.h"

#include "apps/studio/starts.h"
#include "base/text.h"

namespace mandelreel {

RenderChoice::RenderChoice(const Path& scene, const Json& request) {
  const std::string extension = '.' + one_of(request, "format", "mp4 gif webp webm mov mkv");
  output =
      request.contains("name") ? file_beside(scene.parent_path(), request.at("name")) : Path(scene).replace_extension();
  if (extension_of(output) == extension) output.replace_extension();
  output += extension;
  // A name that starts with a dash must not read as an option.
  const auto word = [](const Path& path) { return (path.string().starts_with('-') ? "./" : "") + path.string(); };
  std::vector<std::string> arguments{"mandelreel", "render", word(scene), "-o", word(output)};
  for (const auto& [key, choices] : {std::pair{"size", "scene 360p 720p 1080p 1440p 4k square vertical"},
                                     {"quality", "scene draft standard high master"}}) {
    const std::string value = one_of(request, key, choices);
    if (value == "scene") continue;
    overrides.push_back({std::string("video.") + key, value, std::string("--") + key});
    arguments.insert(arguments.end(), {overrides.back().option, value});
  }
  command = command_line(arguments);
}

Movie RenderChoice::movie(const Path& scene) const {
  std::vector<Setting> settings;
  settings.reserve(overrides.size());
  for (const Override& each : overrides) settings.push_back({each.key, each.value, each.option});
  // To the library, a scene named - is standard input.
  return Movie::open(scene == "-" ? "./-" : scene, settings);
}

}  // namespace mandelreel
