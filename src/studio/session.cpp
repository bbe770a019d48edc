#include "studio/session.h"

#include <utility>

#include "base/parallel.h"
#include "base/text.h"
#include "explore/folded_copy.h"
#include "explore/nucleus.h"
#include "image/still_writer.h"
#include "scene/reader.h"

namespace mandelreel {
namespace {

constexpr double most_side = 4096;
constexpr double most_time = 1e6;
constexpr std::uint64_t most_period = 10'000'000;

std::size_t index_in(const Json& request, const char* key) {
  return static_cast<std::size_t>(number_in(request, key, 0, max_keyframes));
}

std::string one_of(const Json& request, const char* key, std::string_view choices) {
  std::string chosen = request.at(key);
  if (std::ranges::count(words(choices), chosen) == 0)
    throw InputError(std::string(key) + " must be one of: " + std::string(choices));
  return chosen;
}

constexpr const char* no_copy =
    "no small copy of the set was found here; move the middle of the picture onto some detail";

/// Most nuclei are no true copies, so it looks along a spiral from the middle, and takes the truest.
Json nearest_folded_copy(const Formula& formula, const View& view, Cancel cancel) {
  constexpr int places = 150;
  constexpr double true_enough = 0.06;
  std::optional<FoldedCopy> best;
  for (int i = 0; i < places && !(best && best->misfit < true_enough); ++i) {
    View near = view;
    near.centre =
        view.centre + view.height() * view.stretch.to_plane()(turn(137.5 * i) * (0.4 * std::sqrt(1.0 * i / places)));
    const std::optional<FoldedCopy> copy = find_folded_copy(formula, near, 0.02, most_period / 100, cancel);
    if (copy && copy->size() < view.height() * 0.05 && (!best || copy->misfit < best->misfit)) best = copy;
  }
  const std::optional<Framing> framing = best ? framing_of(formula, *best, cancel) : std::nullopt;
  if (!best || !framing) throw InputError(no_copy);
  const View& found = framing->view;
  return {{"view", json_of({found.centre, Decimal(found.zoom, 3), view.rotation, found.stretch})},
          {"period", best->period}};
}

}  // namespace

Session::Answer Session::answer(const std::string& action, const Json& request) {
  if (action == "picture") return {"image/jpeg", picture(request)};
  Json json;
  if (action == "camera") {
    json = camera_json(*scene(), number_in(request, "time", 0, most_time));
  } else if (action == "palettes") {
    json = palettes_json();
  } else if (action == "nearest-copy") {
    json = nearest_copy(request);
  } else if (action == "command" || action == "render") {
    json = render(request, action == "render");
  } else {
    if (action != "state") change(action, request);
    json = state();
  }
  return {"application/json", json.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

void Session::stop() {
  const std::lock_guard lock(mutex_);
  for (const auto& [name, flag] : channels_) *flag = true;
  render_.stop();
}

std::shared_ptr<const Scene> Session::scene() {
  const std::lock_guard lock(mutex_);
  return document_.scene();
}

Session::Flag Session::overtake(const std::string& channel) {
  const std::lock_guard lock(mutex_);
  Flag flag = std::make_shared<std::atomic<bool>>(false);
  if (const Flag last = std::exchange(channels_[channel], flag)) *last = true;
  return flag;
}

Json Session::state() {
  const std::lock_guard lock(mutex_);
  document_.watch();
  return {{"document", document_json(document_)},
          {"scene", scene_json(*document_.scene())},
          {"render", render_json(render_.status())}};
}

void Session::change(const std::string& action, const Json& request) {
  const std::lock_guard lock(mutex_);
  if (action == "undo") return document_.undo();
  if (action == "redo") return document_.redo();
  if (action == "reload") return document_.reload();
  if (action == "save") return document_.save(request.value("overwrite", false));
  if (action == "cancel-render") return render_.stop();
  const auto time = [&] { return number_in(request, "time", 0, most_time); };
  const auto edit = [&](const SceneText& text) {
    if (action == "put-keyframe") return put_keyframe(text, time(), view_from(request.at("view")));
    if (action == "move-keyframe") return move_keyframe(text, index_in(request, "index"), time());
    if (action == "delete-keyframe") return delete_keyframe(text, index_in(request, "index"));
    if (action != "set-colouring") throw InputError("there is no such action");
    const std::optional<std::size_t> keyframe =
        request.contains("index") ? std::optional(index_in(request, "index")) : std::nullopt;
    return set_colouring(text, request.at("key"), request.at("value"), time(), keyframe);
  };
  document_.edit(edit, request.value("gesture", ""));
}

std::string Session::picture(const Json& request) {
  const auto whole = [&](const char* key, double most) { return static_cast<int>(number_in(request, key, 1, most)); };
  const ViewRequest wanted{view_from(request.at("view")).view(),
                           number_in(request, "time", 0, most_time),
                           request.at("onPath"),
                           {whole("width", most_side), whole("height", most_side)},
                           whole("density", 2)};
  const Flag flag = overtake(one_of(request, "channel", "stage thumbnail"));
  std::string bytes;
  with_threads(threads_, [&] {
    jpeg_writer({wanted.size}, [&](std::string_view more) {
      bytes += more;
    })->write(viewer_.picture(scene(), wanted, Cancel(*flag)));
  });
  return bytes;
}

Json Session::nearest_copy(const Json& request) {
  const TypedView from = view_from(request.at("view"));
  const Fractal fractal = scene()->fractal;
  if (fractal.buddhabrot)
    throw InputError("the Buddhabrot has no small copies to search for; zoom in on a bright knot");
  if (fractal.family == Family::julia) throw InputError("a Julia set has no small copies of the Mandelbrot set in it");
  const Flag flag = overtake("search");
  if (!fractal.steps.empty()) return nearest_folded_copy(fractal.formula(), from.view(), Cancel(*flag));
  for (const double share : {0.02, 0.06, 0.2, 0.6}) {
    const Wide height = from.view().height();
    const std::optional<Nucleus> nucleus =
        find_nucleus(from.centre, height * share, fractal.power, most_period, Cancel(*flag));
    const std::optional<View> view =
        nucleus && abs(nucleus->size) < height * 0.2 ? view_of(*nucleus, Cancel(*flag)) : std::nullopt;
    if (view)
      return {{"view", json_of({view->centre, Decimal(view->zoom, 3), from.rotation})}, {"period", nucleus->period}};
  }
  throw InputError(no_copy);
}

Json Session::render(const Json& request, bool starts) {
  const std::lock_guard lock(mutex_);
  const Path& path = document_.path();
  const Path output = Path(path).replace_extension(one_of(request, "format", "mp4 gif webm mov"));
  std::vector<std::string> command{"mandelreel", "render", path.string(), "-o", output.string()};
  std::vector<Override> overrides;
  for (const auto& [key, choices] : {std::pair{"size", "scene 360p 720p 1080p 4k square vertical"},
                                     {"quality", "scene draft standard high master"}}) {
    const std::string value = one_of(request, key, choices);
    if (value == "scene") continue;
    overrides.push_back({std::string("video.") + key, value, std::string("--") + key});
    command.insert(command.end(), {overrides.back().option, value});
  }
  if (starts && document_.unsaved()) document_.save(false);
  if (starts) render_.start(read_scene(path, overrides), output, threads_);
  return {{"command", command_line(command)}};
}

}  // namespace mandelreel
