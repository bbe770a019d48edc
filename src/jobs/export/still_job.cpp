#include "jobs/export/still_job.h"

#include <fmt/format.h>

#include <utility>

#include "base/text.h"
#include "base/threads/work_queues.h"
#include "io/image/still_writer.h"
#include "io/import/location.h"
#include "jobs/export/counts_file.h"
#include "jobs/export/passes.h"
#include "jobs/export/warnings.h"
#include "render/film/film_plan.h"
#include "render/output/frame_renderer.h"
#include "render/output/sample_planes.h"
#include "scene/format/named_files.h"
#include "scene/format/portable_text.h"
#include "scene/format/writer.h"

namespace mandelreel {
namespace {

/// Whether a location's `Style` can name a method. Those from `Method::root` on need more than a `Style` holds.
bool is_saved_by_name(Method method) { return method < Method::root; }

/// Whether a .kfr's own keys, and the few that `Style` adds, describe a colouring completely.
bool fits_a_location(const Colouring& colouring) {
  return is_saved_by_name(colouring.method) && colouring.layers.empty() && !colouring.interior_map &&
         colouring.repeat && colouring.pace == 1 && colouring.shape == Shape{} && colouring.gloss == 0 &&
         colouring.glow == 0 && colouring.brightness == 1 && colouring.palette().blend != Blend::step &&
         colouring.interior_alpha == 1 && colouring.colours->is_opaque();
}

/// The nearer keyframe's colouring, with the values that have been interpolated or driven.
Colouring colouring_at(const Moment& moment, const ColourMap& base) {
  Colouring colouring = moment.fade < 0.5 ? *moment.from : *moment.to;
  std::tie(colouring.outline, colouring.relief, colouring.light, colouring.gloss, colouring.glow,
           colouring.brightness) =
      std::tie(moment.outline, moment.relief, moment.light, moment.gloss, moment.glow, moment.brightness);
  colouring.pace = std::clamp(base.pace, 1e-3, 1e3);
  colouring.offset = std::fmod(base.offset + base.phase_shift, colouring.repeat ? 1 : HUGE_VAL);
  if (base.automatic == 0) colouring.cycle = {Cycle::Kind::fixed, std::max(1e-3, colouring.pace / base.per_count)};
  return colouring;
}

/// A frame's view and colouring, as a location that Mandelreel reads back.
Location location_of(const ShotPlan& plan, const FrameSpec& spec) {
  const Moment& moment = spec.moment;
  const Material material = plan.material(moment);
  const ColourMap& colour_map = material.base;
  const Colouring colouring = colouring_at(moment, colour_map);
  Location location{moment.view.centre,
                    plan.shot().exact_zoom(moment.view.zoom),
                    moment.view.rotation,
                    plan.shot().video.flip,
                    plan.shot().fractal.formula(moment.formula.constant),
                    spec.source->finest_grid()->lattice.limit,
                    moment.view.stretch};
  location.palette = colouring.palette();
  if (colour_map.automatic == 0) location.cycle = 1 / colour_map.per_count;
  location.offset = colour_map.offset + colour_map.phase_shift;
  location.curve = colour_map.curve;
  location.interior = to_srgb(material.interior);
  location.style = {is_saved_by_name(colouring.method) ? colouring.method : Method::stripes, moment.outline,
                    moment.relief, moment.light};
  if (!fits_a_location(colouring) || plan.shot().dust != DustChoice::automatic)
    location.colouring = colouring_text(colouring, plan.shot().dust);
  return location;
}

/// The text that a still carries: a location, or a scene where a location could not describe the picture.
std::string carried_by(const ShotPlan& plan, const FrameSpec& spec) {
  if (!plan.shot().video.metadata) return "";
  const Colouring& colouring = spec.moment.fade < 0.5 ? *spec.moment.from : *spec.moment.to;
  const bool has_image = std::ranges::any_of(
      colouring.layers, [](const ColourLayer& layer) { return layer.colour_map.written.image != nullptr; });
  return plan.shot().fractal.capabilities().locations && spec.moment.tilt == 0 && spec.moment.terrain.is_none() &&
                 !has_image && !spec.marks && !plan.shot().video.alpha
             ? format_kfr(location_of(plan, spec))
             : portable_still(plan.shot(), spec.moment);
}

/// A location for another program, with the fixed cycle that comes nearest to the view's colours.
Location exported_location(const ShotPlan& plan, const FrameSpec& spec, const Notify& notify) {
  Location location = location_of(plan, spec);
  if (std::exchange(location.style, std::nullopt)->method != Method::smooth)
    notify("a .kfr cannot hold this colouring method, so its palette follows the smooth count");
  location.colouring.clear();
  if (spec.moment.tilt > 0 || !spec.moment.terrain.is_none()) notify("a .kfr is flat, and holds no tilt or terrain");
  if (!fits_a_location(colouring_at(spec.moment, plan.material(spec.moment).base)))
    notify("a .kfr holds only the base's palette, and no layers, gloss or glow; a .png carries the whole colouring");
  const ColourMap colour_map = plan.material(spec.moment).base;
  const double median = plan.survey().median(spec.moment.leg, spec.moment.progress);
  const Transfer::Interval interval =
      colour_map.transfer ? colour_map.transfer->interval(median) : Transfer::Interval{};
  location.cycle = 1 / (colour_map.per_count + colour_map.automatic * interval.rate);
  location.offset += colour_map.automatic * interval.at(0);
  return location;
}

void write_picture(FrameRenderer& renderer, const FrameSpec& spec, const StillFormat& format, PendingFile& file,
                   const Control& control) {
  const auto open = extension_of(file.target()) == ".png" ? png_writer : jpeg_writer;
  const std::unique_ptr<StillWriter> writer =
      format.bits == 32 ? exr_writer(format, file) : open(format, [&](std::string_view bytes) { file.write(bytes); });
  WorkQueues writing(1, 3);
  double done = 0;
  const auto report = [&](double share) { control.progress({"rendering", done = std::max(done, share)}); };
  report(0);
  renderer.strips(
      spec, format.bits,
      [&](Picture strip) {
        const int rows = strip.top + strip.size.height;
        writing.push(0, [&writer, held = std::make_shared<const Picture>(std::move(strip))] { writer->write(*held); });
        report(static_cast<double>(rows) / format.size.height);
      },
      [&](double share) { report(0.95 * share); });
  writing.drain();
}

}  // namespace

void render_still(Film film, double seconds, const Path& output, const Control& control) {
  const std::string kind = extension_of(output);
  if (kind != ".png" && kind != ".jpg" && kind != ".jpeg" && kind != ".exr" && kind != ".npy" && kind != ".kfr") {
    throw InputError(
        fmt::format("cannot tell what to make of '{}'; end it in .png, .jpg, .exr, .npy or .kfr", output.string()));
  }
  const bool counts = kind == ".npy";
  // A location or counts are those of one shot, even in a dissolve.
  const Shot shown = film.shot(film.main_shot_at(film.playback().time_at(seconds)));
  if (kind == ".kfr" && shown.fractal.family == Family::julia)
    throw InputError("a .kfr cannot hold a Julia set; write a .png, which carries its view");
  const SourceKind& source = source_kind(shown);
  if (kind == ".kfr" && !shown.fractal.capabilities().locations)
    throw InputError(fmt::format("a .kfr cannot hold {}; write a .png, which carries its scene",
                                 shown.fractal.as<Written>() != nullptr ? "a written formula" : source.name));
  refuse_to_replace(input_files(film), output);
  prepare_output(output);
  // Another program needs the limit for true counts.
  if (kind == ".kfr") {
    for (Shot& shot : film.shots) shot.dust = DustChoice::keep;
  }

  if (kind == ".exr") film.video.bits = 32;
  if (kind != ".exr" && !counts && kind != ".kfr" && film.video.hdr != Hdr::none)
    control.notify("this picture has no light above white; write an .exr to keep the highlights");
  if (film.video.alpha && (kind == ".jpg" || kind == ".jpeg"))
    control.notify("a JPEG has no alpha, so what is clear is black; write a .png or an .exr");
  const bool has_passes = kind == ".exr" && !film.video.passes.empty();
  if (has_passes) check_passes(film);
  if (!has_passes && !film.video.passes.empty())
    control.notify("video.passes are left out; write an .exr to keep them");
  const PlanOptions options =
      counts ? options_for_counts(film) : PlanOptions{.alpha = film.video.alpha && (kind == ".png" || kind == ".exr")};
  ReferenceCache references;
  const FilmPlan film_plan(std::move(film), options, references, control, {.only_seconds = seconds});
  const Video& video = film_plan.film().video;
  const FrameSpec whole = film_plan.still({.seconds = seconds, .size = video.size, .hdr = kind == ".exr"});
  const FilmPlan::Showing main = film_plan.main_shot(film_plan.film().playback().time_at(seconds));
  const ShotPlan& plan = film_plan.shot(main.shot);
  FrameSpec spec = plan.still({.seconds = main.time, .size = video.size});
  spec.marks = whole.marks;
  if (const auto grid = spec.source->finest_grid(); grid && grid->reference_key && kind != ".kfr")
    prepare_reference(*grid->reference_key, video.size, references, control);
  FrameRenderer renderer(references, control.cancel);
  PendingFile file(output);
  if (counts) {
    write_counts(renderer, spec, source.raw_values, file, [&](double share) {
      control.progress({"rendering", share});
    });
  } else if (kind == ".kfr") {
    file.write(replace_all(format_kfr(exported_location(plan, spec, control.notify)), "\n", "\r\n"));
  } else {
    if (spec.moment.time >= plan.shot().keyframes.back().time) warn_of_empty_view(plan, references, control);
    StillFormat format{video.size, kind == ".png" || kind == ".exr" ? video.bits : 8, video.grey,
                       carried_by(plan, spec), options.alpha};
    if (has_passes) {
      const Film& same = film_plan.film();
      const FilmPlan of_counts(same, options_for_counts(same), references, control, {.only_seconds = seconds});
      format.planes = std::make_shared<const NamedPlanes>(passes_at(of_counts, seconds, references, control.cancel));
    }
    write_picture(renderer, whole, format, file, control);
  }
  file.commit();
}

}  // namespace mandelreel
