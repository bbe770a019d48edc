#include "render/output/scene_memory.h"

#include <set>

#include "render/film/panels.h"
#include "scene/yaml/node.h"

namespace mandelreel {

namespace {

// The figure for a song is a little above what was measured. The others are generous estimates.
constexpr double bytes_per_song_second = 25e3;
constexpr double bytes_per_keyframe = 16e3;
constexpr double bytes_per_yaml_value = 1e3;
/// Reading a palette's file, and the tables that are kept of recent frames, take this many times the palette.
constexpr double copies_of_largest_palette = 60;

std::set<const LoadedImage*> distinct_images(const Film& film) {
  std::set<const LoadedImage*> images;
  for (const auto& [file, image] : film.image_files) images.insert(image.get());
  return images;
}

/// The most bytes that the sprites of a film's images take at once.
std::size_t sprite_bytes(const Film& film) {
  std::set<std::pair<std::size_t, const Texture*>, std::greater<>> sprites;
  for (const Shot& shot : film.shots) {
    for (const Annotation& each : shot.annotations) {
      if (!each.image) continue;
      const Rect rect = panel_rect(each, film.video.size);
      const Size size{std::min(rect.width, each.image->width()), std::min(rect.height, each.image->height())};
      sprites.emplace(static_cast<std::size_t>(size.area()) * Sprite::bytes_per_pixel, each.image.get());
    }
  }
  std::size_t bytes = 0;
  auto largest = sprites.begin();
  for (std::size_t left = std::min(sprites.size(), most_panels_shown(film.shots)); left > 0; --left)
    bytes += largest++->first;
  return bytes;
}

}  // namespace

std::size_t image_decoding_bytes(const Film& film) {
  std::size_t most = 0;
  for (const LoadedImage* image : distinct_images(film)) most = std::max(most, image->decoding_bytes);
  return most;
}

std::size_t image_bytes(const Film& film) {
  std::size_t bytes = sprite_bytes(film);
  for (const LoadedImage* image : distinct_images(film)) bytes += image->texture.bytes();
  return bytes;
}

std::size_t scene_bytes(const Film& film) {
  std::set<const Palette*> palettes;
  const std::vector<Keyframe> keyframes = film.all_keyframes();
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
  return image_bytes(film) +
         static_cast<std::size_t>(
             (stops + most_stops * copies_of_largest_palette) * sizeof(Stop) +
             static_cast<double>(keyframes.size()) * bytes_per_keyframe +
             (film.document ? static_cast<double>(film.document->weight) * bytes_per_yaml_value : 0) +
             (film.music.song ? film.music.song->seconds() * bytes_per_song_second : 0));
}

}  // namespace mandelreel
