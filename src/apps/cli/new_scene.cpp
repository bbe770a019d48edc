#include <fmt/format.h>

#include "apps/cli/commands.h"
#include "base/text.h"
#include "director/autopilot.h"
#include "director/scene_text.h"
#include "fractal/formula/named_steps.h"
#include "io/import/embedded.h"
#include "io/import/numbers.h"
#include "scene/format/formula_value.h"

namespace mandelreel::cli {
namespace {

/// A spiral in the seahorse valley.
constexpr std::string_view usual_loop = "-0.77568377,0.13646737";
/// For another formula, which has no place that everyone knows.
constexpr double usual_zoom = 1e12;

void check_combination(const Arguments& arguments) {
  const int kinds = (arguments.from ? 1 : 0) + (arguments.dive ? 1 : 0) + (arguments.loop ? 1 : 0);
  if (kinds > 1) throw InputError("--from, --dive and --loop each make a whole scene; give one of them");
  const bool finds_dive = arguments.dive || (kinds == 0 && (arguments.audio || arguments.formula || arguments.power));
  if (arguments.audio && arguments.loop) throw InputError("a loop does not follow a song; leave out --loop or --audio");
  if (arguments.name && !arguments.from) throw InputError("--name chooses an entry of a file; add --from FILE");
  if (arguments.formula && lower(*arguments.formula) == "buddhabrot")
    throw InputError("the Buddhabrot has no small copy to dive to; start from a copy of scenes/buddhabrot.yaml");
  if (arguments.seed && !finds_dive) throw InputError("--seed chooses among dives; add --dive ZOOM");
  if (arguments.near && !finds_dive && !arguments.loop)
    throw InputError("--near says where to look; add --dive ZOOM or --loop");
  if (arguments.look && arguments.loop)
    throw InputError(
        "a look's layers would jump where the loop repeats; leave out --look, and change the loop's palette");
  if ((arguments.formula || arguments.power) && (arguments.from || arguments.loop))
    throw InputError(
        "--formula and --power are for a dive that is found; a saved location has its own, and loops are in the "
        "Mandelbrot set");
  if (arguments.duration && kinds == 0 && !finds_dive)
    throw InputError("--duration is for a scene that is worked out; add --from, --dive or --loop");
}

double parse_duration(std::string_view text) {
  const double seconds = parse_time(text);
  if (seconds < 0.1) throw ValueError(quoted_text(text) + " is too short; use at least 0.1 seconds");
  return seconds;
}

Formula formula_of(const Arguments& arguments) {
  const auto parse_power = [](std::string_view text) {
    return static_cast<int>(parse_whole(text, 2, Formula::max_power));
  };
  Formula formula{.power = option_value("--power", arguments.power, parse_power).value_or(2)};
  const auto parse_steps = [&](std::string_view text) {
    std::vector<Step> steps;
    for (const std::string_view name : split(text, ',')) steps.push_back(step_named(name, formula.power));
    if (steps.size() > max_hybrid_entries)
      throw ValueError(fmt::format("a hybrid has at most {} entries; use fewer", max_hybrid_entries));
    return steps;
  };
  if (const auto steps = option_value("--formula", arguments.formula, parse_steps)) formula.set_steps(*steps);
  return formula;
}

/// Empty unless `--from` names a file that carries a whole scene.
std::string carried_scene(const Arguments& arguments) {
  const Path file = arguments.from.value();
  std::string text = may_carry_text(file) ? carried_text(file) : "";
  if (!text.starts_with(scene_heading)) return "";
  if (arguments.audio || arguments.look || arguments.duration || arguments.name)
    throw InputError({file.string()},
                     "it carries a whole scene, which is recovered as it is; give only --from, and edit the scene");
  return text;
}

/// The scene names the song from its own folder.
std::optional<MusicFit> music_fit_of(const Arguments& arguments, const Path& output, Console& console) {
  if (!arguments.audio) return std::nullopt;
  console.control().progress({"listening"});
  const Path file = *arguments.audio;
  const auto song = at_place({"--audio"}, [&] { return Song::of(file, console.control().cancel); });
  if (song->seconds() < 0.5) throw InputError({"--audio"}, "the song is under half a second long; name a longer one");
  const Path named =
      file.is_absolute() ? file : std::filesystem::proximate(folder_of(file), folder_of(output)) / file.filename();
  return MusicFit(named.lexically_normal().string(), song);
}

std::string scene_for(const Arguments& arguments, const Path& output, Console& console) {
  std::optional<double> duration = option_value("--duration", arguments.duration, parse_duration);
  const std::optional<Point> near = option_value("--near", arguments.near, parse_point);
  const Look* look =
      option_value("--look", arguments.look, [](std::string_view name) { return &look_named(name); }).value_or(nullptr);
  const Formula formula = formula_of(arguments);
  const std::optional<MusicFit> music_fit = music_fit_of(arguments, output, console);
  if (music_fit && !duration) duration = std::round(music_fit->music.song->seconds() * 1000) / 1000;
  const DiveStyle style{duration, look, false, music_fit ? &*music_fit : nullptr};
  if (arguments.loop)
    return loop_scene(find_endless_zoom(near.value_or(parse_point(usual_loop)), console.control().cancel), duration);
  if (arguments.from) {
    if (std::string carried = carried_scene(arguments); !carried.empty()) return carried;
    const Location location = read_location(*arguments.from, arguments.name.value_or(""));
    for (const auto& warnings : {location.warnings, location.colour_warnings}) {
      for (const std::string& warning : warnings) console.warn(warning);
    }
    return dive_scene(location, "A dive to a saved location.", style);
  }
  const std::optional<Decimal> zoom = option_value("--dive", arguments.dive, parse_zoom);
  if (!zoom && !music_fit && !arguments.formula && !arguments.power) return starter_scene(look);
  const std::uint64_t seed = option_value("--seed", arguments.seed, [](std::string_view text) {
                               return parse_whole(text, 0, 1e15);
                             }).value_or(1);
  const FloatExp depth = zoom ? zoom->float_exp() : duration ? MusicFit::depth_for(*duration) : FloatExp(usual_zoom);
  return found_dive_scene({depth, seed, near, formula}, style, console.control());
}

}  // namespace

void fit_scene_to_song(const Arguments& arguments, const Path& scene, Console& console) {
  prepare_output(scene);
  const std::string text = scene_for(arguments, scene, console);
  if (!std::filesystem::exists(scene)) {
    write_file(scene, text);
    return console.say(fmt::format("wrote {}, which you can edit and render again", scene.string()));
  }
  if (read_file(scene) == text) return;
  throw InputError(fmt::format(
      "'{}' exists, and is another scene; render it with: mandelreel render {}, or choose another name with -o",
      scene.string(), shell_word(scene.string())));
}

void write_new_scene(const Arguments& arguments, Console& console) {
  check_combination(arguments);
  const Path output = arguments.output.value_or("scene.yaml");
  if (output == "-") return print(scene_for(arguments, output, console));
  refuse_to_replace(std::array<Path, 2>{arguments.from.value_or(""), arguments.audio.value_or("")}, output);
  prepare_output(output);
  if (std::filesystem::exists(output) && !arguments.force) {
    throw InputError(
        fmt::format("'{}' exists; choose another name with -o, or add --force to replace it", output.string()));
  }
  write_file(output, scene_for(arguments, output, console));
  console.say(
      fmt::format("wrote {}; see it with: mandelreel preview {}", output.string(), shell_word(output.string())));
}

}  // namespace mandelreel::cli
