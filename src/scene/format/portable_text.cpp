#include "scene/format/portable_text.h"

#include "io/import/embedded.h"
#include "scene/format/writer.h"

namespace mandelreel {
namespace {

bool is_image_layer(const ColourLayer& layer) { return layer.colour_map.written.image != nullptr; }

bool has_images(const Shot& shot) {
  const auto in_layers = [](const Keyframe& key) { return std::ranges::any_of(key.colouring.layers, is_image_layer); };
  return std::ranges::any_of(shot.keyframes, in_layers) ||
         std::ranges::count(shot.annotations, Annotation::Kind::image, &Annotation::kind) > 0;
}

/// Removes from a shot what needs another file, and the annotations that end before the shot begins.
Shot without_files(Shot shot) {
  shot.video.audio.reset();
  shot.video.tempo.reset();
  shot.music = {};
  for (Keyframe& key : shot.keyframes) std::erase_if(key.colouring.layers, is_image_layer);
  std::erase_if(shot.annotations,
                [](const Annotation& each) { return each.kind == Annotation::Kind::image || each.to <= 0; });
  for (Annotation& each : shot.annotations) each.from = each.from > 0 ? each.from : -HUGE_VAL;
  return shot;
}

std::string portable_film_text(const Film& film) {
  std::string title = std::string(scene_heading.substr(2)) + ", as a picture or video carried it.";
  if (film.video.audio || film.music.song || film.video.captions)
    title += "\nIts soundtrack, music and captions were left out.";
  if (std::ranges::any_of(film.shots, has_images)) title += '\n' + std::string(images_left_out);
  Shot whole = film.lists_shots ? Shot() : film.shots.front();
  whole.video = film.video;
  CommentedFilm portable{{.shot = without_files(std::move(whole)), .title = title, .remarks = {{"size", ""}}}};
  if (!film.lists_shots) return scene_text(portable.whole);
  for (const Shot& shot : film.shots) portable.shots.push_back({without_files(shot)});
  return scene_text(portable);
}

}  // namespace

std::string portable_scene(const Film& scene, const Notify& notify) {
  try {
    return scene.video.metadata ? portable_film_text(scene) : "";
  } catch (const InputError& error) {
    notify(std::string("the output cannot carry its scene, so keep the scene's file: ") + error.what());
    return "";
  }
}

std::string portable_still(Shot scene, const Moment& moment) {
  Keyframe key{.view = moment.view,
               .exact_zoom = scene.exact_zoom(moment.view.zoom),
               .constant = moment.formula.is_julia() ? moment.formula.constant : scene.keyframes.front().constant,
               .colouring = moment.fade < 0.5 ? *moment.from : *moment.to,
               .tilt = moment.tilt,
               .parameters = moment.formula.parameters(),
               .bank = moment.bank};
  key.colouring.terrain = moment.terrain;
  key.colouring.offset = moment.offset;
  Colouring& colouring = key.colouring;
  std::tie(colouring.outline, colouring.relief, colouring.light, colouring.gloss, colouring.glow,
           colouring.brightness) =
      std::tie(moment.outline, moment.relief, moment.light, moment.gloss, moment.glow, moment.brightness);
  const Timeline timeline(scene);
  if (timeline.end_of(moment.leg).pointer || timeline.start_of(moment.leg).pointer)
    key.pointer = timeline.pointer_at(moment);
  if (scene.fractal.iterations) scene.fractal.iterations = timeline.limit_at(moment, *scene.fractal.iterations);
  std::erase_if(scene.annotations, [&](const Annotation& each) { return each.opacity(moment.time) < 0.5; });
  for (Annotation& each : scene.annotations) std::tie(each.from, each.to) = std::pair(-HUGE_VAL, HUGE_VAL);
  scene.keyframes = {key};
  scene.video.duration.reset();
  return portable_scene(Film::of(std::move(scene)));
}

}  // namespace mandelreel
