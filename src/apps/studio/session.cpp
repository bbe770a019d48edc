#include "apps/studio/session.h"

#include <fmt/format.h>

#include "apps/studio/editing/settings.h"
#include "apps/studio/editing/yaml_values.h"
#include "apps/studio/render_choice.h"
#include "apps/studio/starts.h"
#include "base/text.h"
#include "base/threads/parallel.h"
#include "director/music_fit.h"
#include "fractal/reference/skew.h"
#include "fractal/search/nearest_copy.h"
#include "io/image/still_writer.h"
#include "io/import/pasted.h"
#include "jobs/info/forecast.h"
#include "scene/format/formula_value.h"
#include "scene/format/reader.h"
#include "scene/format/schema.h"

namespace mandelreel {
namespace {

constexpr double most_side = 4096;
constexpr double most_time = 1e6;
constexpr std::string_view channel_names = "stage thumbnail look constant gallery";

double time_in(const Json& request, const char* key = "time") { return number_in(request, key, 0, most_time); }

std::optional<std::size_t> index_in(const Json& request) {
  if (!request.contains("index")) return std::nullopt;
  return static_cast<std::size_t>(number_in(request, "index", 0, max_keyframes));
}

Session::Answer as_answer(const Json& json) {
  return {"application/json", json.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

/// The set from which a Julia set's constant is chosen.
Scene parameter_plane(const Fractal& fractal, const TypedView& view) {
  return parse_scene(
      fmt::format(
          "fractal: {{formula: {}, power: {}}}\ncolouring: {{palette: ice}}\nkeyframes: [{{centre: {}, zoom: {}}}]",
          formula_text(fractal.formula()), fractal.power, point_text(view.centre), zoom_text(view.zoom)),
      "the set of constants");
}

std::string edited(const SceneText& text, const std::string& action, const Json& request) {
  const std::size_t index = index_in(request).value_or(max_keyframes);
  if (action == "put-keyframe") return put_keyframe(text, time_in(request), view_from(request.at("view")));
  if (action == "add-keyframe") return add_keyframe(text, time_in(request), view_from(request.at("view")));
  if (action == "move-keyframe") return move_keyframe(text, index, time_in(request));
  if (action == "delete-keyframe") return delete_keyframe(text, index);
  if (action == "fit-time") return fit_to_time(text, time_in(request));
  if (action != "set" && action != "set-colouring") throw InputError("there is no such action");
  return set_value(text, {action == "set" ? request.at("section").get<std::string>() : "colouring", request.at("key"),
                          request.at("value"), time_in(request), index_in(request)});
}

}  // namespace

Session::Session(const Path& scene, int threads, bool choosing)
    : document_(std::make_unique<Document>(scene)), choosing_(choosing), threads_(threads) {
  for (const std::string_view name : words(channel_names)) viewports_[std::string(name)];
}

Session::Answer Session::answer(const std::string& action, const Json& request) {
  static const std::map<std::string, Json (Session::*)(const Json&)> questions{
      {"state", &Session::state},     {"settings", &Session::settings},    {"tracks", &Session::tracks},
      {"unskew", &Session::unskew},   {"nearest-copy", &Session::nearest}, {"place", &Session::place},
      {"drives", &Session::drives},   {"begin", &Session::begin},          {"save", &Session::save},
      {"command", &Session::command}, {"estimate", &Session::estimate},    {"render", &Session::render}};
  Answer made;
  with_threads(threads_, [&] {
    if (const auto question = questions.find(action); question != questions.end()) {
      made = as_answer((this->*question->second)(request));
    } else if (action == "picture") {
      made = {"image/jpeg", picture(request)};
    } else if (action == "sound") {
      made = {"application/octet-stream", listening_.run([&](Cancel) {
                return sound_.read(*scene(), time_in(request), number_in(request, "seconds", 0, 30));
              })};
    } else if (action == "schema") {
      made = {"application/json", scene_schema()};
    } else if (action == "camera") {
      made = as_answer(camera_json(*scene(), time_in(request)));
    } else if (action == "palettes" || action == "starts") {
      made = as_answer(action == "palettes" ? palettes_json() : starts_json(folder()));
    } else {
      change(action, request);
      // The draft waits for the next question, so that a slider does not wait for the disk.
      made = as_answer(state({{"hurry", request.contains("gesture")}}));
    }
  });
  return made;
}

Session::Answer Session::upload(const Uploads::Chunk& chunk) {
  const std::lock_guard lock(mutex_);
  const std::optional<Path> stored = uploads_.add(document_->path().parent_path(), chunk);
  return as_answer({{"name", stored ? stored->filename().string() : ""}});
}

void Session::stop() {
  for (auto& each : viewports_) each.second.task.stop();
  for (LatestTask* task : {&search_, &tracks_, &unskewing_, &estimating_, &listening_}) task->stop();
  render_.stop();
}

std::string Session::close() {
  const std::lock_guard lock(mutex_);
  document_->keep_draft();
  if (!document_->edited() || !document_->drafts().trouble().empty()) return document_->drafts().trouble();
  return "unsaved edits are kept as a draft; they are offered by: " +
         command_line({"mandelreel", "studio", document_->path().string()});
}

std::shared_ptr<const Scene> Session::scene() {
  const std::lock_guard lock(mutex_);
  return document_->scene();
}

Path Session::folder() {
  const std::lock_guard lock(mutex_);
  return document_->path().parent_path();
}

void Session::change(const std::string& action, const Json& request) {
  if (action == "cancel-render") return render_.stop();
  if (action == "cancel-search") return static_cast<void>(search_.stop());
  const std::lock_guard lock(mutex_);
  Document& document = *document_;
  choosing_ = false;
  if (action == "undo") return document.undo();
  if (action == "redo") return document.redo();
  if (action == "reload") return document.reload();
  if (action == "draft") return document.settle_draft(request.at("restore"));
  if (action == "bookmarks") return document.set_bookmarks(bookmarks_from(request.at("bookmarks")));
  document.edit([&](const SceneText& text) { return edited(text, action, request); }, request.value("gesture", ""));
}

std::string Session::picture(const Json& request) {
  const auto whole = [&](const char* key, double most) { return static_cast<int>(number_in(request, key, 1, most)); };
  const Size size{whole("width", most_side), whole("height", most_side)};
  const std::string channel = one_of(request, "channel", channel_names);
  Viewport& viewport = viewports_.at(channel);
  const Picture made = viewport.task.run([&](Cancel cancel) {
    if (channel == "gallery") return viewer_.still(gallery_still(request.at("name")), size, cancel);
    const TypedView view = view_from(request.at("view"));
    if (channel == "constant") return viewer_.still(parameter_plane(scene()->fractal, view), size, cancel);
    const Look* look = channel == "look" ? &look_named(request.at("name").get<std::string>()) : nullptr;
    return viewer_.picture(scene(),
                           {view.view(), time_in(request), request.at("onPath"), size, whole("density", 2),
                            request.value("writing", false), look},
                           viewport);
  });
  std::string bytes;
  jpeg_writer({size}, [&](std::string_view more) { bytes += more; })->write(made);
  return bytes;
}

Json Session::state(const Json& request) {
  const std::lock_guard lock(mutex_);
  document_->watch();
  if (!request.is_object() || !request.value("hurry", false)) document_->keep_draft();
  return {{"document", document_json(*document_)},
          {"scene", scene_json(*document_->scene())},
          {"render", render_json(render_.status())},
          {"choosing", choosing_}};
}

Json Session::settings(const Json& request) {
  const std::lock_guard lock(mutex_);
  if (!document_->error().empty()) return nullptr;
  return settings_json(*document_->scene(), parse_yaml(document_->text(), document_->path().string()),
                       time_in(request));
}

Json Session::tracks(const Json& request) {
  const double from = time_in(request, "from");
  const double to = number_in(request, "to", from + 0.01, 2 * most_time);
  const auto columns = static_cast<int>(number_in(request, "columns", 1, most_side));
  return tracks_.run([&](Cancel cancel) { return tracks_json(*scene(), from, to, columns, cancel); });
}

Json Session::nearest(const Json& request) {
  const TypedView from = view_from(request.at("view"));
  const Fractal fractal = scene()->fractal;
  if (fractal.buddhabrot)
    throw InputError("the Buddhabrot has no small copies to search for; zoom in on a bright knot");
  if (fractal.written) throw InputError("small copies are found only in the built-in formulas; zoom in by hand");
  if (fractal.family == Family::julia) throw InputError("a Julia set has no small copies of the Mandelbrot set in it");
  const auto copy = search_.run([&](Cancel cancel) { return nearest_copy(fractal.formula(), from.view(), cancel); });
  if (!copy)
    throw InputError("no small copy of the set was found here; move the middle of the picture onto some detail");
  return {{"view", json_of({copy->view.centre, Decimal(copy->view.zoom, 3), from.rotation, copy->view.stretch})},
          {"period", copy->period}};
}

Json Session::unskew(const Json& request) {
  TypedView view = view_from(request.at("view"));
  view.stretch = unskewing_.run([&](Cancel cancel) {
    return SkewTrack(scene()->fractal.formula(), view.centre, view.zoom.float_exp(), cancel).at(view.zoom.float_exp());
  });
  return json_of(view);
}

// From pasted text or an uploaded file. The scene takes its formula, and the page its view.
Json Session::place(const Json& request) {
  const std::string entry = request.value("entry", "");
  const Path file = request.contains("name") ? file_beside(folder(), request.at("name")) : Path();
  const std::string text = request.value("text", "");
  if (extension_of(file) == ".par" || (text.find('{') != std::string::npos && text.find('=') != std::string::npos)) {
    const auto entries =
        entries_to_choose(file.empty() ? ParFile(text, "the pasted text") : ParFile::read(file), entry);
    if (!entries.empty()) return {{"entries", entries}};
  }
  const Pasted pasted = file.empty() ? parse_pasted(text, entry) : Pasted{read_location(file, entry)};
  const Location& place = pasted.location;
  if (!request.value("adopt", true)) return Json::object();
  const Decimal zoom = pasted.has_zoom ? place.zoom : view_from(request.at("view")).zoom;
  if (pasted.has_formula) {
    const std::lock_guard lock(mutex_);
    document_->edit([&](const SceneText& now) { return adopt_location(now, place, time_in(request)); });
  }
  return {{"view", json_of({place.centre, zoom, place.rotation, place.stretch})}, {"warnings", place.warnings}};
}

Json Session::drives(const Json& /*request*/) {
  const std::optional<Soundtrack> audio = scene()->video.audio;
  if (!audio) throw InputError("there is no song to follow; choose one first");
  const MusicFit music_fit("", search_.run([&](Cancel cancel) { return Song::of(audio->file, cancel); }));
  return json_of(*parse_yaml(music_fit.text(), "").find("music"));
}

Json Session::begin(const Json& request) {
  const auto check_choosing = [&] {
    if (!choosing_) throw InputError("a scene is open already; start the studio again for another");
  };
  std::unique_lock lock(mutex_);
  check_choosing();
  lock.unlock();
  std::vector<std::string> warnings;
  const Path path = search_.run([&](Cancel cancel) {
    return begin_scene(folder(), request,
                       {.cancel = cancel, .notify = [&](const std::string& text) { warnings.push_back(text); }});
  });
  lock.lock();
  check_choosing();
  document_ = std::make_unique<Document>(path);
  choosing_ = false;
  return {{"warnings", warnings}};
}

Json Session::save(const Json& request) {
  std::unique_lock lock(mutex_);
  const std::optional<Path> other = document_->save(request.value("overwrite", false));
  lock.unlock();
  Json json = state({});
  if (other) json["notice"] = "The other version is kept as " + other->string();
  return json;
}

Json Session::command(const Json& request) {
  const std::lock_guard lock(mutex_);
  const RenderChoice order(document_->path(), request);
  const Path free = free_path(order.output);
  return {{"command", order.command},
          {"exists", free != order.output},
          {"file", order.output.filename().string()},
          {"freeName", free.stem().string()}};
}

Json Session::estimate(const Json& request) {
  std::unique_lock lock(mutex_);
  const RenderChoice order(document_->path(), request);
  const Scene asked = parse_scene(document_->text(), document_->path(), order.overrides);
  lock.unlock();
  // It is made as the render would make it, so a GIF's size counts, and what cannot work is refused now.
  const Scene suited = set_up_render(asked, {.output = order.output}, [](const std::string&) {}).scene;
  const double seconds = estimating_.run([&](Cancel) { return forecast(suited).seconds; });
  return {{"estimate", fmt::format("{} frames of {}×{}, in about {}", suited.frame_count(), suited.video.size.width,
                                   suited.video.size.height, describe_duration(std::max(1.0, seconds)))}};
}

Json Session::render(const Json& request) {
  const std::lock_guard lock(mutex_);
  const RenderChoice order(document_->path(), request);
  // A request with no name is for the scene's own video, which it has always replaced.
  if (!request.value("replace", !request.contains("name")) && free_path(order.output) != order.output)
    throw InputError(order.output.string() + " exists; choose another name, or replace it");
  if (document_->unsaved()) document_->save(false);
  render_.start(read_scene(document_->path(), order.overrides), order.output, threads_);
  return {{"command", order.command}};
}

}  // namespace mandelreel
