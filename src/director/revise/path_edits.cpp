#include "director/revise/path_edits.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <climits>

#include "base/text.h"
#include "director/compose/landmark_shot.h"
#include "director/route/route_search.h"
#include "scene/edit/edit.h"

namespace mandelreel {
namespace {

/// The search begins at the chosen point, at this many times the view's zoom.
constexpr double closer = 4;
constexpr double shallowest_path = 1e6;
constexpr double deepest_path = 1e100;
constexpr double shortest_path_seconds = 5;

/// A scene's text without the titles of legs that come after a line, counted from 1, and the blank lines above them.
std::string without_titles(const std::string& text, int last_line) {
  std::vector<std::string_view> lines;
  for (int number = 0; const std::string_view line : split(text, '\n')) {
    if (++number <= last_line || !is_leg_title(trim(line))) {
      lines.push_back(line);
    } else if (!lines.empty() && trim(lines.back()).empty()) {
      lines.pop_back();
    }
  }
  return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace

std::vector<Waypoint> way_to_landmark(const Shot& scene, const View& view, const Point& near, Landmark landmark,
                                      const Control& control) {
  const Formula formula = scene.fractal.formula();
  if (!scene.fractal.capabilities().routes || !view.stretch.is_none())
    throw InputError(
        "landmarks are found in analytic formulas that start at a critical point, with no stretch; zoom in by hand");
  const Size size = scene.video.size;
  const WalkOptions walk{CriticalFormula(formula),
                         static_cast<double>(std::max(size.width, size.height)) / size.short_side(),
                         View{near, view.zoom * closer}};
  const Route route =
      landmark == Landmark::morph ? Route{{MoveKind::julia}, {MoveKind::tree}} : Route{{MoveKind::minibrot}};
  try {
    return find_route({route, 1, std::nullopt, walk}, control).value().waypoints;
  } catch (const InputError&) {
    throw InputError("nothing of that kind was found there; choose a point among fine detail");
  }
}

std::string with_dive_after(const SceneText& scene, std::size_t start, const std::vector<DiveKeyframe>& dive) {
  Edit edit(scene);
  for (std::size_t i = edit.views.size() - 1; i > start; --i) {
    edit.pin_location(i);
    edit.yaml.remove_item("keyframes", i);
  }
  edit.views.resize(start + 1);
  const int last_line = edit.yaml.top().find("keyframes")->items.back()->place.line;
  edit.yaml =
      YamlText(without_titles(edit.yaml.text(), scene.shot ? INT_MAX : last_line), scene.path.string(), scene.shot);
  Shot shot = edit.before;
  shot.keyframes.resize(start + 1);
  for (const DiveKeyframe& key : std::span(dive).subspan(1)) {
    const std::size_t index = shot.keyframes.size();
    shot.keyframes.push_back(key.keyframe);
    Entries entries = keyframe_entries(shot, index);
    for (auto& entry : entries) entry.second = replace_all(entry.second, "\n", " ");
    edit.yaml.insert_item("keyframes", index, entries);
    edit.views.push_back(TypedView::of(key.keyframe));
  }
  edit.yaml.set_in_keyframe(start, "ease", std::string(word_for(ease_names, dive.front().keyframe.ease)));
  edit.yaml.remove_from_keyframe(start, "travel");
  return edit.finish();
}

std::string dive_on(const SceneText& scene, double time, const TypedView& view,
                    const std::vector<Waypoint>& waypoints) {
  SceneText cut = scene.with(put_keyframe(scene, time, view));
  const std::vector<Keyframe> keys = Edit(cut).before.keyframes;
  for (std::size_t i = keys.size() - 1; keys[i].time > time + same_time; --i) cut.text = delete_keyframe(cut, i);
  const Shot shot = Edit(cut).before;
  const std::vector<double> times = waypoint_times(waypoints, log2(view.zoom.float_exp()), std::nullopt);
  return with_dive_after(cut, shot.keyframes.size() - 1, dive_keyframes(shot.keyframes.back(), waypoints, times, shot));
}

Shot new_path_for(const Shot& scene, std::uint64_t seed, const Control& control) {
  if (!scene.fractal.capabilities().dives)
    throw InputError("the director finds no dives in a Julia set or the Buddhabrot; add keyframes by hand");
  const FloatExp zoom = std::clamp(scene.keyframes.back().view.zoom, FloatExp(shallowest_path), FloatExp(deepest_path));
  const DiveStyle style{.duration = std::max(scene.duration(), shortest_path_seconds), .size = scene.video.size};
  const DiveRequest request{zoom, seed, std::nullopt, scene.fractal.formula(scene.keyframes.front().constant)};
  return shot_of_dive(found_dive(request, style, control), style, control).shot;
}

std::string replace_path(const SceneText& scene, Shot path) {
  Edit edit(scene);
  for (std::size_t i = 0; i < edit.views.size(); ++i) edit.pin_location(i);
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < path.keyframes.size(); ++i) {
    // The scene keeps its own colours, so the path's keyframes are to change none.
    path.keyframes[i].colouring = path.keyframes.front().colouring;
    lines.push_back('\n' + in_braces(keyframe_entries(path, i)));
  }
  edit.yaml.set_at_top("keyframes", fmt::format("[{}]", fmt::join(lines, ",")));
  edit.yaml.set_in_section("video", "duration", time_text(path.duration()));
  if (path.video.flip != edit.before.video.flip)
    edit.yaml.set_in_section("video", "flip", path.video.flip ? "true" : "false");
  return edit.checked();
}

}  // namespace mandelreel
