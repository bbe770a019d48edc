#include "jobs/export/passes.h"

#include <fmt/format.h>

#include "render/output/sample_planes.h"
#include "render/terrain/perspective.h"

namespace mandelreel {
namespace {

/// Passes are whole in memory, at up to 50 bytes a pixel.
constexpr double most_pass_pixels = 36e6;
/// The distance from the set at which a flat picture's relief is half as steep, as a share of the short side.
constexpr double relief_width = 1.0 / 12;

/// A direction or a point in the camera's space: right, up, and towards the camera.
using Spatial = std::array<double, 3>;

void add_normals(Size size, const std::function<Spatial(int x, int y)>& normal_at, NamedPlanes& planes) {
  const std::array axes{&planes["normal.X"], &planes["normal.Y"], &planes["normal.Z"]};
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const Spatial normal = normal_at(x, y);
      const double length = std::hypot(normal[0], normal[1], normal[2]);
      for (std::size_t i = 0; i < axes.size(); ++i)
        axes[i]->push_back(length > 0 ? static_cast<float>(normal[i] / length) : 0);
    }
  }
}

/// The normal of terrain, from the ranges of a pixel and its neighbours. It is 0 in the sky.
Spatial ground_normal(const Perspective& view, const std::vector<float>& ranges, int x, int y) {
  const auto range_at = [&](int column, int row) {
    const bool there = column >= 0 && column < view.size.width && row >= 0 && row < view.size.height;
    return there ? ranges[static_cast<std::size_t>(row) * view.size.width + column] : HUGE_VAL;
  };
  const auto point_at = [&](int column, int row) {
    const Complex across = view.on_screen(column + 0.5, row + 0.5) * range_at(column, row);
    return Spatial{across.re, across.im, -Perspective::eye_distance * range_at(column, row)};
  };
  // The neighbour at the nearer range is on the same side of any ridge.
  const auto tangent = [&](int right, int down) {
    const auto gap = [&](int sign) { return std::abs(range_at(x + sign * right, y + sign * down) - range_at(x, y)); };
    const int sign = gap(1) < gap(-1) ? 1 : -1;
    const Spatial from = point_at(x, y);
    const Spatial to = point_at(x + sign * right, y + sign * down);
    return Spatial{(to[0] - from[0]) * sign, (to[1] - from[1]) * sign, (to[2] - from[2]) * sign};
  };
  const Spatial a = tangent(1, 0);
  const Spatial b = tangent(0, -1);
  const Spatial normal{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  return std::isfinite(normal[0] + normal[1] + normal[2]) ? normal : Spatial{};
}

}  // namespace

void check_passes(const Film& film) {
  const Video& video = film.video;
  if (!video.passes.empty() && video.size.area() > most_pass_pixels)
    throw InputError(
        video.size_place.value_or(Place{}),
        "a picture with passes has at most 36 million pixels; choose a smaller size, or remove video.passes");
  for (const Shot& shot : film.shots) {
    for (const std::string& pass : video.passes) {
      const std::string_view lacking = !shot.fractal.capabilities().escape_times                 ? "the Buddhabrot"
                                       : video.projection != Projection::flat && pass != "count" ? "a sphere"
                                       : shot.has_terrain() && pass == "distance"                ? "terrain"
                                                                                                 : "";
      if (!lacking.empty())
        throw InputError(fmt::format("{} has no {} pass; remove it from video.passes", lacking, pass));
    }
  }
}

NamedPlanes passes_at(const FilmPlan& plan, double seconds, ReferenceCache& references, Cancel cancel) {
  const Size size = plan.film().video.size;
  const auto wants = [&](std::string_view pass) { return std::ranges::count(plan.film().video.passes, pass) > 0; };
  const auto [number, time] = plan.main_shot(plan.film().playback().time_at(seconds));
  const ShotPlan& shot = plan.shot(number);
  const FrameSpec spec = shot.still({.seconds = time, .size = size});
  const bool flat = spec.moment.tilt == 0 && spec.moment.terrain.is_none();
  std::vector<std::string> names;
  if (wants("count")) names.emplace_back("count");
  if (wants("distance") || (flat && wants("normal"))) names.emplace_back("distance");
  if (flat && wants("normal")) names.emplace_back("slope");
  std::map<std::string, std::vector<double>> samples;
  if (!names.empty()) samples = sample_planes(shot, time, names, references, {cancel});

  NamedPlanes planes;
  for (const char* name : {"count", "distance"}) {
    if (wants(name))
      std::ranges::transform(samples[name], std::back_inserter(planes[name]),
                             [](double value) { return static_cast<float>(value); });
  }
  if (!wants("depth") && !wants("normal")) return planes;
  std::vector<float> ranges =
      flat ? std::vector<float>(static_cast<std::size_t>(size.area()), 1) : spec.source->ranges(references, cancel);
  // Normals are measured along the picture's own sides, whatever its bank.
  const Perspective view(size, spec.moment.tilt);
  const auto relief_normal = [&, &distances = samples["distance"], &slopes = samples["slope"]](int x, int y) {
    const std::size_t i = static_cast<std::size_t>(y) * size.width + x;
    const Complex lean = turn(360 * slopes[i]) *
                         (distances[i] > 0 ? relief_width / (distances[i] / size.short_side() + relief_width) : 0);
    return Spatial{lean.re, lean.im, 1};
  };
  if (wants("normal"))
    add_normals(
        size, [&](int x, int y) { return flat ? relief_normal(x, y) : ground_normal(view, ranges, x, y); }, planes);
  if (wants("depth")) planes["depth"] = std::move(ranges);
  return planes;
}

}  // namespace mandelreel
