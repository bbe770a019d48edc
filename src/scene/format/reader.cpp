#include "scene/format/reader.h"

#include "base/text_encoding.h"
#include "scene/format/document_reader.h"
#include "scene/format/shots.h"

namespace mandelreel {

Shot default_shot(const Formula& formula) {
  const std::string name = formula.name().empty() ? "mandelbrot" : formula.name();
  Shot shot = parse_shot("{fractal: {formula: " + name + "}, keyframes: [{}]}", "the defaults");
  shot.document.reset();
  shot.fractal.set_rule(formula.rule);
  shot.fractal.family = formula.family;
  shot.keyframes.front().parameters = formula.parameters();
  return shot;
}

std::string read_scene_text(const Path& path) {
  const std::string bytes = read_file(path);
  return at_place({path.string(), 1, 1}, [&] { return decode_text(bytes).text; });
}

Film parse_scene(const std::string& text, const Path& path, const std::vector<Override>& overrides) {
  Node document = parse_yaml(text, path.string());
  for (const Override& change : overrides) {
    if (document.kind == Node::Kind::map) document = overridden(document, change);
  }
  const std::vector<std::string> warnings = warnings_of_hidden_look(document, overrides);
  Film film = document.find("shots") != nullptr ? read_film(std::move(document), path, overrides)
                                                : read_document(std::move(document), path);
  film.warnings.insert(film.warnings.end(), warnings.begin(), warnings.end());
  return film;
}

Shot parse_shot(const std::string& text, const Path& path, const std::vector<Override>& overrides) {
  return parse_scene(text, path, overrides).shot(0);
}

std::string read_piped_scene_text() {
  return at_place({piped_scene_name, 1, 1}, [] { return decode_text(read_standard_input()).text; });
}

Film read_scene(const Path& path, const std::vector<Override>& overrides) {
  return parse_scene(read_scene_text(path), path, overrides);
}

}  // namespace mandelreel
