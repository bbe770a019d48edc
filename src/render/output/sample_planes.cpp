#include "render/output/sample_planes.h"

#include <fmt/format.h>

#include "base/text.h"
#include "render/output/frame_renderer.h"

namespace mandelreel {
namespace {

struct NamedChannel {
  std::string_view name;
  Channel channel;
  /// `up` is 1 if the tile's rows count up the picture, and otherwise −1.
  double (*read)(const Samples& tile, std::size_t i, double up);
};

double turns_of(double x, double y) {
  const double turns = std::atan2(y, x) / (2 * std::numbers::pi);
  return turns < 0 ? turns + 1 : turns;
}

// clang-format off
constexpr std::array<NamedChannel, 11> named_channels{{
    {"count", Channel::count, [](const Samples& tile, std::size_t i, double) { return tile.count[i]; }},
    {"distance", Channel::distance, [](const Samples& tile, std::size_t i, double) { return std::isinf(tile.count[i]) ? 0.0 : tile.distance[i]; }},
    {"slope", Channel::slope, [](const Samples& tile, std::size_t i, double up) { return turns_of(tile.slope_x[i], up * tile.slope_y[i]); }},
    {"whole_count", Channel::whole_count, [](const Samples& tile, std::size_t i, double) { return std::isinf(tile.count[i]) ? HUGE_VAL : tile.whole[i]; }},
    {"angle", Channel::angle, [](const Samples& tile, std::size_t i, double) { return turns_of(tile.angle_x[i], tile.angle_y[i]); }},
    {"stripes", Channel::stripe_average, [](const Samples& tile, std::size_t i, double) -> double { return tile.stripe[i]; }},
    {"cross_trap", Channel::cross_trap, [](const Samples& tile, std::size_t i, double) -> double { return tile.cross[i]; }},
    {"ring_trap", Channel::ring_trap, [](const Samples& tile, std::size_t i, double) -> double { return tile.ring[i]; }},
    {"point_trap", Channel::point_trap, [](const Samples& tile, std::size_t i, double) -> double { return tile.point[i]; }},
    {"period", Channel::cycle, [](const Samples& tile, std::size_t i, double) -> double { return tile.period[i]; }},
    {"depth", Channel::cycle, [](const Samples& tile, std::size_t i, double) -> double { return tile.depth[i]; }},
}};
// clang-format on

const NamedChannel& channel_named(const std::string& name) {
  const auto* found = std::ranges::find(named_channels, name, &NamedChannel::name);
  if (found != named_channels.end()) return *found;
  std::vector<std::string> known;
  known.reserve(named_channels.size());
  for (const NamedChannel& each : named_channels) known.emplace_back(each.name);
  throw InputError(fmt::format("there is no channel {}; {}", quoted_text(name), suggest(name, known)));
}

/// Appends a flat picture's samples to `planes`. The picture has one grid, with one sample for each pixel.
void read_tiles(const FrameSpec& spec, bool flip, TileStore& store, const Control& control,
                std::map<std::string, std::vector<double>>& planes) {
  const Size size = spec.size;
  for (const Rect& band : store.bands({spec.tiles().layers}, size, Block::height)) {
    const TileSet claimed = store.claim({spec.source->tiles(band).layers});
    claimed.compute(control.cancel);
    for (auto& [name, values] : planes) {
      const auto read = channel_named(name).read;
      values.reserve(static_cast<std::size_t>(size.area()));
      for (int y = band.y; y < band.bottom(); ++y) {
        const int row = flip ? y : size.height - 1 - y;
        for (int left = 0; left < size.width; left += tile_side) {
          const Samples& tile = claimed.samples(0, tile_of(left), tile_of(row));
          for (int x = 0; x < std::min(tile_side, size.width - left); ++x)
            values.push_back(read(tile, tile_index(x, row % tile_side), flip ? -1 : 1));
        }
      }
    }
    control.progress({"rendering", static_cast<double>(band.bottom()) / size.height});
  }
}

}  // namespace

PlanOptions options_for_counts(const Film& film) {
  return {.most = !film.lists_shots && film.shots.front().fractal.iterations ? SurveyDetail::none : SurveyDetail::full,
          .counts_only = true};
}

std::map<std::string, std::vector<double>> sample_planes(const ShotPlan& plan, double time,
                                                         std::vector<std::string> names, ReferenceCache& references,
                                                         const Control& control) {
  const Shot& shot = plan.shot();
  const Moment moment = plan.timeline().at(time);
  const bool flat = shot.fractal.capabilities().escape_times && shot.video.projection == Projection::flat &&
                    moment.tilt == 0 && moment.terrain.is_none();
  if (names.empty()) names = flat ? std::vector<std::string>{"count", "distance"} : std::vector<std::string>{"count"};
  std::map<std::string, std::vector<double>> planes;
  Channels channels = plan.channels();
  for (const std::string& name : names) {
    channels = channels | channel_named(name).channel;
    planes[name];
    if (!flat && name != "count")
      throw InputError(
          fmt::format("terrain, a sphere and the Buddhabrot have only the channel 'count'; leave out '{}'", name));
  }
  FrameRenderer renderer(references, control.cancel);
  const FrameSpec spec = plan.still({.size = shot.video.size, .moment = moment, .channels = channels});
  if (const auto grid = spec.source->finest_grid(); grid && grid->reference_key)
    prepare_reference(*grid->reference_key, spec.size, references, control);
  if (flat) {
    read_tiles(spec, shot.video.flip, renderer.tiles(), control, planes);
  } else {
    std::vector<double>& counts = planes["count"];
    renderer.raw_values(spec,
                        [&](std::span<const double> row) { counts.insert(counts.end(), row.begin(), row.end()); });
  }
  return planes;
}

}  // namespace mandelreel
