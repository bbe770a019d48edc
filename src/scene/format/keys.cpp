#include "scene/format/keys.h"

#include <fmt/ranges.h>

#include "fractal/buddhabrot/request.h"
#include "scene/format/captions_value.h"
#include "scene/format/formula_value.h"
#include "scene/format/fractint_value.h"
#include "scene/format/key_codecs.h"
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

void read_passes(const Node& value, const Key&, SceneBuilder& builder) {
  std::vector<std::string>& passes = builder.shot.video.passes;
  passes.clear();
  const auto add = [&](const Node& pass) {
    const std::string name(word_for(pass_names, choice_of(pass, pass_names)));
    if (std::ranges::count(passes, name) == 0) passes.push_back(name);
  };
  if (value.kind != Node::Kind::list) add(value);
  for (const auto& item : value.items) add(*item);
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
  } else if (fractal.family != Family::julia && !read_fractint_formula(value, builder) &&
             !read_written_formula(value, builder)) {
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

void read_shift(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  builder.key.shift = point_of(value).narrow();
  if (extent(builder.key.shift) > max_shift)
    throw InputError(
        value.place,
        fmt::format("a shift is in short sides of the picture, not pixels; use from -{0} to {0}", max_shift));
}

void read_centre(const Node& value, const Key&, SceneBuilder& builder) {
  builder.key.view.centre = point_of(value);
  builder.key.centre_place = value.place;
}

std::string write_size(const SceneBuilder& values, const Key&) {
  const Size size = values.shot.video.size;
  return size == parse_size("720p") ? "720p" : fmt::format("{}x{}", size.width, size.height);
}

/// A rate is a decimal if that is exact, and otherwise a fraction.
std::string write_fps(const SceneBuilder& values, const Key&) {
  const FrameRate fps = values.shot.video.fps;
  return 1000 % fps.seconds == 0 && parse_frame_rate(number_text(fps.value())) == fps
             ? number_text(fps.value())
             : fmt::format("{}/{}", fps.frames, fps.seconds);
}

std::string write_audio(const SceneBuilder& values, const Key&) {
  const std::optional<Soundtrack>& audio = values.shot.video.audio;
  if (!audio) return "none";
  const std::string file = yaml_quoted(audio->file.string());
  return audio->start > 0 ? in_braces({{"file", file}, {"start", number_text(audio->start)}}) : file;
}

std::string write_formula(const SceneBuilder& values, const Key&) {
  const Fractal& fractal = values.shot.fractal;
  return fractal.as<Buddhabrot>() != nullptr ? "buddhabrot" : formula_text(fractal.formula());
}

std::string write_constant(const SceneBuilder& values, const Key&) { return point_text(values.key.constant); }

std::string limit_text(std::optional<std::uint64_t> limit) { return limit ? std::to_string(*limit) : "auto"; }

std::string write_iterations(const SceneBuilder& values, const Key&) {
  const auto* buddhabrot = values.shot.fractal.as<Buddhabrot>();
  return buddhabrot != nullptr ? fmt::format("[{}]", fmt::join(buddhabrot->limits, ", "))
                               : limit_text(values.shot.fractal.iterations);
}

std::string write_least_iterations(const SceneBuilder& values, const Key&) {
  const Fractal& fractal = values.shot.fractal;
  return std::to_string(fractal.as<Buddhabrot>() != nullptr ? 0 : fractal.least_iterations);
}

// clang-format off
constexpr std::array<Key, 23> video_keys{{
    {"size", "size", "1920x1080", "Width and height, or 360p, 480p, 720p, 1080p, 1440p, 4k, 8k, square or vertical.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.size = size_of(v); d.shot.video.size_place = v.place; },
      write_size}},
    {"fps", "number", "30", "Frames a second, from 0.01 to 240. 29.97 and 30000/1001 work too.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.fps = frame_rate_of(v); },
      write_fps}},
    {"duration", "time", "", "The video's length. By default, the last keyframe's time.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.duration = parsed(v, parse_time); },
      [](const SceneBuilder& d, const Key&) { return d.shot.video.duration ? number_text(*d.shot.video.duration) : ""; }}},
    {"quality", "draft standard high master", "standard", "How many samples make a pixel.",
     a_choice([](auto& d) { return &d.shot.video.quality; })},
    {"loop", "none wrap bounce", "none", "With wrap the end meets the start. With bounce the video plays forward, then back.",
     a_choice([](auto& d) { return &d.shot.video.loop; })},
    {"motion_blur", "number", "auto", "The shutter, as a share of a frame from 0 to 1. With auto it opens only for fast moves.",
     a_number_or_auto([](auto& d) { return &d.shot.video.motion_blur; }, 0, 1)},
    {"audio", "audio", "none", "A soundtrack in any format that FFmpeg reads, or {file, start}.", {read_audio, write_audio}, 0, Affects::nothing},
    {"tempo", "number", "auto", "The soundtrack's beats a minute, from 60 to 200, if the tempo that is found is wrong.",
     a_number_or_auto([](auto& d) { return &d.shot.video.tempo; }, least_tempo, most_tempo)},
    {"fade", "fade", "[0, 0]", "Seconds in from black and silence, and out to them.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.fade = fade_of(v); },
      [](const SceneBuilder& d, const Key&) { return fmt::format("[{}, {}]", d.shot.video.fade.in, d.shot.video.fade.out); }}},
    {"flip", "flag", "false", "Whether the imaginary axis points down. An imported location sets the default.",
     a_flag([](auto& d) { return &d.shot.video.flip; })},
    {"overlay", "none zoom scale", "none", "In the lower left corner: the zoom, or how large the first picture would be by now.",
     a_choice([](auto& d) { return &d.shot.video.overlay; })},
    {"antialias", "flag", "true", "With false, a pixel is the exact colour of its centre: no filtering, band-limiting or dither.",
     a_flag([](auto& d) { return &d.shot.video.antialias; })},
    {"filter", "auto box", "auto", "How samples make a pixel. With auto, a Mitchell filter keeps motion steady. box is the mean over the pixel's square, which shimmers.",
     a_choice([](auto& d) { return &d.shot.video.filter; })},
    {"bits", "8 16", "8", "Bits a channel in PNG and FFV1 output.",
     {[](const Node& v, const Key& k, SceneBuilder& d) { d.shot.video.bits = 8 << choice_of(v, k.type); },
      [](const SceneBuilder& d, const Key&) { return number_text(std::min(d.shot.video.bits, 16)); }}},
    {"grey", "flag", "false", "Whether PNG and JPEG output has one grey channel.",
     a_flag([](auto& d) { return &d.shot.video.grey; })},
    {"alpha", "flag", "false", "Whether the output has an alpha channel. Without one, what is clear is black.",
     a_flag([](auto& d) { return &d.shot.video.alpha; })},
    {"passes", "passes", "[]", "More channels for an EXR: any of count, distance, depth and normal.",
     {read_passes, [](const SceneBuilder& d, const Key&) { return fmt::format("[{}]", fmt::join(d.shot.video.passes, ", ")); }}},
    {"hdr", "none pq hlg", "none", "High dynamic range: BT.2020 in 10 bits, with white at 203 nits and highlights above it.",
     a_choice([](auto& d) { return &d.shot.video.hdr; })},
    {"transfer", "srgb bt709", "srgb", "The curve that a video without HDR is tagged with. The pixels are the same under both.",
     a_choice([](auto& d) { return &d.shot.video.transfer; }, read_transfer)},
    {"projection", "flat 360", "flat", "With 360, an equirectangular sphere, by default 3840x1920.",
     a_choice([](auto& d) { return &d.shot.video.projection; }, read_projection)},
    {"pause", "time", "0", "Seconds on the last frame before a GIF or WebP repeats, up to 600.",
     {read_pause, [](const SceneBuilder& d, const Key&) { return number_text(d.shot.video.pause); }}, 0, Affects::nothing},
    {"metadata", "flag", "true", "Whether pictures and videos carry their location or scene.",
     a_flag([](auto& d) { return &d.shot.video.metadata; }), 0, Affects::nothing},
    {"captions", "captions", "none", "A .srt, .vtt or .ass file, {file, encoding}, or a list of such files and of titles: {text, from, to, at, size, font, colour}.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.shot.video.captions = captions_of(v, d.shot.video, d.warnings); }}},
}};

constexpr Key constant_key{"constant", "point", "[-0.8, 0.156]", "A Julia set's c. Changing it between keyframes morphs the set.", {read_constant, write_constant}};

constexpr std::array<Key, 12> fractal_keys{{
    {"power", "number", "2", "The power of z, from 2 to 8.", {read_power, [](const SceneBuilder& d, const Key&) { return number_text(d.shot.fractal.formula().power()); }}},
    {"parameters", "parameters", "", "Complex numbers that a written formula names, as in {k: [1, 0]}.", {read_parameters, write_parameters}},
    {"functions", "functions", "", "What fn1 to fn4 stand for in a formula of Fractint's. By default [sin, sqr, sinh, cosh].", {read_functions, write_functions}},
    {"formula", "formula", "mandelbrot", "A formula's name, an expression or statements, a list of up to 16 to take in turn, {file, name} for one of Fractint's, or buddhabrot. julia is short for mandelbrot with julia: true.", {read_formula, write_formula}},
    {"julia", "flag", "false", "Whether the pixel is the first z, and the constant is c.", {read_julia, [](const SceneBuilder& d, const Key&) { return flag_text(d.shot.fractal.family == Family::julia); }}},
    constant_key,
    {"start", "number", "", "The first z, as an expression in c, or statements that set the variables. By default 0.", {read_start, write_start}},
    {"while", "number", "", "A condition. An orbit ends with the first step after which it is false.", {read_condition, write_condition}},
    {"bailout", "number", "", "An orbit ends when the modulus of z is above this, up to 1e100. By default 1000, with converge 1e30, and with while none.", {read_bailout, write_bailout}},
    {"converge", "number", "", "It also ends when a step is shorter than this, down to 1e-12. By default never.", {read_converge, write_converge}},
    {"iterations", "limits", "auto", "The iteration limit. With auto it follows the depth. The Buddhabrot takes one or three, by default [5000, 500, 50].", {read_iterations, write_iterations}},
    {"least_iterations", "number", "0", "A floor for the automatic limit. An imported location raises it to its own limit.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.shot.fractal.least_iterations = whole_of(v, 0, max_iterations); },
      write_least_iterations}},
}};

constexpr std::array<Key, 17> keyframe_keys{{
    {"time", "time", "0", "Seconds from the start: 70, 2.5s or 1:10; or bar 33 or section 3 of the song. Later keyframes need this or speed.",
     a_song_time([](auto& d) { return &d.key.time; })},
    {"speed", "number", "", "In place of time: doublings of the zoom a second since the last keyframe.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.speed = number_of(v, 1e-4, 1e6); }}},
    {"location", "location", "", "A saved location, or {file, name, formulas} for a file of many. It gives the view, and the default formula."},
    {"centre", "point", "[-0.5, 0]", "The middle of the picture: [re, im], {re, im} or a + bi. Every digit is kept. Folded formulas start from their own middle.", {read_centre, [](const SceneBuilder& d, const Key&) { return point_text(d.key.view.centre); }}, 0, Affects::survey},
    {"zoom", "number", "1", "The picture's short side is 4 / zoom units.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.key.exact_zoom = parsed(v, parse_zoom); },
      [](const SceneBuilder& d, const Key&) { return zoom_text(d.key.exact_zoom); }}, 0, Affects::survey},
    {"rotation", "number", "0", "Degrees anticlockwise. 720 is two whole turns.",
     a_number([](auto& d) { return &d.key.view.rotation; }, -most_turning, most_turning)},
    {"shift", "point", "[0, 0]", "Where the centre appears: so many short sides right of and above the picture's middle, up to 2.",
     {read_shift, [](const SceneBuilder& d, const Key&) { return fmt::format("[{}, {}]", number_text(d.key.shift.re), number_text(d.key.shift.im)); }}, 0, Affects::survey},
    {"tilt", "number", "0", "Degrees from straight down, up to 85. The rotation is then the camera's heading.",
     a_number([](auto& d) { return &d.key.tilt; }, 0, max_tilt), max_tilt},
    {"bank", "number", "0", "Degrees by which a tilted camera's horizon leans anticlockwise, up to 20 either way.",
     a_number([](auto& d) { return &d.key.bank; }, -max_bank, max_bank)},
    {"stretch", "stretch", "none", "{factor, angle} draws the plane out along a direction, before it is rotated. auto undoes the set's own skew.", {read_stretch, [](const SceneBuilder& d, const Key&) { return d.key.auto_stretch ? "auto" : stretch_text(d.key.view.stretch); }}, 0, Affects::survey},
    {"ease", ease_names, "smooth", "The pacing of the leg after this keyframe. It is not inherited.",
     a_choice([](auto& d) { return &d.key.ease; }), 0, Affects::survey},
    {"travel", "auto level", "auto", "Whether the camera zooms out on its way to a distant next keyframe, or flies level. It is not inherited.",
     a_choice([](auto& d) { return &d.key.travel; }), 0, Affects::survey},
    {"landmark", landmark_names, "none", "What the keyframe shows, for previews and a video's chapters. It is not inherited.",
     a_choice([](auto& d) { return &d.key.landmark; }), 0, Affects::nothing},
    {"iterations", "number", "", "The iteration limit from here on, or auto. It changes by equal factors in equal times.", {read_keyframe_iterations, [](const SceneBuilder& d, const Key&) { return limit_text(d.key.iterations); }}},
    {"pointer", "point", "", "A point for annotations to follow. By default, or with the word centre, it is the centre.",
     {[](const Node& v, const Key&, SceneBuilder& d) { d.key.pointer = is_word(v, "centre") || is_word(v, "center") ? std::nullopt : std::optional(point_of(v)); },
      [](const SceneBuilder& d, const Key&) { return d.key.pointer ? point_text(*d.key.pointer) : "centre"; }}},
    {"parameters", "parameters", "", "New values for some of a written formula's parameters.", {read_keyframe_parameters, write_keyframe_parameters}, 0, Affects::survey},
    {constant_key.name, constant_key.type, "", constant_key.help, constant_key.codec, 0, Affects::survey},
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
    if (!key.default_value.empty())
      key.codec.read(parse_yaml(std::string(key.default_value), builder.shot.file), key, builder);
  }
}

void read_keys(const Node& map, const Section& section, SceneBuilder& builder) {
  for (const Key& key : section.keys) {
    if (const Node* value = map.find(key.name); value != nullptr && key.codec.read != nullptr)
      key.codec.read(*value, key, builder);
  }
}

Entries write_keys(const Section& section, const SceneBuilder& values) {
  Entries entries;
  for (const Key& key : section.keys) {
    if (std::string text = key.codec.write != nullptr ? key.codec.write(values, key) : ""; !text.empty())
      entries.emplace_back(key.name, std::move(text));
  }
  return entries;
}

std::string in_braces(const Entries& entries) {
  std::string text;
  for (const auto& [key, value] : entries) text += fmt::format("{}{}: {}", text.empty() ? "" : ", ", key, value);
  return '{' + text + '}';
}

Section video_section() { return {"video", video_keys}; }
Section fractal_section() { return {"fractal", fractal_keys}; }
Section keyframe_section() { return {"keyframes", keyframe_keys}; }

}  // namespace mandelreel
