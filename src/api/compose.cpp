#include "api/compose.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "api/calls.h"
#include "base/text.h"
#include "colour/palette/builtin_palettes.h"
#include "director/compose/dive.h"
#include "director/compose/loop_place.h"
#include "director/compose/loop_shot.h"
#include "director/compose/song_shots.h"
#include "director/compose/starter_scene.h"
#include "director/dive/autopilot.h"
#include "director/revise/revision.h"
#include "director/timing/haste.h"
#include "fractal/formula/named_steps.h"
#include "io/import/embedded.h"
#include "io/import/numbers.h"
#include "scene/edit/edit.h"
#include "scene/edit/value_edits.h"
#include "scene/format/formula_value.h"
#include "scene/format/location_shot.h"
#include "scene/format/look_file.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"
#include "scene/format/values.h"
#include "scene/format/written_value.h"
#include "scene/model/timeline.h"

namespace mandelreel {
namespace {

/// The default place of a loop: a spiral in the seahorse valley.
constexpr std::string_view usual_loop = "-0.77568377,0.13646737";
/// The default depth of a dive, for a formula or power that is given with no zoom or duration.
constexpr double usual_zoom = 1e12;

void check_revision(const DiveSettings& settings) {
  if (settings.zoom || settings.route || settings.from || settings.name || settings.near || settings.formula ||
      settings.power || settings.shots != 0 || settings.loop || settings.terrain)
    throw InputError(
        "--revise keeps the scene's place and formula; it takes --speed, --mood, --duration, --audio, --size, "
        "--palette, --colour-seed, --look, --reroll and --set");
  if (settings.seed && !settings.reroll && !settings.speed && !settings.mood)
    throw InputError("--seed chooses among other landmarks; add --reroll N, or give --colour-seed");
}

void check_combination(const DiveSettings& settings) {
  if (settings.start && !settings.audio) throw InputError("--start is a time in the song; add --audio FILE");
  if (settings.formulas && extension_of(settings.from.value_or("")) != ".par")
    throw InputError("--formulas says where the formulas of a .par file are; add --from FILE.par");
  if (settings.revise) return check_revision(settings);
  if (settings.reroll) throw InputError("--reroll changes a scene's landmarks; add --revise FILE");
  const bool has_depth = settings.zoom || (settings.from && !settings.route) || settings.loop;
  if (settings.speed && has_depth && (settings.duration || settings.audio))
    throw InputError("the depth and the length are given, so they decide the speed; leave out --speed or one of them");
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
  if (settings.name && !settings.from) throw InputError("--name chooses an entry of a file; add --from FILE");
  if (settings.formula && lower(*settings.formula) == "buddhabrot")
    throw InputError("the Buddhabrot has no small copy to dive to; start from a copy of scenes/buddhabrot.yaml");
  if (settings.seed && !finds_dive && !settings.loop) throw InputError("--seed chooses among dives; add --dive ZOOM");
  if (settings.near && !finds_dive && !settings.loop)
    throw InputError("--near says where to look; add --dive ZOOM or --loop");

  if ((settings.formula || settings.power) && settings.from)
    throw InputError("--formula and --power are for a dive that is found; a saved location has its own formula");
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
bool names_only_steps(std::string_view text) {
  if (extension_of(text) == ".frm") throw InputError({"--formula"}, "a formula file is opened with --from and --name");
  if (text.find(',') == std::string_view::npos || text.find_first_of("(=") != std::string_view::npos)
    return is_step_name(text);
  if (text.find_first_of("^*+/") != std::string_view::npos)
    throw InputError({"--formula"},
                     "a hybrid of written steps is a list; give it as --set 'fractal.formula=[z^2 + c, z^3 + c]'");
  return true;
}

/// The `--set` options that change what is iterated, and so where a dive can go.
std::vector<Override> formula_overrides(const DiveSettings& settings) {
  std::vector<Override> overrides = overrides_of(settings.settings);
  std::erase_if(overrides, [](const Override& each) {
    const std::vector<std::string_view> path = split(each.key, '.');
    return path.size() < 2 || path[0] != "fractal" || !(is_formula_key(path[1]) || path[1] == "constant");
  });
  return overrides;
}

Formula formula_in(const std::string& scene, const std::vector<Override>& overrides) {
  const Shot shot = parse_shot(scene, "--formula", overrides);
  if (!shot.fractal.capabilities().escape_times)
    throw InputError("the Buddhabrot has no small copy to dive to; start from a copy of scenes/buddhabrot.yaml");
  return shot.fractal.formula(shot.keyframes.front().constant);
}

Formula formula_of(const DiveSettings& settings) {
  std::vector<Override> overrides =
      seed_matters(settings) || settings.loop ? formula_overrides(settings) : std::vector<Override>();
  const auto parse_power = [](std::string_view text) {
    return static_cast<int>(parse_whole(text, 2, Formula::max_power));
  };
  Formula formula{Power{option_value("--power", settings.power, parse_power).value_or(2)}};
  if (settings.formula && !names_only_steps(*settings.formula)) {
    if (settings.power) throw InputError("--power is for a formula's name; write the power into the expression");
    overrides.insert(overrides.begin(), {"fractal.formula", yaml_quoted(*settings.formula), "--formula"});
    return formula_in("keyframes: [{}]", overrides);
  }
  const auto parse_steps = [&](std::string_view text) {
    std::vector<Step> steps;
    for (const std::string_view name : split(text, ',')) steps.push_back(step_named(name, formula.power()));
    if (steps.size() > max_hybrid_entries)
      throw ValueError(fmt::format("a hybrid has at most {} entries; use fewer", max_hybrid_entries));
    return steps;
  };
  if (const auto steps = option_value("--formula", settings.formula, parse_steps)) formula.rule = rule_of(*steps);
  if (overrides.empty() || settings.from) return formula;
  return formula_in(scene_text(CommentedShot{shot_of_location({.zoom = Decimal(FloatExp(1)), .formula = formula})}),
                    overrides);
}

/// The text of the whole scene that the `--from` file carries, or empty if it carries none.
std::string carried_scene(const DiveSettings& settings) {
  const Path file = settings.from.value();
  std::string text = may_carry_text(file) ? carried_text(file) : "";
  if (!text.starts_with(scene_heading)) return "";
  if (settings.audio || settings.look || settings.duration || settings.name || settings.size || settings.terrain ||
      settings.speed || settings.mood || settings.palette || settings.colour_seed)
    throw InputError({file.string()},
                     "it carries a whole scene, which is recovered as it is; give only --from, and edit the scene");
  return text;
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
    name_ = name_from_folder(*settings.look, settings.folder);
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

std::optional<Mood> mood_given(const DiveSettings& settings) {
  if (!settings.mood) return std::nullopt;
  return static_cast<Mood>(
      choice_of({.kind = Node::Kind::scalar, .place = {"--mood"}, .text = *settings.mood}, mood_names));
}

/// The `--palette`: colours with commas between, a photo, or any value of a scene's `palette`.
std::shared_ptr<const Palette> palette_given(const DiveSettings& settings, const Control& control) {
  if (!settings.palette) return nullptr;
  const std::string typed(trim(*settings.palette));
  std::string value = typed;
  if (has_word(".jpg .jpeg .png .webp .tif .tiff .avif .bmp .gif", extension_of(typed))) {
    value = "{photo: " + yaml_quoted(typed) + '}';
  } else if (!typed.starts_with('[') && !typed.starts_with('{') && find_builtin_palette(typed) == nullptr &&
             (typed.find(',') != std::string::npos || parse_colour(typed)) &&
             (!Path(typed).has_extension() || typed.find('(') != std::string::npos)) {
    // The commas of a colour such as rgb(255, 0, 0) do not part colours.
    std::vector<std::string> colours;
    std::string colour;
    for (const std::string_view part : split(typed, ',')) {
      colour += (colour.empty() ? "" : ",") + std::string(part);
      if (std::ranges::count(colour, '(') <= std::ranges::count(colour, ')'))
        colours.push_back(yaml_quoted(trim(std::exchange(colour, ""))));
    }
    if (!colour.empty()) colours.push_back(yaml_quoted(colour));
    value = fmt::format("[{}]", fmt::join(colours, ", "));
  }
  const Film film = parse_scene("keyframes: [{}]", "--palette", {{"colouring.palette", value, "--palette"}});
  for (const std::string& warning : film.warnings) control.notify(warning);
  std::shared_ptr<const Palette> palette = film.shots.front().keyframes.front().colouring.colours;
  const bool is_spotlit = settings.look.value_or("spotlight") == "spotlight" && !settings.loop;
  if (is_spotlit && std::ranges::any_of(palette->stops, [](const Stop& stop) { return stop.alpha < 1; }))
    control.notify(
        "the palettes that are made from --palette for spotlight are opaque; for alpha, use --set colouring.palette");
  return palette;
}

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
  return MusicFit(name_from_folder(file, settings.folder), song, start, mood_given(settings));
}

/// Where `--from` is: a saved location, or the end of a scene.
Location start_of(const DiveSettings& settings, const Control& control) {
  const Path file = settings.from.value();
  const std::string carried = may_carry_text(file) ? carried_text(file) : "";
  const bool is_scene_file = extension_of(file) == ".yaml" || extension_of(file) == ".yml";
  if (is_scene_file || carried.starts_with(scene_heading)) {
    const Film film = is_scene_file ? read_scene(file, formula_overrides(settings))
                                    : parse_scene(carried, file, formula_overrides(settings));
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
            Timeline(shot).at(end.time).formula,
            shot.fractal.least_iterations,
            end.view.stretch};
  }
  const bool shows_saved_view =
      !settings.zoom && !settings.route && !settings.look && !settings.palette && !settings.colour_seed;
  Location location =
      read_location(file, settings.name.value_or(""), {settings.formulas.value_or(""), shows_saved_view});
  for (const auto& warnings : {location.warnings, location.colour_warnings}) {
    for (const std::string& warning : warnings) control.notify(warning);
  }
  return location;
}

std::uint64_t parse_seed(std::string_view text) { return parse_whole(text, 0, 1e15); }

std::uint64_t seed_of(const DiveSettings& settings, const std::optional<MusicFit>& music_fit) {
  return option_value("--seed", settings.seed, parse_seed).value_or(music_fit ? music_fit->seed() : 1);
}

/// The style that the settings give. It points to `look` and `music_fit`.
DiveStyle style_of(const DiveSettings& settings, const Look* look, const std::optional<MusicFit>& music_fit,
                   const Control& control) {
  std::optional<double> duration = option_value("--duration", settings.duration, parse_duration);
  if (music_fit && !duration && !settings.loop)
    duration = std::round((music_fit->music.song->seconds() - music_fit->music.start) * 1000) / 1000;
  if (settings.colour_seed && !settings.revise && look != nullptr && look->name != "spotlight")
    throw InputError("--colour-seed chooses among the director's own palettes; leave out --look, or give --palette");
  const auto parse_speed = [](std::string_view text) { return parse_number(text, 0.01, 100); };
  return {duration,
          look,
          music_fit ? &*music_fit : nullptr,
          option_value("--size", settings.size, parse_size),
          settings.terrain,
          music_fit ? music_fit->mood : mood_given(settings).value_or(Mood::flowing),
          option_value("--speed", settings.speed, parse_speed),
          palette_given(settings, control),
          option_value("--colour-seed", settings.colour_seed, parse_seed),
          music_fit && !settings.zoom};
}

/// The name under which the scene is read. It is in the folder where the scene will be saved.
Path scene_path(const DiveSettings& settings) {
  return settings.folder / Path(settings.revise.value_or("new scene")).filename();
}

/// The settings of a revision as they apply in the folder of its scene, whose own song and length are the defaults.
DiveSettings beside_scene(DiveSettings settings, const Film& film) {
  settings.folder = Path(settings.revise.value()).parent_path();
  if (!film.video.audio || (!settings.start && !settings.audio)) return settings;
  if (!settings.audio) settings.audio = film.video.audio->file.string();
  if (!settings.duration && followed(*settings.audio) == followed(film.video.audio->file))
    settings.duration = time_text(film.duration());
  return settings;
}

std::string revised_scene(const DiveSettings& asked, const Control& control) {
  const Path file = asked.revise.value();
  const SceneText given{asked.revised_text ? *asked.revised_text : read_scene_text(file), file};
  const Film film = parse_scene(given.text, file);
  const DiveSettings settings = beside_scene(asked, film);
  check_combination(settings);
  if (!formula_overrides(settings).empty()) {
    if (settings.reroll)
      throw InputError(
          {"--set"},
          "landmarks are places in the scene's own formula; for another formula, compose a new dive with --formula");
    control.notify(
        "the camera keeps its path, which was found for the formula as it was; --formula composes a new dive");
  }
  if (settings.seed && !settings.reroll && !settings.audio && !film.video.audio)
    control.notify("--seed is not used, since a scene with no song keeps its landmarks at any speed");
  const ChosenLook chosen_look(settings);
  const std::optional<MusicFit> music_fit = music_fit_of(settings, control);
  const auto parse_landmark = [](std::string_view text) {
    return static_cast<std::size_t>(parse_whole(text, 1, max_keyframes));
  };
  const Revision revision{style_of(settings, chosen_look.get(), music_fit, control), mood_given(settings),
                          option_value("--reroll", settings.reroll, parse_landmark),
                          option_value("--seed", settings.seed, parse_seed)};
  return for_folder(given.with(revised(given, revision, control)), asked.folder);
}

std::string loop_scene(const DiveSettings& settings, const Formula& formula, DiveStyle style, std::uint64_t seed,
                       const Control& control) {
  const std::optional<Point> near = option_value("--near", settings.near, parse_point);
  const bool is_seeded = settings.seed || settings.audio;
  if (is_seeded && !style.colour_seed) style.colour_seed = seed;
  const EndlessZoom loop = formula != Formula{} ? endless_zoom_in(formula, near, seed, control)
                           : is_seeded && !near
                               ? seeded_endless_zoom(seed, control.cancel)
                               : find_endless_zoom(near.value_or(parse_point(usual_loop)), control.cancel);
  return scene_text(loop_shot(loop, style, control));
}

std::string composed_scene(const DiveSettings& settings, const Control& control) {
  check_combination(settings);
  const std::optional<Point> near = option_value("--near", settings.near, parse_point);
  const ChosenLook chosen_look(settings);
  const Formula formula = formula_of(settings);
  const std::optional<MusicFit> music_fit = music_fit_of(settings, control);
  const DiveStyle style = style_of(settings, chosen_look.get(), music_fit, control);
  const auto text_of_dive = [&](const Dive& dive) { return scene_text(shot_of_dive(dive, style, control)); };
  if (settings.loop) return loop_scene(settings, formula, style, seed_of(settings, music_fit), control);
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
  if (!seed_matters(settings)) return starter_scene(style);
  const std::uint64_t seed = seed_of(settings, music_fit);
  if (settings.shots > 0)
    return scene_text(
        song_film(settings.shots, seed,
                  settings.formula || settings.power || formula != Formula{} ? std::optional(formula) : std::nullopt,
                  style, control));
  if (route || settings.from) {
    if (zoom) check_dive_depth(zoom->float_exp());
    return text_of_dive(route_dive(route.value_or(Route{}),
                                   settings.from ? std::optional(start_of(settings, control)) : std::nullopt,
                                   {zoom                            ? zoom->float_exp()
                                    : style.speed && style.duration ? depth_for(style, formula)
                                                                    : FloatExp(),
                                    seed, near, formula},
                                   style, control));
  }
  const FloatExp depth = zoom ? zoom->float_exp() : style.duration ? depth_for(style, formula) : FloatExp(usual_zoom);
  return text_of_dive(found_dive({depth, seed, near, formula}, style, control));
}

}  // namespace

bool seed_matters(const DiveSettings& settings) {
  if (settings.revise) return settings.reroll.has_value();
  return settings.zoom || settings.route ||
         (!settings.from && !settings.loop &&
          (settings.audio || settings.formula || settings.power || settings.speed || settings.mood));
}

std::uint64_t seed_for(const DiveSettings& settings, const Control& control) {
  return seed_of(settings, music_fit_of(settings, control));
}

std::string compose(const DiveSettings& settings, const Options& options) {
  std::string text;
  Call(options).run([&](const Control& control) {
    text = settings.revise ? revised_scene(settings, control) : composed_scene(settings, control);
    const std::vector<Override> overrides = overrides_of(settings.settings);
    // A recovered scene may name files that are no longer there.
    if (overrides.empty() && settings.from && text.starts_with(scene_heading)) return;
    // With the overrides apart, a fault in one is reported by its option.
    const Film film = parse_scene(text, scene_path(settings), overrides);
    for (const Override& change : overrides) text = with_override({text, scene_path(settings)}, change);
    if (!overrides.empty()) parse_scene(text, scene_path(settings));
    warn_of_haste(film, control.notify);
    if (settings.revise && !settings.revised_text && read_file(*settings.revise).find("\r\n") != std::string::npos)
      text = replace_all(replace_all(text, "\r\n", "\n"), "\n", "\r\n");
  });
  return text;
}

}  // namespace mandelreel
