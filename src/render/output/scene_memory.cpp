#include "render/output/scene_memory.h"

#include <set>

#include "scene/yaml/node.h"

namespace mandelreel {

namespace {

// The song's is a little above what was measured. The others are generous estimates.
constexpr double bytes_per_song_second = 25e3;
constexpr double bytes_per_keyframe = 16e3;
constexpr double bytes_per_yaml_value = 1e3;
/// Reading a palette's file, and the tables that are kept of recent frames, take this many times the palette.
constexpr double copies_of_largest_palette = 60;

}  // namespace

std::size_t scene_bytes(const Scene& scene) {
  std::set<const Palette*> palettes;
  const std::vector<Keyframe> keyframes = scene.all_keyframes();
  for (const Keyframe& key : keyframes) {
    palettes.insert(key.colouring.colours.get());
    for (const ColourLayer& layer : key.colouring.layers) palettes.insert(layer.colour_map.colours.get());
    if (key.colouring.interior_map) palettes.insert(key.colouring.interior_map->colour_map.colours.get());
  }
  double stops = 0;
  double most_stops = 0;
  for (const Palette* palette : palettes) {
    stops += static_cast<double>(palette->stops.size());
    most_stops = std::max(most_stops, static_cast<double>(palette->stops.size()));
  }
  return static_cast<std::size_t>(
      (stops + most_stops * copies_of_largest_palette) * sizeof(Stop) +
      static_cast<double>(keyframes.size()) * bytes_per_keyframe +
      (scene.document ? static_cast<double>(scene.document->weight) * bytes_per_yaml_value : 0) +
      (scene.music.song ? scene.music.song->seconds() * bytes_per_song_second : 0));
}

}  // namespace mandelreel
