#include "scene/format/keys.h"

#include <fmt/format.h>

#include "fractal/buddhabrot/request.h"
#include "io/import/numbers.h"
#include "scene/format/captions_value.h"
#include "scene/format/formula_value.h"
#include "scene/format/song_time.h"
#include "scene/format/written_value.h"
#include "scene/music/beats.h"

namespace mandelreel {
namespace {

void read_audio(const Node& value, const Key&, SceneBuilder& builder) {
  if (is_word(value, "none")) return;
  const bool detailed = value.kind == Node::Kind::map;
  if (detailed) expect_keys(value, std::array<std::string, 2>{"file", "start"});
  const Node& file = detailed ? required(value, "file", "{file: track.flac, start: 30}") : value;
  const Node* start = value.find("start");
  builder.shot.video.audio = Soundtrack{path_of(file), start != nullptr ? parsed(*start, parse_time) : 0, file.place};
}

void read_projection(const Node& value, const Key& key, SceneBuilder& builder) {
  Video& video = builder.shot.video;
  choose(video.projection, value, key);
  if (video.projection == Projection::flat) return;
  if (!video.size_place) video.size = {3840, 1920};
  if (video.motion_blur > 0)
    throw InputError(value.place, "a sphere cannot have motion blur; remove video.motion_blur");
  if (!video.antialias) throw InputError(value.place, "a sphere is always filtered; remove 'antialias: false'");
}

void read_transfer(const Node& value, const Key& key, SceneBuilder& builder) {
  Video& video = builder.shot.video;
  choose(video.transfer, value, key);
  if (video.hdr != Hdr::none && video.transfer != TransferTag::srgb)
    throw InputError(value.place, "HDR has a curve of its own; remove video.transfer or video.hdr");
}

void read_pause(const Node& value, const Key&, SceneBuilder& builder) {
  // A GIF's delay has 16 bits of hundredths.
  constexpr double longest = 600;
  builder.shot.video.pause = parsed(value, parse_time);
  if (builder.shot.video.pause > longest) throw InputError(value.place, "a pause is at most 600 seconds; shorten it");
}

void read_iterations(const Node& value, const Key&, SceneBuilder& builder) {
  if (is_word(value, "auto")) return;
  if (auto* buddhabrot = std::get_if<Buddhabrot>(&builder.shot.fractal.kind)) {
    auto& limits = buddhabrot->limits;
    if (value.kind == Node::Kind::list && value.items.size() != limits.size())
      throw InputError(value.place,
                       "give one limit for the palette, or three for red, green and blue, as in [5000, 500, 50]");
    for (std::size_t i = 0; i < limits.size(); ++i)
      limits[i] = whole_of(value.items.empty() ? value : *value.items[i], 2, max_buddhabrot_limit);
    return;
  }
  if (value.kind == Node::Kind::list)
    throw InputError(value.place, "only the Buddhabrot takes several limits; give one, or add 'formula: buddhabrot'");
  builder.shot.fractal.iterations = whole_of(value, 1, max_iterations);
}

void read_keyframe_iterations(const Node& value, const Key&, SceneBuilder& builder) {
  if (builder.shot.fractal.as<Buddhabrot>() != nullptr)
    throw InputError(value.place, "the Buddhabrot's limits cannot change; give them as fractal.iterations");
  builder.key.iterations = is_word(value, "auto") ? std::nullopt : std::optional(whole_of(value, 1, max_iterations));
}

void read_power(const Node& value, const Key&, SceneBuilder& builder) {
  builder.power = static_cast<int>(whole_of(value, 2, Formula::max_power));
  builder.shot.fractal.kind = Power{builder.power};
}

void read_formula(const Node& value, const Key&, SceneBuilder& builder) {
  Fractal& fractal = builder.shot.fractal;
  fractal.family = is_word(value, "julia") ? Family::julia : Family::mandelbrot;
  fractal.kind = Power{builder.power};
  builder.written.reset();
  if (is_word(value, "buddhabrot")) {
    fractal.kind = Buddhabrot{};
  } else if (fractal.family != Family::julia && !read_written_formula(value, builder)) {
    fractal.set_rule(rule_of(steps_of(value, builder.power)));
  }
}

void read_julia(const Node& value, const Key&, SceneBuilder& builder) {
  Family& family = builder.shot.fractal.family;
  if (builder.written && !flag_of(value)) family = Family::mandelbrot;
  if (family == Family::julia && !flag_of(value))
    throw InputError(value.place, "'formula: julia' says the opposite; remove one of the two");
  if (flag_of(value)) family = Family::julia;
}

void read_stretch(const Node& value, const Key&, SceneBuilder& builder) {
  builder.key.auto_stretch = is_word(value, "auto");
  builder.key.view.stretch = builder.key.auto_stretch ? Stretch{} : stretch_of(value);
}

void read_constant(const Node& value, const Key&, SceneBuilder& builder) {
  const Point constant = point_of(value);
  // A written formula's set may lie anywhere.
  builder.key.constant = builder.written ? constant : at_place(value.place, [&] { return checked_constant(constant); });
}

void read_centre(const Node& value, const Key&, SceneBuilder& builder) {
  builder.key.view.centre = point_of(value);
  builder.key.centre_place = value.place;
}

// clang-format off
constexpr std::array<Key, 20> video_keys{{
    {"size", "size", "1920x1080", "Width and height, or 360p, 480p, 720p, 1080p, 1440p, 4k, 8k, square or vertical.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.size = size_of(v); d.shot.video.size_place = v.place; }},
    {"fps", "number", "30", "Frames a second, from 0.01 to 240. 29.97 and 30000/1001 work too.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.fps = frame_rate_of(v); }},
    {"duration", "time", "", "The video's length. By default, the last keyframe's time.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.duration = parsed(v, parse_time); }},
    {"quality", "draft standard high master", "standard", "How many samples make a pixel.",
     [](const Node& v, const Key& k, SceneBuilder& d) { choose(d.shot.video.quality, v, k); }},
    {"loop", "none wrap bounce", "none", "With wrap the end meets the start. With bounce the video plays forward, then back.",
     [](const Node& v, const Key& k, SceneBuilder& d) { choose(d.shot.video.loop, v, k); }},
    {"motion_blur", "number", "auto", "The shutter, as a share of a frame from 0 to 1. With auto it opens only for fast moves.",
     [](const Node& v, const Key&, SceneBuilder& d) { if (!is_word(v, "auto")) d.shot.video.motion_blur = number_of(v, 0, 1); }},
    {"audio", "audio", "none", "A soundtrack in any format that FFmpeg reads, or {file, start}.", read_audio, 0, false},
    {"tempo", "number", "auto", "The soundtrack's beats a minute, from 60 to 200, if the tempo that is found is wrong.",
     [](const Node& v, const Key&, SceneBuilder& d) { if (!is_word(v, "auto")) d.shot.video.tempo = number_of(v, least_tempo, most_tempo); }},
    {"fade", "fade", "[0, 0]", "Seconds in from black and silence, and out to them.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.fade = fade_of(v); }},
    {"flip", "flag", "false", "Whether the imaginary axis points down. An imported location sets the default.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.flip = flag_of(v); }},
    {"overlay", "none zoom scale", "none", "In the lower left corner: the zoom, or how large the first picture would be by now.",
     [](const Node& v, const Key& k, SceneBuilder& d) { choose(d.shot.video.overlay, v, k); }},
    {"antialias", "flag", "true", "With false, a pixel is the exact colour of its centre: no filtering, band-limiting or dither.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.antialias = flag_of(v); }},
    {"bits", "8 16", "8", "Bits a channel in PNG and FFV1 output.",
     [](const Node& v, const Key& k, SceneBuilder& d) { d.shot.video.bits = 8 << choice_of(v, k.type); }},
    {"grey", "flag", "false", "Whether PNG and JPEG output has one grey channel.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.grey = flag_of(v); }},
    {"hdr", "none pq hlg", "none", "High dynamic range: BT.2020 in 10 bits, with white at 203 nits and highlights above it.",
     [](const Node& v, const Key& k, SceneBuilder& d) { choose(d.shot.video.hdr, v, k); }},
    {"transfer", "srgb bt709", "srgb", "The curve that a video without HDR is tagged with. The pixels are the same under both.", read_transfer},
    {"projection", "flat 360", "flat", "With 360, an equirectangular sphere, by default 3840x1920.", read_projection},
    {"pause", "time", "0", "Seconds on the last frame before a GIF or WebP repeats, up to 600.", read_pause, 0, false},
    {"metadata", "flag", "true", "Whether pictures and videos carry their location or scene.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.metadata = flag_of(v); }, 0, false},
    {"captions", "captions", "none", "A .srt, .vtt or .ass file, {file, encoding}, or a list of such files and of titles: {text, from, to, at, size, font, colour}.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.captions = captions_of(v, d.shot.video, d.warnings); }},
}};

constexpr Key constant_key{"constant", "point", "[-0.8, 0.156]", "A Julia set's c. Changing it between keyframes morphs the set.", read_constant};

constexpr std::array<Key, 10> fractal_keys{{
    {"power", "number", "2", "The power of z, from 2 to 8.", read_power},
    {"parameters", "parameters", "", "Complex numbers that a written formula names, as in {k: [1, 0]}.", read_parameters},
    {"formula", "formula", "mandelbrot", "A formula's name or an expression, a list of up to 16 to take in turn, or buddhabrot. julia is short for mandelbrot with julia: true.", read_formula},
    {"julia", "flag", "false", "Whether the pixel is the first z, and the constant is c.", read_julia},
    constant_key,
    {"start", "number", "", "The first z, as an expression in c. By default 0.", read_start},
    {"bailout", "number", "", "An orbit ends when the modulus of z is above this, up to 1e100. By default 1000, or with converge 1e30.", read_bailout},
    {"converge", "number", "", "It also ends when a step is shorter than this, down to 1e-12. By default never.", read_converge},
    {"iterations", "limits", "auto", "The iteration limit. With auto it follows the depth. The Buddhabrot takes one or three, by default [5000, 500, 50].", read_iterations},
    {"least_iterations", "number", "0", "A floor for the automatic limit. An imported location raises it to its own limit.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.shot.fractal.least_iterations = whole_of(v, 0, max_iterations); }},
}};

constexpr std::array<Key, 14> keyframe_keys{{
    {"time", "time", "0", "Seconds from the start: 70, 2.5s or 1:10; or bar 33 or section 3 of the song. Later keyframes need this or speed.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.key.time = song_time_of(v, d); }},
    {"speed", "number", "", "In place of time: doublings of the zoom a second since the last keyframe.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.speed = number_of(v, 1e-4, 1e6); }},
    {"location", "location", "", "A saved location, or {file, name} for a file of many. It gives the view, and the default formula.", nullptr},
    {"centre", "point", "[-0.5, 0]", "The middle of the picture: [re, im], {re, im} or a + bi. Every digit is kept. Folded formulas start from their own middle.", read_centre},
    {"zoom", "number", "1", "The picture's short side is 4 / zoom units.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.key.exact_zoom = parsed(v, parse_zoom); }},
    {"rotation", "number", "0", "Degrees anticlockwise. 720 is two whole turns.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.key.view.rotation = number_of(v, -most_turning, most_turning); }},
    {"tilt", "number", "0", "Degrees from straight down, up to 85. The rotation is then the camera's heading.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.key.tilt = number_of(v, 0, max_tilt); }, max_tilt},
    {"stretch", "stretch", "none", "{factor, angle} draws the plane out along a direction, before it is rotated. auto undoes the set's own skew.", read_stretch},
    {"ease", ease_names, "smooth", "The pacing of the leg after this keyframe. It is not inherited.",
     [](const Node& v, const Key& k, SceneBuilder& d) { choose(d.key.ease, v, k); }},
    {"landmark", "none julia morph minibrot", "none", "What the keyframe shows, for previews and a video's chapters. It is not inherited.",
     [](const Node& v, const Key& k, SceneBuilder& d) { choose(d.key.landmark, v, k); }, 0, false},
    {"iterations", "number", "", "The iteration limit from here on, or auto. It changes by equal factors in equal times.", read_keyframe_iterations},
    {"pointer", "point", "", "A point for annotations to follow. By default, or with the word centre, it is the centre.",
     [](const Node& v, const Key&, SceneBuilder& d) { d.key.pointer = is_word(v, "centre") || is_word(v, "center") ? std::nullopt : std::optional(point_of(v)); }},
    {"parameters", "parameters", "", "New values for some of a written formula's parameters.", read_keyframe_parameters},
    {constant_key.name, constant_key.type, "", constant_key.help, constant_key.read},
}};
// clang-format on

}  // namespace

std::vector<std::string> names_in(std::initializer_list<Section> sections) {
  std::vector<std::string> names;
  for (const Section& section : sections) {
    for (const Key& key : section.keys) names.emplace_back(key.name);
  }
  return names;
}

void read_defaults(const Section& section, SceneBuilder& builder) {
  for (const Key& key : section.keys) {
    if (!key.fallback.empty()) key.read(parse_yaml(std::string(key.fallback), builder.shot.file), key, builder);
  }
}

void read_keys(const Node& map, const Section& section, SceneBuilder& builder) {
  for (const Key& key : section.keys) {
    if (const Node* value = map.find(key.name); value != nullptr && key.read != nullptr) key.read(*value, key, builder);
  }
}

Section video_section() { return {"video", video_keys}; }
Section fractal_section() { return {"fractal", fractal_keys}; }
Section keyframe_section() { return {"keyframes", keyframe_keys}; }

}  // namespace mandelreel
