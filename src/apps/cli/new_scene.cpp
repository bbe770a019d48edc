#include <fmt/format.h>

#include "api/compose.h"
#include "apps/cli/commands.h"
#include "base/text.h"
#include "jobs/checkpoint/fingerprint.h"
#include "jobs/sheets/choices_sheet.h"
#include "scene/format/look_file.h"
#include "scene/format/reader.h"

namespace mandelreel::cli {
namespace {

DiveSettings dive_settings(const Arguments& arguments, const Path& output) {
  return {arguments.dive,        arguments.route,      arguments.from,   arguments.name,     arguments.near,
          arguments.seed,        arguments.formula,    arguments.power,  arguments.look,     arguments.audio,
          arguments.start,       arguments.duration,   arguments.size,   arguments.shots,    arguments.loop,
          arguments.terrain,     output.parent_path(), arguments.speed,  arguments.mood,     arguments.palette,
          arguments.colour_seed, arguments.revise,     arguments.reroll, arguments.settings, std::nullopt,
          arguments.formulas};
}

std::array<Path, 4> files_named_by(const Arguments& arguments) {
  return {arguments.from.value_or(""), arguments.audio.value_or(""), arguments.palette.value_or(""),
          names_look_file(arguments.look.value_or("")) ? arguments.look.value_or("") : ""};
}

std::string scene_for(const Arguments& arguments, const Path& output, Console& console) {
  return compose(dive_settings(arguments, output), console.options());
}

void write_choices(Arguments arguments, Console& console) {
  if (!seed_matters(dive_settings(arguments, "")))
    throw InputError("--choices compares dives; add --dive, --route, --audio or --reroll");
  const Path output = arguments.output.value_or("choices.png");
  if (extension_of(output) != ".png") throw InputError("--choices draws a picture; end the output in .png");
  refuse_to_replace(files_named_by(arguments), output);
  prepare_output(output);
  const auto scene_of_seed = [&](std::uint64_t seed) {
    arguments.seed = std::to_string(seed);
    return parse_scene(scene_for(arguments, output, console), output);
  };
  draw_choices(seed_for(dive_settings(arguments, output), console.control()), arguments.choices, scene_of_seed, output,
               console.control());
  console.say(fmt::format("wrote {}; for a row's scene, give its --seed in place of --choices", output.string()));
}

/// Whether a scene's file has the values of `text`, in any layout. Another release may have written the file.
bool means_the_same(const Path& file, const std::string& text) {
  const auto values = [](const Film& film) {
    const Soundtrack audio = film.video.audio.value_or(Soundtrack());
    return std::tuple(fingerprint_of(film, false, std::nullopt), audio.file, audio.start);
  };
  try {
    return read_file(file) == text || values(read_scene(file)) == values(parse_scene(text, file));
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void fit_scene_to_song(const Arguments& arguments, const Path& scene, Console& console) {
  prepare_output(scene);
  const std::string text = scene_for(arguments, scene, console);
  if (!std::filesystem::exists(scene)) {
    write_file(scene, text);
    return console.say(fmt::format("wrote {}, which you can edit and render again", scene.string()));
  }
  if (means_the_same(scene, text)) return;
  throw InputError(fmt::format(
      "'{}' exists, and is another scene; render it with: mandelreel render {}, or choose another name with -o",
      scene.string(), typed_word(scene.string())));
}

void write_new_scene(const Arguments& arguments, Console& console) {
  if (arguments.choices > 0) return write_choices(arguments, console);
  const Path output = arguments.output.value_or("scene.yaml");
  if (output == "-") return print(scene_for(arguments, output, console));
  refuse_to_replace(files_named_by(arguments), output);
  prepare_output(output);
  if (std::filesystem::exists(output) && !arguments.force) {
    throw InputError(
        fmt::format("'{}' exists; choose another name with -o, or add --force to replace it", output.string()));
  }
  write_file(output, scene_for(arguments, output, console));
  console.say(
      fmt::format("wrote {}; see it with: mandelreel preview {}", output.string(), typed_word(output.string())));
}

}  // namespace mandelreel::cli
