#include "scene/format/document_reader.h"

#include <fmt/format.h>

#include <utility>

#include "fractal/formula/named_steps.h"
#include "io/import/location.h"
#include "scene/format/buddhabrot_rules.h"
#include "scene/format/formula_value.h"
#include "scene/format/keys.h"
#include "scene/format/written_value.h"
#include "scene/model/camera_path.h"

namespace mandelreel {
namespace {

constexpr int scene_version = 1;
/// In short sides of the picture. All of such a flight is in reach of the reference orbit at one of its ends.
constexpr double longest_level_flight = 60;

class Reader {
 public:
  Reader(Node document, const Path& path, ShotContext* context) : document_(std::move(document)), context_(context) {
    builder_.shot.file = path.string();
    builder_.shot_start = context != nullptr ? context->start : 0;
    check_top_level(document_);
    for (const Section& section : {video_section(), fractal_section(), colouring_section(), keyframe_section()})
      read_defaults(section, builder_);
    builder_.key.centre_place = {};
    builder_.shot.video.size_place.reset();
    read_section(video_section());
  }

  Film read_video() { return finished(); }

  Film read() {
    if (const Node* fractal = document_.find("fractal")) note_assigned_names(*fractal, builder_);
    read_section(fractal_section());
    builder_.key.iterations = builder_.shot.fractal.iterations;
    settle_written_formula(document_.find("fractal"), builder_);
    read_section(colouring_section());
    if (builder_.shot.fractal.as<Folded>() != nullptr)
      builder_.key.view.centre = home_of(builder_.shot.fractal.formula());
    const Node& keyframes = required(document_, "keyframes", "'keyframes: [{centre: [-0.5, 0], zoom: 1}]'");
    if (keyframes.items.empty() || keyframes.items.size() > max_keyframes) {
      throw InputError(keyframes.place,
                       fmt::format("a list of 1 to {} keyframes belongs here; start each with '- ', as in '- zoom: 1'",
                                   max_keyframes));
    }
    for (const auto& item : keyframes.items) read_keyframe(*item);
    settle_iterations();
    if (const Node* music = document_.find("music")) read_drives(*music);
    if (const auto* buddhabrot = builder_.shot.fractal.as<Buddhabrot>()) {
      check_buddhabrot(document_, builder_.shot);
      builder_.shot.fractal.iterations = std::ranges::max(buddhabrot->limits);
    }
    check_whole();
    builder_.shot.settle_stretches();
    if (context_ != nullptr && context_->annotations != nullptr) read_annotations(*context_->annotations, 0, builder_);
    if (const Node* own = document_.find("annotations")) read_annotations(*own, builder_.shot_start, builder_);
    return finished();
  }

 private:
  Film finished() {
    builder_.shot.document = std::make_shared<const Node>(std::move(document_));
    Film film = Film::of(std::move(builder_.shot));
    film.image_files = *builder_.images;
    film.warnings = std::move(builder_.warnings);
    return film;
  }

  /// A shot takes those of the film's drives that mean something for it.
  void read_drives(const Node& music) {
    const double shot_start = std::exchange(builder_.shot_start, 0);
    if (context_ == nullptr || music.items.size() > max_drives || music.kind != Node::Kind::list) {
      read_music(music, builder_);
    } else {
      for (const auto& item : music.items) context_->refusals.push_back(refusal_of_drive(item));
    }
    builder_.shot_start = shot_start;
  }

  /// Reads one drive. Returns the error's message if the drive is refused, and otherwise an empty string.
  std::string refusal_of_drive(const std::shared_ptr<const Node>& drive) {
    Shot& shot = builder_.shot;
    const std::size_t count = shot.music.drives.size();
    try {
      read_music({.kind = Node::Kind::list, .place = drive->place, .items = {drive}}, builder_);
      if (shot.fractal.as<Buddhabrot>() != nullptr) check_buddhabrot(document_, shot);
      return "";
    } catch (const InputError& error) {
      shot.music.drives.resize(count);
      return error.what();
    }
  }

  /// Keyframes keep their own iteration limits only if those differ. The fractal's limit is then the greatest, which
  /// reference orbits must reach.
  void settle_iterations() {
    Fractal& fractal = builder_.shot.fractal;
    std::vector<Keyframe>& keys = builder_.shot.keyframes;
    const std::uint64_t most = std::ranges::max(keys, {}, &Keyframe::iterations).iterations.value_or(0);
    const bool any_automatic = std::ranges::any_of(keys, [](const Keyframe& key) { return !key.iterations; });
    const bool steady = std::ranges::count(keys, keys.front().iterations, &Keyframe::iterations) == std::ssize(keys);
    fractal.iterations = any_automatic ? std::nullopt : std::optional(most);
    if (any_automatic) fractal.least_iterations = std::max(fractal.least_iterations, most);
    for (Keyframe& key : keys) key.iterations = steady ? std::nullopt : key.iterations;
  }

  [[nodiscard]] const Node* given(std::string_view section, std::string_view key) const {
    const Node* map = document_.find(section);
    return map != nullptr ? map->find(key) : nullptr;
  }

  void read_section(const Section& section) {
    const Node* map = document_.find(section.name);
    if (map == nullptr || map->kind == Node::Kind::null) return;
    expect_keys(*map, names_in({section}));
    read_keys(*map, section, builder_);
  }

  void read_keyframe(const Node& map) {
    expect_keys(map, names_in({keyframe_section(), colouring_section()}));
    Keyframe& key = builder_.key;
    key.place = map.place;
    key.ease = Ease::smooth;
    key.landmark = Landmark::none;
    key.travel = Travel::automatic;
    builder_.speed.reset();
    if (const Node* location = map.find("location")) import_location(*location);
    read_keys(map, keyframe_section(), builder_);
    read_keys(map, colouring_section(), builder_);
    key.view.zoom = key.exact_zoom.float_exp();
    if (const Node* constant = map.find("constant")) constant_place_ = constant->place;
    if (key.colouring.curve != Curve::linear && key.colouring.cycle.kind != Cycle::Kind::fixed)
      throw InputError(map.place, "a curve needs a number for its cycle; give one, or set 'curve: linear'");
    settle_time(map);
    builder_.shot.keyframes.push_back(key);
  }

  void import_location(const Node& value) {
    const bool detailed = value.kind == Node::Kind::map;
    if (detailed) expect_keys(value, std::array<std::string, 3>{"file", "name", "formulas"});
    const Node& file = detailed ? required(value, "file", "{file: places.par, name: spiral}") : value;
    const Node* name = value.find("name");
    const std::pair source{path_of(file), name != nullptr ? text_of(*name) : ""};
    const Node* formulas = value.find("formulas");
    const ImportOptions options{formulas != nullptr ? path_of(*formulas) : Path()};
    if (!locations_.contains(source))
      locations_
          .emplace(source, at_place(value.place, [&] { return read_location(source.first, source.second, options); }))
          .first->second.palette.reset();
    const Location& location = locations_.at(source);
    Shot& shot = builder_.shot;
    const auto* written = location.formula.as<Written>();
    if (written == nullptr && shot.fractal.as<Written>() != nullptr)
      throw InputError(value.place,
                       "a saved location is in a built-in formula, and the scene's is a written one; give its centre "
                       "and zoom instead");
    if (!std::exchange(imported_, true)) {
      if (given("video", "flip") == nullptr) shot.video.flip = location.flip;
      adopt_formula(location.formula);
    }
    if (written != nullptr) {
      take_parameters(*written, value.place);
    } else if (shot.fractal.formula(location.formula.constant) != location.formula) {
      throw InputError(
          value.place,
          fmt::format(
              "this location is in a {} set of power {}{}, and the scene is not; make "
              "fractal.formula and fractal.power match it",
              location.formula.is_julia() ? "Julia" : "Mandelbrot", location.formula.power(),
              location.formula.as<Folded>() != nullptr ? " for the formula " + formula_text(location.formula) : ""));
    }
    if (location.flip != shot.video.flip && given("video", "flip") == nullptr) {
      builder_.warnings.push_back(
          value.place.describe("this location appears upside down, since an earlier one has its imaginary axis the "
                               "other way; video.flip chooses"));
    }
    builder_.warnings.insert(builder_.warnings.end(), location.warnings.begin(), location.warnings.end());
    shot.fractal.least_iterations = std::max(shot.fractal.least_iterations, location.iterations);
    builder_.key.view = {location.centre, {}, location.rotation, location.stretch};
    builder_.key.auto_stretch = false;
    builder_.key.exact_zoom = location.zoom;
    builder_.key.centre_place = value.place;
    if (location.formula.is_julia()) builder_.key.constant = location.formula.constant;
  }

  /// Locations in one written formula may differ in its parameters.
  void take_parameters(const Written& written, const Place& place) {
    const Fractal& fractal = builder_.shot.fractal;
    const auto* own = fractal.as<Written>();
    if (own == nullptr || own->formula->id() != written.formula->id() || fractal.family == Family::julia)
      throw InputError(place,
                       "this location has another formula than the scene; remove the formula's keys from 'fractal:', "
                       "or give the location a shot of its own");
    builder_.key.parameters = written.parameters;
    warn_of_ambiguities(*written.formula->steps.front(), place, builder_.warnings);
  }

  /// Takes from a location whatever the scene does not say of its formula.
  void adopt_formula(const Formula& formula) {
    Fractal& fractal = builder_.shot.fractal;
    const Node* named = given("fractal", "formula");
    const bool has_power = given("fractal", "power") != nullptr;
    if (const auto* written = formula.as<Written>()) {
      if (named != nullptr || has_power || builder_.written || fractal.family == Family::julia) return;
      fractal.kind = *written;
      for (Keyframe& key : builder_.shot.keyframes) key.parameters = written->parameters;
      return;
    }
    if (!has_power) builder_.power = formula.power();
    if (named != nullptr) return has_power ? void() : read_section(fractal_section());
    if (given("fractal", "julia") == nullptr) fractal.family = formula.family;
    // With another power the formulas differ, which the caller then refuses.
    if (builder_.power == formula.power()) fractal.set_rule(formula.rule);
  }

  void settle_time(const Node& map) {
    const Node* time = map.find("time");
    const Node* speed = map.find("speed");
    const std::vector<Keyframe>& earlier = builder_.shot.keyframes;
    if (speed != nullptr && (time != nullptr || earlier.empty())) {
      throw InputError(
          speed->place,
          "'speed' works out the time since the last keyframe; give it in place of 'time', and not in the first");
    }
    if (earlier.empty()) return;
    if (time == nullptr && speed == nullptr)
      throw InputError(map.place, "this keyframe does not say when it is; add 'time' or 'speed'");
    const Keyframe& last = earlier.back();
    const FloatExp widest = std::max(last.view.height(), builder_.key.view.height());
    if (last.travel == Travel::level &&
        widest * longest_level_flight < abs(builder_.key.view.centre - last.view.centre))
      throw InputError(last.place, fmt::format("a level flight crosses at most {} pictures, and the next keyframe is "
                                               "further; move it nearer, or remove 'travel'",
                                               longest_level_flight));
    if (builder_.speed)
      builder_.key.time = last.time + CameraPath(last.view, builder_.key.view, last.travel).length() / *builder_.speed;
    if (builder_.key.time > last.time) return;
    if (time == nullptr)
      throw InputError(speed->place, "the camera does not move here, so a speed gives no time; use 'time'");
    throw InputError(time->place,
                     fmt::format("time {:g} is not after the last keyframe's {:g}; put the keyframes in order",
                                 builder_.key.time, last.time));
  }

  void check_whole() {
    const Shot& shot = builder_.shot;
    if (const Node* constant = given("fractal", "constant")) constant_place_ = constant->place;
    if (constant_place_ && shot.fractal.family != Family::julia) {
      throw InputError(*constant_place_,
                       "only a Julia set has a constant; add 'julia: true' under 'fractal:', or remove it");
    }
    const auto banked = std::ranges::find_if(shot.keyframes, [](const Keyframe& key) { return key.bank != 0; });
    if (banked != shot.keyframes.end() && std::ranges::max(shot.keyframes, {}, &Keyframe::tilt).tilt == 0 &&
        !shot.music.moves(DriveTarget::tilt))
      builder_.warnings.push_back(banked->place.describe(
          "a camera that looks straight down has no horizon to bank; add a tilt, or use rotation"));
    if (shot.has_terrain() && shot.video.projection == Projection::sphere)
      throw InputError(given("video", "projection")->place,
                       "a sphere looks all round a flat plane, so it takes no tilt, height, shadows or fog; remove "
                       "those, or video.projection");
    const auto is_written_inside = [](const Keyframe& key) {
      return key.colouring.interior_map && key.colouring.interior_map->method == InteriorMethod::written;
    };
    if (const auto key = std::ranges::find_if(shot.keyframes, is_written_inside);
        key != shot.keyframes.end() && shot.fractal.as<Written>() == nullptr)
      throw InputError(given("colouring", "interior") != nullptr ? given("colouring", "interior")->place : key->place,
                       "an expression for the interior needs a written formula; add 'bailout: 1000' under 'fractal:'");
    const Node* duration = given("video", "duration");
    if (shot.duration() * shot.video.fps.value() > max_frames || shot.playback().frame_count() > max_frames) {
      throw InputError(duration != nullptr ? duration->place : shot.keyframes.back().place,
                       fmt::format("the video would have over {} frames; shorten it, or lower video.fps", max_frames));
    }
  }

  Node document_;
  ShotContext* context_;
  SceneBuilder builder_;
  std::map<std::pair<Path, std::string>, Location> locations_;  ///< By file and name.
  bool imported_ = false;
  std::optional<Place> constant_place_;
};

}  // namespace

void check_top_level(const Node& document) {
  if (document.kind == Node::Kind::null)
    throw InputError(document.place, "the scene is empty; 'mandelreel new' writes one to start from");
  if (const Node* version = document.find("version");
      version != nullptr && number_of(*version, 1, 1e9) != scene_version) {
    throw InputError(version->place,
                     fmt::format("this release reads scenes of version {}; upgrade Mandelreel", scene_version));
  }
  for (const Section& section : {video_section(), fractal_section(), colouring_section(), keyframe_section()}) {
    for (const Key& key : section.keys) {
      const Node::Entry* stray = document.entry(key.name);
      if (stray != nullptr)
        throw InputError(stray->place, fmt::format("'{}' does not belong at the top level; indent it under '{}:'",
                                                   key.name, section.name));
    }
  }
  expect_keys(document, std::array<std::string, 8>{"keyframes", "video", "fractal", "colouring", "music", "annotations",
                                                   "shots", "version"});
  if (document.find("shots") != nullptr && document.find("keyframes") != nullptr)
    throw InputError(document.entry("keyframes")->place,
                     "a scene has shots or keyframes, and not both; move these keyframes into a shot");
}

Film read_document(Node document, const Path& path, ShotContext* context) {
  return Reader(std::move(document), path, context).read();
}

Film read_film_settings(Node document, const Path& path) {
  Film film = Reader(std::move(document), path, nullptr).read_video();
  film.shots.clear();
  film.lists_shots = true;
  return film;
}

}  // namespace mandelreel
