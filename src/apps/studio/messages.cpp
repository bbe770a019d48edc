#include "apps/studio/messages.h"

#include <fmt/format.h>

#include "base/text.h"
#include "colour/palette/builtin_palettes.h"
#include "fractal/formula/named_steps.h"
#include "io/import/numbers.h"
#include "scene/model/timeline.h"

namespace mandelreel {
namespace {

std::string name_of(const Palette& palette) {
  for (const BuiltinPalette& builtin : builtin_palettes()) {
    if (builtin.palette().stops == palette.stops) return std::string(builtin.name);
  }
  return "";
}

Json colouring_json(const Moment& moment) {
  const Colouring& colouring = moment.fade < 1 ? *moment.from : *moment.to;
  const std::array<std::string, 3> cycles{"auto", "limit", fmt::format("{:g}", colouring.cycle.length)};
  return {{"palette", name_of(*colouring.colours)},
          {"method", colouring.method_text()},
          {"cycle", cycles[static_cast<std::size_t>(colouring.cycle.kind)]},
          {"offset", moment.offset},
          {"outline", moment.outline},
          {"relief", moment.relief},
          {"light", moment.light},
          {"interior", hex_colour(colouring.interior)}};
}

}  // namespace

double number_in(const Json& message, const char* key, double least, double most) {
  const double value = message.at(key).get<double>();
  if (!(value >= least && value <= most))
    throw InputError(fmt::format("{} is out of range; use {:g} to {:g}", key, least, most));
  return value;
}

std::string one_of(const Json& message, const char* key, std::string_view choices) {
  std::string chosen = message.at(key);
  if (!has_word(choices, chosen)) throw InputError(std::string(key) + " must be one of: " + std::string(choices));
  return chosen;
}

TypedView view_from(const Json& message) {
  const auto text = [&](const char* key) { return message.at(key).get<std::string>(); };
  return {{parse_coordinate(text("re")), parse_coordinate(text("im"))},
          parse_zoom(text("zoom")),
          number_in(message, "rotation", -1e9, 1e9),
          message.contains("stretch")
              ? Stretch::by(number_in(message.at("stretch"), "factor", 1 / Stretch::max_factor, Stretch::max_factor),
                            number_in(message.at("stretch"), "angle", -1e9, 1e9))
              : Stretch{}};
}

Json json_of(const TypedView& view) {
  Json json{{"re", view.centre.re.text()},
            {"im", view.centre.im.text()},
            {"zoom", view.zoom.scientific()},
            {"rotation", view.rotation}};
  if (!view.stretch.is_none()) json["stretch"] = {{"factor", view.stretch.factor}, {"angle", view.stretch.angle}};
  return json;
}

Json camera_json(const Shot& scene, double time) {
  const Moment moment = Timeline(scene).at(time);
  return {{"view", json_of({moment.view.centre, scene.exact_zoom(moment.view.zoom), moment.view.rotation,
                            moment.view.stretch})},
          {"tilt", moment.tilt},
          {"colouring", colouring_json(moment)}};
}

Json document_json(const Document& document) {
  return {{"file", document.path().string()},
          {"path", std::filesystem::absolute(document.path()).string()},
          {"revision", document.revision()},
          {"unsaved", document.unsaved()},
          {"conflict", document.conflict()},
          {"error", document.error()},
          {"canUndo", document.can_undo()},
          {"canRedo", document.can_redo()},
          {"edited", document.edited()},
          {"draft", !document.drafts().left.empty()},
          {"draftIsOutdated", document.draft_is_outdated()},
          {"trouble", document.drafts().trouble()},
          {"bookmarks", document.drafts().bookmarks}};
}

Json scene_json(const Document& document) {
  const Shot& scene = *document.scene();
  const Film& film = *document.film();
  Json shots = Json::array();
  for (const Shot& shot : film.shots) {
    if (!film.lists_shots) break;
    shots.push_back({{"from", shot.start},
                     {"to", shot.end()},
                     {"dissolve", shot.dissolve},
                     {"file", shot.file == film.file ? "" : shot.file}});
  }
  Json keyframes = Json::array();
  for (const Keyframe& key : scene.keyframes) {
    keyframes.push_back({{"time", key.time},
                         {"zoom", zoom_text(key.view.zoom, 3)},
                         {"doublings", log2(key.view.zoom)},
                         {"ease", word_for(ease_names, key.ease)},
                         {"landmark", landmark_name(key.landmark)},
                         {"autoStretch", key.auto_stretch}});
  }
  return {{"width", scene.video.size.width},
          {"height", scene.video.size.height},
          {"duration", std::max(scene.duration(), scene.keyframes.back().time)},
          {"end", scene.duration()},
          {"length", scene.duration() * scene.playback().passes()},
          {"shots", shots},
          {"shot", document.shot()},
          {"flip", scene.video.flip},
          {"julia", scene.fractal.family == Family::julia},
          {"buddhabrot", scene.fractal.as<Buddhabrot>() != nullptr},
          {"sound", scene.video.audio.has_value()},
          {"home", json_of(TypedView{home_of(scene.fractal.formula()), Decimal(FloatExp(1), 1)})},
          {"warnings", film.warnings},
          {"keyframes", keyframes}};
}

Json render_json(const BackgroundRender::Status& status) {
  const Progress& progress = status.progress;
  std::string text = progress.stage;
  if (progress.frame_count > 0) text += fmt::format(" frame {} of {}", progress.frames_done, progress.frame_count);
  if (status.seconds_left > 0) text += fmt::format(", {} left", describe_duration(status.seconds_left));
  return {{"phase", std::array{"idle", "running", "done", "stopped", "failed"}[static_cast<std::size_t>(status.phase)]},
          {"fraction", progress.fraction},
          {"film", status.film.filename().string()},
          {"message", status.phase == BackgroundRender::Phase::running ? text : status.message}};
}

Json bookmarks_from(const Json& message) {
  constexpr std::size_t most_bookmarks = 200;
  if (message.size() > most_bookmarks) throw InputError("there can be at most 200 bookmarks; remove one");
  Json bookmarks = Json::array();
  for (const Json& bookmark : message) {
    bookmarks.push_back(
        {{"name", bookmark.at("name").get<std::string>()}, {"view", json_of(view_from(bookmark.at("view")))}});
    if (bookmark.contains("set")) bookmarks.back()["set"] = bookmark.at("set");
  }
  return bookmarks;
}

Json palettes_json() {
  Json palettes = Json::array();
  for (const BuiltinPalette& builtin : builtin_palettes()) {
    palettes.push_back(
        {{"name", builtin.name}, {"description", builtin.description}, {"colours", words(builtin.colours)}});
  }
  return palettes;
}

}  // namespace mandelreel
