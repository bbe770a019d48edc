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
    const bool cycles = builtin.use == PaletteUse::cycle;
    const std::string text =
        fmt::format("keyframes: [{{centre: [-0.77568377, 0.13646737], zoom: 3000, look: {}, palette: {}}}]",
                    cycles ? "classic" : "spotlight", builtin.name);
    const ShotPlan plan(parse_shot(text, "palettes"), {}, references, {control.cancel});
    Picture picture = FrameRenderer(references, control.cancel).picture(plan.still({0, size}));
    Palette palette = builtin.palette();
    palette.repeat = cycles;
    for (int x = 0; x < size.width; ++x)
      picture.fill({x, size.height - strip, 1, strip}, to_srgb(palette.at(static_cast<double>(x) / size.width)));
    sheet.add(picture, std::string(builtin.name), "");
  }
  sheet.save(output);
}

void draw_looks(std::optional<Film> film, double seconds, const Path& output, const Control& control) {
  if (extension_of(output) != ".png") throw InputError("the looks are drawn as a picture; end the output in .png");
  prepare_output(output);
  if (film) refuse_to_replace(input_files(*film), output);
  if (!film) film = parse_scene("keyframes: [{centre: [-0.77568377, 0.13646737], zoom: 3000}]", "looks");
  const double time = film->playback().time_at(seconds);
  Shot shot = film->shot(film->main_shot_at(time));
  if (!shot.fractal.capabilities().escape_times)
    throw InputError(fmt::format("looks do not apply to {}; 'mandelreel palettes' shows the palettes that do",
                                 source_kind(shot).name));
  const Size size = fitted(film->video.size, 400);
  const auto count = std::ssize(looks());
  ContactSheet sheet(size, static_cast<int>(count), size.width >= size.height ? 4 : 6);
  ReferenceCache references;
  FrameRenderer renderer(references, control.cancel);
  PlanOptions options{.least = SurveyDetail::full};
  for (std::int64_t done = 0; const Look& look : looks()) {
    const Colouring colouring = look.colouring();
    for (Keyframe& key : shot.keyframes) key.colouring = key.colouring.in_look(colouring);
    const ShotPlan plan(shot, options, references, control);
    options.survey = plan.shared_survey();
    control.progress({"rendering", static_cast<double>(done) / static_cast<double>(count), done, count});
    sheet.add(renderer.picture(plan.still({time - shot.start, size})), std::string(look.name), "");
    ++done;
  }
  sheet.save(output);
}

}  // namespace mandelreel
