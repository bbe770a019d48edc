#include <fmt/format.h>

#include "apps/cli/commands.h"
#include "base/text.h"
#include "director/autopilot.h"
#include "director/loop_scene.h"
#include "director/scene_text.h"
#include "director/song_shots.h"
#include "fractal/formula/named_steps.h"
#include "io/import/embedded.h"
#include "io/import/numbers.h"
#include "jobs/sheets/choices_sheet.h"
#include "scene/format/formula_value.h"
#include "scene/format/reader.h"
#include "scene/format/values.h"
#include "scene/format/written_value.h"

namespace mandelreel::cli {
namespace {

/// A spiral in the seahorse valley.
constexpr std::string_view usual_loop = "-0.77568377,0.13646737";
/// For another formula, which has no place that everyone knows.
constexpr double usual_zoom = 1e12;

void check_combination(const Arguments& arguments) {
  const bool steers = arguments.dive || arguments.route;
  const int kinds = (arguments.from || steers ? 1 : 0) + (arguments.loop ? 1 : 0);
  if (kinds > 1) throw InputError("--loop makes a whole scene; leave out --from, --dive and --route, or leave it out");
  const bool finds_dive = steers || (kinds == 0 && (arguments.audio || arguments.formula || arguments.power));
  if (arguments.near && arguments.from) throw InputError("--from and --near both say where to start; give one of them");
  if (arguments.size && kinds == 0 && !finds_dive)
    throw InputError("--size frames a dive; add --from, --dive, --route or --loop, or set video.size in the scene");

  if (arguments.shots > 0 && (!arguments.audio || kinds > 0 || arguments.near))
    throw InputError("--shots finds its own dives for a song; give --audio FILE, and no --from, --dive, --route, --near or --loop");
  if (arguments.start && !arguments.audio) throw InputError("--start is a time in the song; add --audio FILE");
  if (arguments.choices > 0 && !finds_dive)
    throw InputError("--choices compares dives; add --dive, --route or --audio");
  if (arguments.name && !arguments.from) throw InputError("--name chooses an entry of a file; add --from FILE");
  if (arguments.formula && lower(*arguments.formula) == "buddhabrot")
    throw InputError("the Buddhabrot has no small copy to dive to; start from a copy of scenes/buddhabrot.yaml");
  if (arguments.seed && !finds_dive) throw InputError("--seed chooses among dives; add --dive ZOOM");
  if (arguments.near && !finds_dive && !arguments.loop)
    throw InputError("--near says where to look; add --dive ZOOM or --loop");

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

/// Whether it is the names of steps, with commas between. One name that is not known is judged as a scene's would be.
bool names_only_steps(std::string_view text) { return text.find(',') != std::string_view::npos || is_step_name(text); }

Formula formula_of(const Arguments& arguments) {
  const auto parse_power = [](std::string_view text) {
    return static_cast<int>(parse_whole(text, 2, Formula::max_power));
  };
  Formula formula{.power = option_value("--power", arguments.power, parse_power).value_or(2)};
  if (arguments.formula && !names_only_steps(*arguments.formula)) {
    std::vector<Override> settings{{"fractal.formula", yaml_quoted(*arguments.formula), "--formula"}};
    if (arguments.power) throw InputError("--power is for a formula's name; write the power into the expression");
    const Scene scene = parse_scene("keyframes: [{}]", "--formula", settings);
    return scene.fractal.formula(scene.keyframes.front().constant);
  }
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
  if (arguments.audio || arguments.look || arguments.duration || arguments.name || arguments.size || arguments.terrain)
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
  const double start = option_value("--start", arguments.start, parse_time).value_or(0);
  if (start > song->seconds() - 0.5)
    throw InputError({"--start"},
                     fmt::format("the song ends at {}; give an earlier time", describe_clock(song->seconds())));
  return MusicFit(named.lexically_normal().string(), song, start);
}

/// Where `--from` is: a saved location, or the end of a scene.
Location start_of(const Arguments& arguments, Console& console) {
  const Path file = arguments.from.value();
  const std::string carried = may_carry_text(file) ? carried_text(file) : "";
  const bool is_scene_file = extension_of(file) == ".yaml" || extension_of(file) == ".yml";
  if (is_scene_file || carried.starts_with(scene_heading)) {
    const Scene film = is_scene_file ? read_scene(file) : parse_scene(carried, file);
    const Scene scene = film.shot(film.shot_count() - 1);
    if (scene.fractal.buddhabrot)
      throw InputError({file.string()}, "the Buddhabrot has no dive to go on with; name another scene");
    const Keyframe& end = scene.keyframes.back();
    console.warn(fmt::format("only the last view of '{}' is used, and the way to it is timed and coloured afresh",
                             file.string()));
    return {end.view.centre,
            end.exact_zoom,
            end.view.rotation,
            scene.video.flip,
            scene.fractal.formula(end.constant),
            scene.fractal.least_iterations,
            end.view.stretch};
  }
  Location location = read_location(file, arguments.name.value_or(""));
  for (const auto& warnings : {location.warnings, location.colour_warnings}) {
    for (const std::string& warning : warnings) console.warn(warning);
  }
  return location;
}

std::uint64_t seed_of(const Arguments& arguments, const std::optional<MusicFit>& music_fit) {
  const auto parse_seed = [](std::string_view text) { return parse_whole(text, 0, 1e15); };
  return option_value("--seed", arguments.seed, parse_seed).value_or(music_fit ? music_fit->seed() : 1);
}

std::string scene_for(const Arguments& arguments, const Path& output, Console& console) {
  std::optional<double> duration = option_value("--duration", arguments.duration, parse_duration);
  const std::optional<Point> near = option_value("--near", arguments.near, parse_point);
  const Look* look =
      option_value("--look", arguments.look, [](std::string_view name) { return &look_named(name); }).value_or(nullptr);
  const Formula formula = formula_of(arguments);
  const std::optional<MusicFit> music_fit = music_fit_of(arguments, output, console);
  if (music_fit && !duration && !arguments.loop)
    duration = std::round((music_fit->music.song->seconds() - music_fit->music.start) * 1000) / 1000;
  const DiveStyle style{duration,
                        look,
                        false,
                        music_fit ? &*music_fit : nullptr,
                        option_value("--size", arguments.size, parse_size),
                        Landmark::none,
                        arguments.terrain};
  if (arguments.loop)
    return loop_scene(find_endless_zoom(near.value_or(parse_point(usual_loop)), console.control().cancel), style,
                      console.control());
  if (arguments.from && !arguments.route && !arguments.dive) {
    if (std::string carried = carried_scene(arguments); !carried.empty()) return carried;
    return paced_dive_scene(start_of(arguments, console), "A dive to a saved location.", style, console.control());
  }
  const std::optional<Decimal> zoom = option_value("--dive", arguments.dive, parse_zoom);
  const std::optional<Route> route = option_value("--route", arguments.route, parse_route);
  if (!zoom && !route && !music_fit && !arguments.formula && !arguments.power)
    return starter_scene(look, arguments.terrain);
  const std::uint64_t seed = seed_of(arguments, music_fit);
  if (arguments.shots > 0)
    return song_shots_scene(arguments.shots, seed, arguments.formula || arguments.power ? std::optional(formula) : std::nullopt,
                            style, console.control());
  if (route || arguments.from) {
    if (zoom) check_dive_depth(zoom->float_exp());
    return route_scene(route.value_or(Route{}),
                       arguments.from ? std::optional(start_of(arguments, console)) : std::nullopt,
                       {zoom ? zoom->float_exp() : FloatExp(), seed, near, formula}, style, console.control());
  }
  const FloatExp depth = zoom       ? zoom->float_exp()
                         : duration ? MusicFit::depth_for(*duration, formula)
                                    : FloatExp(usual_zoom);
  return found_dive_scene({depth, seed, near, formula}, style, console.control());
}

void write_choices(Arguments arguments, Console& console) {
  const Path output = arguments.output.value_or("choices.png");
  if (extension_of(output) != ".png") throw InputError("--choices draws a picture; end the output in .png");
  refuse_to_replace(std::array<Path, 2>{arguments.from.value_or(""), arguments.audio.value_or("")}, output);
  prepare_output(output);
  const auto scene_of_seed = [&](std::uint64_t seed) {
    arguments.seed = std::to_string(seed);
    return parse_scene(scene_for(arguments, output, console), output);
  };
  draw_choices(seed_of(arguments, music_fit_of(arguments, output, console)), arguments.choices, scene_of_seed, output,
               console.control());
  console.say(fmt::format("wrote {}; for a row's scene, give its --seed in place of --choices", output.string()));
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
  if (arguments.choices > 0) return write_choices(arguments, console);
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
