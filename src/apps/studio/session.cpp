#include "apps/studio/session.h"

#include <fmt/format.h>

#include <random>

#include "apps/studio/changes.h"
#include "apps/studio/editing/settings.h"
#include "apps/studio/editing/yaml_values.h"
#include "apps/studio/render_choice.h"
#include "apps/studio/starts.h"
#include "base/text.h"
#include "base/threads/parallel.h"
#include "director/revise/path_edits.h"
#include "director/timing/music_fit.h"
#include "fractal/reference/skew.h"
#include "fractal/search/nearest_minibrot.h"
#include "io/image/still_writer.h"
#include "io/import/pasted.h"
#include "jobs/export/render_request.h"
#include "jobs/info/forecast.h"
#include "scene/format/formula_value.h"
#include "scene/format/reader.h"
#include "scene/format/schema.h"
#include "scene/format/writer.h"

namespace mandelreel {
namespace {

constexpr double most_side = 4096;
constexpr double most_track_time = 2e6;
constexpr double most_seed = 1e15;
constexpr std::string_view channel_names = "stage thumbnail look constant gallery choice";

Session::Answer as_answer(const Json& json) {
  return {"application/json", json.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

/// The set from which a Julia set's constant is chosen.
Shot parameter_plane(const Fractal& fractal, const TypedView& view) {
  return parse_shot(
      fmt::format(
          "fractal: {{formula: {}, power: {}}}\ncolouring: {{palette: ice}}\nkeyframes: [{{centre: {}, zoom: {}}}]",
          formula_text(fractal.formula()), fractal.formula().power(), point_text(view.centre), zoom_text(view.zoom)),
      "the set of constants");
}

std::string kept_notice(const Path& other) { return "The other version is kept as " + other.string(); }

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
      {"command", &Session::command}, {"estimate", &Session::estimate},    {"render", &Session::render},
      {"dive-on", &Session::dive},    {"new-path", &Session::new_path},    {"open", &Session::open}};
  Answer made;
  with_threads(threads_, [&] {
    if (const auto question = questions.find(action); question != questions.end()) {
      made = as_answer((this->*question->second)(request));
    } else if (action == "picture") {
      made = {"image/jpeg", picture(request)};
    } else if (action == "sound") {
      made = {"application/octet-stream", listening_.run([&](Cancel) {
                const auto [whole, start] = whole_scene();
                return sound_.read(*whole, start + time_in(request), number_in(request, "seconds", 0, 30));
              })};
    } else if (action == "schema") {
      made = {"application/json", scene_schema()};
    } else if (action == "camera") {
      made = as_answer(camera_json(*scene(), time_in(request)));
    } else if (action == "palettes" || action == "starts") {
      made = as_answer(action == "palettes" ? palettes_json() : starts_json(folder()));
    } else {
      const Json told = change(action, request);
      // During a gesture the draft is not written until the next request, so that a slider does not wait for the disk.
      Json json = state({{"hurry", request.contains("gesture")}});
      json.update(told);
      made = as_answer(json);
    }
  });
  return made;
}

Session::Answer Session::upload(const Uploads::Chunk& chunk) {
  const std::lock_guard lock(mutex_);
  const std::optional<Path> stored = uploads_.add(document_->path().parent_path(), chunk);
  return as_answer({{"name", stored ? stored->filename().string() : ""}});
}

void Session::offer(const Path& file) {
  std::string bytes;
  try {
    bytes = read_file(file, max_upload_bytes);
  } catch (const ValueError& error) {
    throw InputError(error.what());
  }
  const std::lock_guard lock(mutex_);
  const Uploads::Chunk whole{file.filename().string(), bytes.size(), 0, bytes};
  offered_ = uploads_.add(document_->path().parent_path(), whole).value().filename().string();
}

void Session::stop() {
  for (auto& each : viewports_) each.second.second.stop();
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

std::shared_ptr<const Shot> Session::scene() {
  const std::lock_guard lock(mutex_);
  return document_->scene();
}

Path Session::folder() {
  const std::lock_guard lock(mutex_);
  return document_->path().parent_path();
}

std::pair<std::shared_ptr<const Film>, double> Session::whole_scene() {
  const std::lock_guard lock(mutex_);
  return {document_->film(), document_->film()->shots[document_->shot()].start};
}

Json Session::change(const std::string& action, const Json& request) {
  if (action == "cancel-render" || action == "cancel-search") {
    action == "cancel-render" ? render_.stop() : static_cast<void>(search_.stop());
    return Json::object();
  }
  const std::lock_guard lock(mutex_);
  if (action == "take-back-upload") {
    uploads_.take_back(file_beside(document_->path().parent_path(), request.at("name")));
    return Json::object();
  }
  choosing_ = false;
  return change_document(*document_, action, request);
}

std::string Session::picture(const Json& request) {
  const auto whole = [&](const char* key, double most) { return static_cast<int>(number_in(request, key, 1, most)); };
  const Size size{whole("width", most_side), whole("height", most_side)};
  const std::string channel = one_of(request, "channel", channel_names);
  Viewport& viewport = viewports_.at(channel).first;
  LatestTask& task = viewports_.at(channel).second;
  const Picture made = task.run([&](Cancel cancel) {
    if (channel == "gallery") return viewer_.still(gallery_still(request.at("name")), size, cancel);
    if (channel == "choice")
      return viewer_.still(choice_still(static_cast<std::uint64_t>(number_in(request, "seed", 0, most_seed)),
                                        {.threads = threads_, .stop_flag = task.stop_flag()}),
                           size, cancel);
    const TypedView view = view_from(request.at("view"));
    if (channel == "constant") return viewer_.still(parameter_plane(scene()->fractal, view), size, cancel);
    const Look* look = channel == "look" ? &look_named(request.at("name").get<std::string>()) : nullptr;
    return viewer_.picture(scene(),
                           {view.view(), time_in(request), request.at("onPath"), size, whole("density", 2),
                            request.value("writing", false), look, whole_scene().second},
                           viewport, cancel);
  });
  std::string bytes;
  jpeg_writer({size}, [&](std::string_view more) { bytes += more; })->write(made);
  return bytes;
}

Json Session::state(const Json& request) {
  const std::lock_guard lock(mutex_);
  document_->watch();
  if (!request.is_object() || !request.value("hurry", false)) document_->keep_draft();
  return {{"document", document_json(*document_)},   {"scene", scene_json(*document_)}, {"serial", ++states_told_},
          {"render", render_json(render_.status())}, {"choosing", choosing_},           {"offered", offered_}};
}

Json Session::settings(const Json& request) {
  const std::lock_guard lock(mutex_);
  if (!document_->error().empty()) return nullptr;
  return shot_settings_json(*document_->film(), document_->shot(), time_in(request));
}

Json Session::tracks(const Json& request) {
  const double from = time_in(request, "from");
  const double to = number_in(request, "to", from + 0.01, most_track_time);
  const auto columns = static_cast<int>(number_in(request, "columns", 1, most_side));
  return tracks_.run(
      [&](Cancel cancel) { return tracks_json(*scene(), whole_scene().second, from, to, columns, cancel); });
}

Json Session::nearest(const Json& request) {
  const TypedView from = view_from(request.at("view"));
  const Fractal fractal = scene()->fractal;
  if (!fractal.capabilities().minibrots) {
    throw InputError(
        fractal.as<Buddhabrot>() != nullptr
            ? "the Buddhabrot has no small copies to search for; zoom in on a bright knot"
        : fractal.as<Written>() != nullptr
            ? "small copies are found only in an analytic formula whose start is a critical point; zoom in by hand"
            : "a Julia set has no small copies of the Mandelbrot set in it");
  }
  const auto copy =
      search_.run([&](Cancel cancel) { return nearest_minibrot(fractal.formula(), from.view(), cancel); });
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

// Reads a location from pasted text or an uploaded file. The scene takes its formula, and the page its view.
Json Session::place(const Json& request) {
  const std::string entry = request.value("entry", "");
  const Path file = request.contains("name") ? file_beside(folder(), request.at("name")) : Path();
  const std::string text = request.value("text", "");
  if (ParFile::has_entries(file) || (text.find('{') != std::string::npos && text.find('=') != std::string::npos)) {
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
    document_->edit([&](const SceneText& now) { return adopt_location(now, place, time_in(request)); },
                    action_in(request));
  }
  std::vector<std::string> warnings = place.warnings;
  if (!pasted.has_zoom) warnings.emplace_back("No zoom was found in that, so the zoom is as it was.");
  return {{"view", json_of({place.centre, zoom, place.rotation, place.stretch})}, {"warnings", warnings}};
}

Json Session::drives(const Json& /*request*/) {
  const std::optional<Soundtrack> audio = scene()->video.audio;
  if (!audio) throw InputError("there is no song to follow; choose one first");
  const MusicFit music_fit("", search_.run([&](Cancel cancel) { return Song::of(audio->file, cancel); }));
  return json_of(parse_yaml(drives_text({.music = music_fit.music}), ""));
}

Json Session::dive(const Json& request) {
  const TypedView view = view_from(request.at("view"));
  const Point near = view_from(request.at("point")).centre;
  const Landmark landmark =
      one_of(request, "landmark", "morph minibrot") == "morph" ? Landmark::morph : Landmark::minibrot;
  const double time = time_in(request);
  const std::shared_ptr<const Shot> before = scene();
  const auto waypoints =
      search_.run([&](Cancel cancel) { return way_to_landmark(*before, view.view(), near, landmark, {cancel}); });
  std::unique_lock lock(mutex_);
  document_->edit([&](const SceneText& text) { return dive_on(text, time, view, waypoints); }, action_in(request));
  const double end = document_->scene()->keyframes.back().time;
  lock.unlock();
  Json json = state({});
  json["spot"] = {{"time", end}, {"onPath", true}};
  if (before->keyframes.back().time > time + 0.01)
    json["notice"] = "The dive replaces the keyframes after " + describe_clock(time) + ". Undo takes it back.";
  return json;
}

Json Session::new_path(const Json& request) {
  const Shot path =
      search_.run([&](Cancel cancel) { return new_path_for(*scene(), std::random_device()() % 10'000, {cancel}); });
  std::unique_lock lock(mutex_);
  const Json told =
      edit_and_tell(*document_, request, "", [&](const SceneText& text) { return replace_path(text, path); });
  lock.unlock();
  Json json = state({});
  json.update(told);
  return json;
}

// Opens another scene in the same folder. Unsaved edits to the present one stay in its draft file.
Json Session::open(const Json& request) {
  const Path path = file_beside(folder(), request.at("name"));
  static_cast<void>(read_scene(path));
  const std::lock_guard lock(mutex_);
  document_->keep_draft();
  document_ = std::make_unique<Document>(path);
  choosing_ = false;
  return {{"warnings", Json::array()}};
}

Json Session::begin(const Json& request) {
  const auto check_choosing = [&] {
    if (!choosing_) throw InputError("a scene is open already; start the studio again for another");
  };
  std::unique_lock lock(mutex_);
  check_choosing();
  lock.unlock();
  std::vector<std::string> warnings;
  const Path path = search_.run([&](Cancel) {
    return begin_scene(folder(), request,
                       {.threads = threads_,
                        .on_warning = [&](const std::string& text) { warnings.push_back(text); },
                        .stop_flag = search_.stop_flag()});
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
  if (other) json["notice"] = kept_notice(*other);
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
  const Film asked = parse_scene(document_->text(), document_->path(), order.overrides);
  lock.unlock();
  // The scene is set up as the render would do it, so a GIF's size counts, and what cannot work is refused now.
  const Film suited = set_up_render(asked, {.output = order.output}, [](const std::string&) {}).film;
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
  const std::optional<Path> other = document_->unsaved() ? document_->save(false) : std::nullopt;
  render_.start(order.movie(document_->path()), order.output, threads_);
  return {{"command", order.command}, {"notice", other ? kept_notice(*other) : ""}};
}

}  // namespace mandelreel
