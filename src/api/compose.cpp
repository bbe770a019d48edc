#include "api/compose.h"

#include <fmt/format.h>

#include "api/calls.h"
#include "base/text.h"
#include "director/compose/dive.h"
#include "director/compose/loop_shot.h"
#include "director/compose/song_shots.h"
#include "director/compose/starter_scene.h"
#include "director/dive/autopilot.h"
#include "fractal/formula/named_steps.h"
#include "io/import/embedded.h"
#include "io/import/numbers.h"
#include "scene/format/formula_value.h"
#include "scene/format/look_file.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"
#include "scene/format/values.h"
#include "scene/format/written_value.h"

namespace mandelreel {
namespace {

/// The default place of a loop: a spiral in the seahorse valley.
constexpr std::string_view usual_loop = "-0.77568377,0.13646737";
/// The default depth of a dive, for a formula or power that is given with no zoom or duration.
constexpr double usual_zoom = 1e12;

void check_combination(const DiveSettings& settings) {
  const int kinds = (settings.from || settings.zoom || settings.route ? 1 : 0) + (settings.loop ? 1 : 0);
  if (kinds > 1) throw InputError("--loop makes a whole scene; leave out --from, --dive and --route, or leave it out");
  const bool finds_dive = seed_matters(settings);
  if (settings.near && settings.from) throw InputError("--from and --near both say where to start; give one of them");
  if (settings.size && kinds == 0 && !finds_dive)
    throw InputError("--size frames a dive; add --from, --dive, --route or --loop, or set video.size in the scene");

  if (settings.shots < 0 || settings.shots > static_cast<int>(max_shots))
    throw InputError(fmt::format("--shots is out of range; use up to {}", max_shots));
  if (settings.shots > 0 && (!settings.audio || kinds > 0 || settings.near))
    throw InputError(
        "--shots finds its own dives for a song; give --audio FILE, and no --from, --dive, --route, --near or --loop");
  if (settings.start && !settings.audio) throw InputError("--start is a time in the song; add --audio FILE");
  if (settings.name && !settings.from) throw InputError("--name chooses an entry of a file; add --from FILE");
  if (settings.formula && lower(*settings.formula) == "buddhabrot")
    throw InputError("the Buddhabrot has no small copy to dive to; start from a copy of scenes/buddhabrot.yaml");
  if (settings.seed && !finds_dive) throw InputError("--seed chooses among dives; add --dive ZOOM");
  if (settings.near && !finds_dive && !settings.loop)
    throw InputError("--near says where to look; add --dive ZOOM or --loop");

  if ((settings.formula || settings.power) && (settings.from || settings.loop))
    throw InputError(
        "--formula and --power are for a dive that is found; a saved location has its own, and loops are in the "
        "Mandelbrot set");
  if (settings.duration && kinds == 0 && !finds_dive)
    throw InputError("--duration is for a scene that is worked out; add --from, --dive or --loop");
}

double parse_duration(std::string_view text) {
  const double seconds = parse_time(text);
  if (seconds < 0.1) throw ValueError(quoted_text(text) + " is too short; use at least 0.1 seconds");
  return seconds;
}

/// Whether `--formula` lists built-in steps, with commas between. A single unknown name is read as a scene's formula
/// would be.
bool names_only_steps(std::string_view text) { return text.find(',') != std::string_view::npos || is_step_name(text); }

Formula formula_of(const DiveSettings& settings) {
  const auto parse_power = [](std::string_view text) {
    return static_cast<int>(parse_whole(text, 2, Formula::max_power));
  };
  Formula formula{Power{option_value("--power", settings.power, parse_power).value_or(2)}};
  if (settings.formula && !names_only_steps(*settings.formula)) {
    const std::vector<Override> overrides{{"fractal.formula", yaml_quoted(*settings.formula), "--formula"}};
    if (settings.power) throw InputError("--power is for a formula's name; write the power into the expression");
    const Shot shot = parse_shot("keyframes: [{}]", "--formula", overrides);
    return shot.fractal.formula(shot.keyframes.front().constant);
  }
  const auto parse_steps = [&](std::string_view text) {
    std::vector<Step> steps;
    for (const std::string_view name : split(text, ',')) steps.push_back(step_named(name, formula.power()));
    if (steps.size() > max_hybrid_entries)
      throw ValueError(fmt::format("a hybrid has at most {} entries; use fewer", max_hybrid_entries));
    return steps;
  };
  if (const auto steps = option_value("--formula", settings.formula, parse_steps)) formula.rule = rule_of(*steps);
  return formula;
}

/// The text of the whole scene that the `--from` file carries, or empty if it carries none.
std::string carried_scene(const DiveSettings& settings) {
  const Path file = settings.from.value();
  std::string text = may_carry_text(file) ? carried_text(file) : "";
  if (!text.starts_with(scene_heading)) return "";
  if (settings.audio || settings.look || settings.duration || settings.name || settings.size || settings.terrain)
    throw InputError({file.string()},
                     "it carries a whole scene, which is recovered as it is; give only --from, and edit the scene");
  return text;
}

/// How the scene names a file that an option names. A relative path is made relative to where the scene will be saved.
std::string name_in_scene(const Path& file, const DiveSettings& settings) {
  const Path named =
      file.is_absolute()
          ? file
          : std::filesystem::proximate(folder_of(file), folder_of(settings.folder / "scene")) / file.filename();
  return named.lexically_normal().string();
}

/// The `--look`, if any. A file becomes a look whose only key is `look`, which names that file.
class ChosenLook {
 public:
  explicit ChosenLook(const DiveSettings& settings) {
    if (!settings.look) return;
    if (!names_look_file(*settings.look)) {
      look_ = at_place({"--look"}, [&] { return look_named(*settings.look); });
      return;
    }
    // This reports a fault in the file before any search.
    parse_shot("keyframes: [{}]", "--look", {Override::of_look(*settings.look)});
    name_ = name_in_scene(*settings.look, settings);
    keys_ = "look: " + yaml_quoted(*settings.look);
    look_ = Look{name_, "", keys_};
  }
  ChosenLook(const ChosenLook&) = delete;
  ChosenLook& operator=(const ChosenLook&) = delete;
  ~ChosenLook() = default;

  [[nodiscard]] const Look* get() const { return look_ ? &*look_ : nullptr; }

 private:
  std::string name_;
  std::string keys_;
  std::optional<Look> look_;
};

/// Analyses the `--audio` song, if any.
std::optional<MusicFit> music_fit_of(const DiveSettings& settings, const Control& control) {
  if (!settings.audio) return std::nullopt;
  control.progress({"listening"});
  const Path file = *settings.audio;
  const auto song = at_place({"--audio"}, [&] { return Song::of(file, control.cancel); });
  if (song->seconds() < 0.5) throw InputError({"--audio"}, "the song is under half a second long; name a longer one");
  const double start = option_value("--start", settings.start, parse_time).value_or(0);
  if (start > song->seconds() - 0.5)
    throw InputError({"--start"},
                     fmt::format("the song ends at {}; give an earlier time", describe_clock(song->seconds())));
  return MusicFit(name_in_scene(file, settings), song, start);
}

/// Where `--from` is: a saved location, or the end of a scene.
Location start_of(const DiveSettings& settings, const Control& control) {
  const Path file = settings.from.value();
  const std::string carried = may_carry_text(file) ? carried_text(file) : "";
  const bool is_scene_file = extension_of(file) == ".yaml" || extension_of(file) == ".yml";
  if (is_scene_file || carried.starts_with(scene_heading)) {
    const Film film = is_scene_file ? read_scene(file) : parse_scene(carried, file);
    const Shot shot = film.shot(film.shots.size() - 1);
    if (!shot.fractal.capabilities().escape_times)
      throw InputError({file.string()}, "the Buddhabrot has no dive to go on with; name another scene");
    const Keyframe& end = shot.keyframes.back();
    control.notify(fmt::format("only the last view of '{}' is used, and the way to it is timed and coloured afresh",
                               file.string()));
    return {end.view.centre,
            end.exact_zoom,
            end.view.rotation,
            shot.video.flip,
            shot.fractal.formula(end.constant),
            shot.fractal.least_iterations,
            end.view.stretch};
  }
  Location location = read_location(file, settings.name.value_or(""));
  for (const auto& warnings : {location.warnings, location.colour_warnings}) {
    for (const std::string& warning : warnings) control.notify(warning);
  }
  return location;
}

std::uint64_t seed_of(const DiveSettings& settings, const std::optional<MusicFit>& music_fit) {
  const auto parse_seed = [](std::string_view text) { return parse_whole(text, 0, 1e15); };
  return option_value("--seed", settings.seed, parse_seed).value_or(music_fit ? music_fit->seed() : 1);
}

std::string composed_scene(const DiveSettings& settings, const Control& control) {
  std::optional<double> duration = option_value("--duration", settings.duration, parse_duration);
  const std::optional<Point> near = option_value("--near", settings.near, parse_point);
  const ChosenLook chosen_look(settings);
  const Look* look = chosen_look.get();
  const Formula formula = formula_of(settings);
  const std::optional<MusicFit> music_fit = music_fit_of(settings, control);
  if (music_fit && !duration && !settings.loop)
    duration = std::round((music_fit->music.song->seconds() - music_fit->music.start) * 1000) / 1000;
  const DiveStyle style{duration, look, music_fit ? &*music_fit : nullptr,
                        option_value("--size", settings.size, parse_size), settings.terrain};
  const auto text_of_dive = [&](const Dive& dive) { return scene_text(shot_of_dive(dive, style, control)); };
  if (settings.loop)
    return scene_text(
        loop_shot(find_endless_zoom(near.value_or(parse_point(usual_loop)), control.cancel), style, control));
  if (settings.from && !settings.route && !settings.zoom) {
    if (std::string carried = carried_scene(settings); !carried.empty()) {
      if (carried.find(images_left_out) != std::string::npos)
        control.notify(fmt::format("'{}' was made with images, which it does not carry; add them to the scene again",
                                   *settings.from));
      return carried;
    }
    return text_of_dive(saved_dive(start_of(settings, control), style, control.cancel));
  }
  const std::optional<Decimal> zoom = option_value("--dive", settings.zoom, parse_zoom);
  const std::optional<Route> route = option_value("--route", settings.route, parse_route);
  if (!zoom && !route && !music_fit && !settings.formula && !settings.power)
    return starter_scene(look, settings.terrain);
  const std::uint64_t seed = seed_of(settings, music_fit);
  if (settings.shots > 0)
    return scene_text(song_film(settings.shots, seed,
                                settings.formula || settings.power ? std::optional(formula) : std::nullopt, style,
                                control));
  if (route || settings.from) {
    if (zoom) check_dive_depth(zoom->float_exp());
    return text_of_dive(route_dive(route.value_or(Route{}),
                                   settings.from ? std::optional(start_of(settings, control)) : std::nullopt,
                                   {zoom ? zoom->float_exp() : FloatExp(), seed, near, formula}, style, control));
  }
  const FloatExp depth = zoom       ? zoom->float_exp()
                         : duration ? MusicFit::depth_for(*duration, formula)
                                    : FloatExp(usual_zoom);
  return text_of_dive(found_dive({depth, seed, near, formula}, style, control));
}

}  // namespace

bool seed_matters(const DiveSettings& settings) {
  return settings.zoom || settings.route ||
         (!settings.from && !settings.loop && (settings.audio || settings.formula || settings.power));
}

std::uint64_t seed_for(const DiveSettings& settings, const Control& control) {
  return seed_of(settings, music_fit_of(settings, control));
}

std::string compose(const DiveSettings& settings, const Options& options) {
  std::string text;
  Call(options).run([&](const Control& control) {
    check_combination(settings);
    text = composed_scene(settings, control);
  });
  return text;
}

}  // namespace mandelreel
