#include "apps/studio/editing/path_edits.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/studio/editing/edit.h"
#include "base/text.h"
#include "director/compose/dive.h"
#include "director/route/route_search.h"
#include "director/timing/camera_keys.h"
#include "scene/format/formula_value.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

/// The search begins at the chosen point, at this many times the view's zoom.
constexpr double closer = 4;
constexpr double shallowest_path = 1e6;
constexpr double deepest_path = 1e100;
constexpr double shortest_path_seconds = 5;

std::string ease_entry(Ease ease) { return fmt::format("ease: {}", word_for(ease_names, ease)); }

}  // namespace

std::vector<Waypoint> way_to_landmark(const Shot& scene, const View& view, const Point& near, Landmark landmark,
                                      const Control& control) {
  const Formula formula = scene.fractal.formula();
  if (!scene.fractal.capabilities().routes || !view.stretch.is_none())
    throw InputError("landmarks are found in the Mandelbrot set and its powers, with no stretch; zoom in by hand");
  const Size size = scene.video.size;
  const WalkOptions walk{formula.power(), static_cast<double>(std::max(size.width, size.height)) / size.short_side(),
                         View{near, view.zoom * closer}};
  const Route route =
      landmark == Landmark::morph ? Route{{MoveKind::julia}, {MoveKind::tree}} : Route{{MoveKind::minibrot}};
  try {
    return find_route({route, 1, std::nullopt, walk}, control).value().waypoints;
  } catch (const InputError&) {
    throw InputError("nothing of that kind was found there; choose a point among fine detail");
  }
}

std::string dive_on(const SceneText& scene, double time, const TypedView& view,
                    const std::vector<Waypoint>& waypoints) {
  SceneText cut = scene.with(put_keyframe(scene, time, view));
  const std::vector<Keyframe> keys = Edit(cut).before.keyframes;
  for (std::size_t i = keys.size() - 1; keys[i].time > time + same_time; --i) cut.text = delete_keyframe(cut, i);

  Edit edit(cut);
  const std::size_t start = edit.views.size() - 1;
  const double depth = log2(view.zoom.float_exp());
  const Video& video = edit.before.video;
  Ease first_ease{};
  TypedView next = view;
  for (const CameraKey& key :
       camera_keys(waypoints, waypoint_times(waypoints, depth, std::nullopt), depth, false, first_ease)) {
    const Waypoint& waypoint = waypoints[key.waypoint];
    next.zoom = Decimal(floatexp_exp2(key.depth), 3);
    if (key.centres) next.centre = waypoint.centre.rounded_for(waypoint.height);
    if (key.settles)
      next.rotation = std::round(waypoint.rotation_from(next.rotation, video.flip, video.size) * 10) / 10;
    std::vector<std::string> entries{"time: " + time_text(time + key.time), "zoom: " + zoom_text(next.zoom)};
    if (key.ease != Ease::smooth) entries.push_back(ease_entry(key.ease));
    if (key.arrives) entries.push_back(fmt::format("landmark: {}", landmark_name(waypoint.landmark)));
    edit.yaml.insert_item("keyframes", edit.views.size(), entries);
    edit.views.push_back(next);
  }
  edit.yaml.set_in_keyframe(start, "ease", first_ease == Ease::in ? "in" : "in-out");
  return edit.finish();
}

Shot new_path_for(const Shot& scene, std::uint64_t seed, const Control& control) {
  if (!scene.fractal.capabilities().dives)
    throw InputError("the director finds no dives in a Julia set or the Buddhabrot; add keyframes by hand");
  const FloatExp zoom = std::clamp(scene.keyframes.back().view.zoom, FloatExp(shallowest_path), FloatExp(deepest_path));
  const DiveStyle style{.duration = std::max(scene.duration(), shortest_path_seconds), .size = scene.video.size};
  return parse_shot(
      found_dive_scene({zoom, seed, std::nullopt, scene.fractal.formula(scene.keyframes.front().constant)}, style,
                       control),
      "the new path");
}

std::string replace_path(const SceneText& scene, const Shot& path) {
  Edit edit(scene);
  for (std::size_t i = 0; i < edit.views.size(); ++i) edit.pin_location(i);
  std::vector<std::string> lines;
  const Keyframe* last = nullptr;
  for (const Keyframe& key : path.keyframes) {
    std::vector<std::string> entries{"time: " + time_text(key.time), "zoom: " + zoom_text(key.exact_zoom)};
    if (key.ease != Ease::smooth) entries.push_back(ease_entry(key.ease));
    if (key.landmark != Landmark::none) entries.push_back(fmt::format("landmark: {}", landmark_name(key.landmark)));
    if (key.view.rotation != (last != nullptr ? last->view.rotation : 0))
      entries.push_back(fmt::format("rotation: {}", key.view.rotation));
    if (path.stretched) entries.push_back("stretch: " + (key.auto_stretch ? "auto" : stretch_text(key.view.stretch)));
    if (last == nullptr || key.view.centre != last->view.centre)
      entries.push_back("centre: " + point_text(key.view.centre));
    lines.push_back(fmt::format("\n{{{}}}", fmt::join(entries, ", ")));
    last = &key;
  }
  edit.yaml.set_at_top("keyframes", fmt::format("[{}]", fmt::join(lines, ",")));
  edit.yaml.set_in_section("video", "duration", time_text(path.duration()));
  if (path.video.flip != edit.before.video.flip)
    edit.yaml.set_in_section("video", "flip", path.video.flip ? "true" : "false");
  return edit.checked();
}

}  // namespace mandelreel
