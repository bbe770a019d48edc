#include "compat/released_keys.h"

#include "base/text.h"
#include "fractal/samples/digests.h"

namespace mandelreel::compat {
namespace {

// clang-format off
constexpr std::array<std::pair<std::string_view, std::string_view>, 8> released_keys{{
    {"", "version video fractal colouring music keyframes"},
    {"video", "size fps duration quality loop motion_blur fade flip overlay antialias bits grey hdr projection captions"},
    {"fractal", "power formula julia constant iterations least_iterations"},
    {"colouring", "look palette blend repeat method shape cycle curve pace offset dust layers interior outline relief light gloss glow brightness"},
    {"layers", "mode opacity cycle palette blend repeat method shape pace offset"},
    {"interior", "method colour palette blend repeat pace offset"},
    {"music", "follow drive by"},
    {"keyframes", "time speed location centre zoom rotation stretch ease constant"},
}};
// clang-format on

void add_colour(Digest& digest, const Srgb& colour) { digest.add(colour.x, colour.y, colour.z); }

void add_palette(Digest& digest, const Palette& palette) {
  for (const Stop& stop : palette.stops) {
    add_colour(digest.add(stop.at), stop.colour);
    if (stop.alpha != 1) digest.add(stop.alpha);
  }
  digest.add(palette.spaced, palette.blend, palette.repeat);
}

/// A method as it is digested. `Method::written` keeps the number that it had before `rank` and `figure` were added.
Method numbered(Method method) {
  return method == Method::written ? Method::rank : method == Method::rank ? Method::written : method;
}

void add_colour_map(Digest& digest, const ColourMapSpec& colour_map) {
  add_palette(digest, colour_map.palette());
  digest.add(numbered(colour_map.method), colour_map.shape, colour_map.cycle.kind, colour_map.cycle.length,
             colour_map.pace, colour_map.offset);
}

/// Adds the colouring keys that release 1.0 lacked, but only where a scene uses them, so that its fingerprints hold.
void add_look(Digest& digest, const Colouring& colouring) {
  const auto newer = std::tuple(colouring.method == Method::trap ? colouring.shape : Shape{}, colouring.pace,
                                colouring.gloss, colouring.glow, colouring.brightness);
  if (newer != std::tuple(Shape{}, 1.0, 0.0, 0.0, 1.0))
    std::apply([&](auto... values) { digest.add(values...); }, newer);
  if (colouring.interior_alpha != 1) digest.add(colouring.interior_alpha);
  if (colouring.curve != Curve::linear) digest.add(colouring.curve);
  for (const ColourLayer& layer : colouring.layers)
    add_colour_map(digest.add(layer.own_cycle, layer.mode, layer.opacity), layer.colour_map);
  if (colouring.interior_map)
    add_colour_map(digest.add(colouring.interior_map->method), colouring.interior_map->colour_map);
}

void add_keyframe(Digest& digest, const Keyframe& key) {
  add_to(digest, key.view.centre);
  add_to(digest, key.constant);
  digest.add(key.time, key.view.zoom.mantissa, key.view.zoom.exponent, key.view.rotation, key.ease);
  const Colouring& colouring = key.colouring;
  add_palette(digest, colouring.palette());
  digest.add(numbered(colouring.method), colouring.cycle.kind, colouring.cycle.length);
  add_colour(digest.add(colouring.offset, colouring.outline, colouring.relief, colouring.light), colouring.interior);
  add_look(digest, colouring);
  add_to(digest, key.view.stretch);
  if (key.auto_stretch) digest.add(std::string_view("auto stretch"));
}

}  // namespace

bool is_released_key(std::string_view section, std::string_view key) {
  return std::ranges::any_of(released_keys,
                             [&](const auto& entry) { return entry.first == section && has_word(entry.second, key); });
}

void add_released_keys(Digest& digest, const Shot& shot, std::string_view captions) {
  const Video& video = shot.video;
  digest.add(video.size.width, video.size.height, video.fps.frames, video.fps.seconds, shot.duration());
  digest.add(video.quality, video.loop, video.motion_blur.value_or(-1), video.fade.in, video.fade.out, video.flip,
             video.overlay);
  digest.add(video.antialias, video.bits, video.grey);
  digest.add(shot.fractal.family, shot.fractal.formula().power(), shot.fractal.iterations.value_or(0),
             shot.fractal.least_iterations);
  if (const auto* folded = shot.fractal.as<Folded>()) add_to(digest, folded->steps);
  for (const Keyframe& key : shot.keyframes) add_keyframe(digest, key);
  if (shot.clears_dust()) digest.add(std::string_view("clear dust"));
  if (const auto* buddhabrot = shot.fractal.as<Buddhabrot>())
    std::apply([&](auto... limits) { digest.add(limits...); }, buddhabrot->limits);
  if (!captions.empty()) digest.add(captions);
  if (video.hdr != Hdr::none || video.projection != Projection::flat) digest.add(video.hdr, video.projection);
  if (shot.music.song) digest.add(shot.music.song->digest(), shot.music.start);
  for (const Drive& drive : shot.music.drives) digest.add(drive.follow, drive.drive, drive.by);
}

}  // namespace mandelreel::compat
