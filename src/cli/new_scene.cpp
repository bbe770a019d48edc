#include <fmt/core.h>

#include "base/text.h"
#include "cli/commands.h"
#include "explore/autopilot.h"
#include "explore/scene_text.h"
#include "fractal/named_steps.h"
#include "imports/numbers.h"
#include "scene/formula_value.h"

namespace mandelreel::cli {
namespace {

/// A spiral in the seahorse valley.
constexpr std::string_view usual_loop = "-0.77568377,0.13646737";
/// For another formula, which has no place that everyone knows.
constexpr double usual_zoom = 1e12;

void check_combination(const Arguments& arguments) {
  const int kinds = (arguments.from ? 1 : 0) + (arguments.dive ? 1 : 0) + (arguments.loop ? 1 : 0);
  if (kinds > 1) throw InputError("--from, --dive and --loop each make a whole scene; give one of them");
  if (arguments.seed && !arguments.dive) throw InputError("--seed chooses among dives; add --dive ZOOM");
  if (arguments.near && !arguments.dive && !arguments.loop)
    throw InputError("--near says where to look; add --dive ZOOM or --loop");
  if (arguments.look && arguments.loop)
    throw InputError(
        "a look's layers would jump where the loop repeats; leave out --look, and change the loop's palette");
  if ((arguments.formula || arguments.power) && (arguments.from || arguments.loop))
    throw InputError(
        "--formula and --power are for a dive that is found; a saved location has its own, and loops are in the "
        "Mandelbrot set");
  if (arguments.duration && kinds == 0)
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

std::string scene_for(const Arguments& arguments, Console& console) {
  const std::optional<double> duration = option_value("--duration", arguments.duration, parse_duration);
  const std::optional<Point> near = option_value("--near", arguments.near, parse_point);
  const Look* look =
      option_value("--look", arguments.look, [](std::string_view name) { return &look_named(name); }).value_or(nullptr);
  if (arguments.loop)
    return loop_scene(find_endless_zoom(near.value_or(parse_point(usual_loop)), console.control().cancel), duration);
  if (arguments.from) {
    const Location location = read_location(*arguments.from);
    for (const auto& warnings : {location.warnings, location.colour_warnings}) {
      for (const std::string& warning : warnings) console.warn(warning);
    }
    return dive_scene(location, "A dive to a saved location.", duration, look);
  }
  const Formula formula = formula_of(arguments);
  const std::optional<Decimal> zoom = option_value("--dive", arguments.dive, parse_zoom);
  if (!zoom && formula == Formula{}) return starter_scene(look);
  const std::uint64_t seed = option_value("--seed", arguments.seed, [](std::string_view text) {
                               return parse_whole(text, 0, 1e15);
                             }).value_or(1);
  const auto [view, flip] = find_dive({zoom ? zoom->wide() : Wide(usual_zoom), seed, near, formula}, console.control());
  return dive_scene({view.centre, Decimal(view.zoom, 3), view.rotation, flip, formula},
                    fmt::format("A dive to a small copy of the set, found with seed {}.", seed), duration, look,
                    !formula.is_analytic());
}

}  // namespace

void write_new_scene(const Arguments& arguments, Console& console) {
  check_combination(arguments);
  const Path output = arguments.output.value_or("scene.yaml");
  if (output == "-") return print(scene_for(arguments, console));
  prepare_output(output);
  if (std::filesystem::exists(output) && !arguments.force) {
    throw InputError(
        fmt::format("'{}' exists; choose another name with -o, or add --force to replace it", output.string()));
  }
  write_file(output, scene_for(arguments, console));
  console.say(
      fmt::format("wrote {}; see it with: mandelreel preview {}", output.string(), shell_word(output.string())));
}

}  // namespace mandelreel::cli
