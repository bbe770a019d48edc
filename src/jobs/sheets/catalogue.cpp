#include "jobs/sheets/catalogue.h"

#include <fmt/format.h>

#include "colour/palette/builtin_palettes.h"
#include "jobs/export/render_request.h"
#include "jobs/sheets/contact_sheet.h"
#include "render/output/frame_renderer.h"
#include "scene/format/looks.h"
#include "scene/format/named_files.h"
#include "scene/format/reader.h"

namespace mandelreel {

void draw_palettes(const Path& output, const Control& control) {
  if (extension_of(output) != ".png") throw InputError("the palettes are drawn as a picture; end the output in .png");
  prepare_output(output);
  const Size size{280, 176};
  const int strip = 20;
  ContactSheet sheet(size, static_cast<int>(builtin_palettes().size()), 4);
  ReferenceCache references;
  for (const BuiltinPalette& builtin : builtin_palettes()) {
    const std::string text =
        fmt::format("keyframes: [{{centre: [-0.77568377, 0.13646737], zoom: 3000, palette: {}}}]", builtin.name);
    const ShotPlan plan(parse_scene(text, "palettes"), {}, references, {control.cancel});
    Picture picture = FrameRenderer(references, control.cancel).picture(plan.still({0, size}));
    const Palette palette = builtin.palette();
    for (int x = 0; x < size.width; ++x)
      picture.fill({x, size.height - strip, 1, strip}, to_srgb(palette.at(static_cast<double>(x) / size.width)));
    sheet.add(picture, std::string(builtin.name), "");
  }
  sheet.save(output);
}

void draw_looks(std::optional<Scene> scene, double seconds, const Path& output, const Control& control) {
  if (extension_of(output) != ".png") throw InputError("the looks are drawn as a picture; end the output in .png");
  prepare_output(output);
  if (scene) refuse_to_replace(input_files(*scene), output);
  if (scene && !scene->shots.empty()) {
    const double time = scene->time_at(seconds);
    const std::size_t shot = scene->main_shot_at(time);
    seconds = time - scene->shot_start(shot);
    scene = scene->shot(shot);
  }
  if (!scene) scene = parse_scene("keyframes: [{centre: [-0.77568377, 0.13646737], zoom: 3000}]", "looks");
  if (const SourceKind& source = source_kind(*scene); !scene->fractal.capabilities().escape_times)
    throw InputError(
        fmt::format("looks do not apply to {}; 'mandelreel palettes' shows the palettes that do", source.name));
  const Size size = fitted(scene->video.size, 400);
  const auto count = std::ssize(looks());
  ContactSheet sheet(size, static_cast<int>(count), size.width >= size.height ? 4 : 6);
  ReferenceCache references;
  FrameRenderer renderer(references, control.cancel);
  PlanOptions options{.least = SurveyDetail::full};
  for (std::int64_t done = 0; const Look& look : looks()) {
    const Colouring colouring = parse_scene(look.text() + "keyframes: [{}]", "looks").keyframes.front().colouring;
    for (Keyframe& key : scene->keyframes) key.colouring = key.colouring.in_look(colouring);
    const ShotPlan plan(*scene, options, references, control);
    options.survey = plan.shared_survey();
    control.progress({"rendering", static_cast<double>(done) / static_cast<double>(count), done, count});
    sheet.add(renderer.picture(plan.still({seconds, size})), std::string(look.name), "");
    ++done;
  }
  sheet.save(output);
}

}  // namespace mandelreel
