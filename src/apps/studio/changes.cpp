#include "apps/studio/changes.h"

#include <fmt/format.h>

#include "apps/studio/editing/bookmarks.h"
#include "apps/studio/editing/settings.h"
#include "base/text.h"
#include "scene/edit/removed_keys.h"
#include "scene/edit/shot_edits.h"

namespace mandelreel {
namespace {

constexpr double most_time = 1e6;
constexpr std::string_view scope_names = "part whole short-fade long-fade";

std::optional<std::size_t> index_in(const Json& request) {
  if (!request.contains("index")) return std::nullopt;
  return static_cast<std::size_t>(number_in(request, "index", 0, max_keyframes));
}

KeyChange setting_in(const Json& request, const std::string& section) {
  KeyChange setting{section, request.at("key"), request.at("value"), time_in(request), index_in(request)};
  if (!request.contains("scope")) return setting;
  const auto names = words(scope_names);
  setting.scope = static_cast<Scope>(std::ranges::find(names, one_of(request, "scope", scope_names)) - names.begin());
  return setting;
}

/// How many seconds the chosen shot must last for the film to end with its song.
double seconds_to_song_end(const Document& document) {
  const Film& film = *document.film();
  const auto& audio = film.video.audio;
  if (!audio) throw InputError("there is no song to end with; choose one first");
  const double song = Song::of(audio->file, {}, film.video.tempo)->seconds() - audio->start;
  const double others = film.shots.back().end() - document.scene()->duration();
  const double seconds = song / (film.video.loop == Loop::bounce ? 2 : 1) - others;
  if (seconds < 0.1) throw InputError("the other shots outlast the song; shorten one of those");
  return seconds;
}

std::string edited(const Document& document, const SceneText& text, const std::string& name, const Json& request) {
  const std::size_t index = index_in(request).value_or(max_keyframes);
  if (name == "put-keyframe") return put_keyframe(text, time_in(request), view_from(request.at("view")));
  if (name == "add-keyframe") return add_keyframe(text, time_in(request), view_from(request.at("view")));
  if (name == "move-keyframe") return move_keyframe(text, index, time_in(request));
  if (name == "delete-keyframe") return delete_keyframe(text, index);
  if (name == "fit-time") return fit_to_time(text, time_in(request));
  if (name == "fit-song") return fit_to_time(text, seconds_to_song_end(document));
  if (name == "add-shot") return add_shot(text, view_from(request.at("view")), time_in(request));
  if (name == "raise-shot") return raise_shot(text, index);
  if (name == "remove-shot") return remove_shot(text, index);
  if (name == "dissolve-shot") return set_dissolve(text, index, time_in(request, "seconds"));
  throw InputError("there is no such action");
}

Json travel(Document& document, bool back, const Json& request) {
  const Json spot = action_in(request).spot;
  const bool displaced = document.displaces();
  const std::optional<Action> action = back ? document.undo(spot) : document.redo(spot);
  if (!action) return Json::object();
  return {{"spot", action->spot},
          {"notice", fmt::format("{} {}{}", back ? "Undid" : "Redid", action->label,
                                 document.displaces() && !displaced ? ". Saving keeps that version as a copy." : "")}};
}

Json add_bookmark(Document& document, const Json& request) {
  Json bookmarks = document.drafts().bookmarks;
  bookmarks.push_back({{"name", request.at("name")},
                       {"view", request.at("view")},
                       {"set", set_on_screen(*document.scene(), time_in(request))}});
  document.set_bookmarks(bookmarks_from(bookmarks), action_in(request));
  return Json::object();
}

Json go_to_bookmark(Document& document, const Json& request) {
  const Json& bookmark = request.at("bookmark");
  double time = time_in(request);
  const std::string before = document.text();
  Json told = edit_and_tell(document, request, "", [&](const SceneText& text) {
    return bookmark.contains("set") ? show_set(text, bookmark.at("set"), time) : text.text;
  });
  document.visit(action_in(request));
  if (document.text() != before)
    told["notice"] =
        "The scene has taken the bookmark's formula, constant and axis. " + told.value("notice", "Undo takes it back.");
  told["spot"] = {{"view", json_of(view_from(bookmark.at("view")))}, {"time", time}, {"onPath", false}};
  return told;
}

}  // namespace

double time_in(const Json& request, const char* key) { return number_in(request, key, 0, most_time); }

Action action_in(const Json& request) {
  if (!request.is_object()) return {};
  return {request.value("gesture", ""), request.value("label", Action{}.label), request.value("spot", Json())};
}

Json edit_and_tell(Document& document, const Json& request, const std::string& cleared,
                   const std::function<std::string(const SceneText&)>& change) {
  Json told = Json::object();
  document.edit(
      [&](const SceneText& text) {
        std::string changed = change(text);
        if (const std::string notice = describe_removed_keys(text, changed, cleared); !notice.empty())
          told["notice"] = notice;
        return changed;
      },
      action_in(request));
  return told;
}

Json change_document(Document& document, const std::string& name, const Json& request) {
  if (name == "undo" || name == "redo") return travel(document, name == "undo", request);
  if (name == "add-bookmark") return add_bookmark(document, request);
  if (name == "go-to-bookmark") return go_to_bookmark(document, request);
  if (name == "set" || name == "set-colouring") {
    const KeyChange setting =
        setting_in(request, name == "set" ? request.at("section").get<std::string>() : "colouring");
    return edit_and_tell(document, request, setting.value.is_null() ? setting.key : "",
                         [&](const SceneText& text) { return set_value(text, setting); });
  }
  const Action action = action_in(request);
  const std::size_t shot = document.shot();
  const std::size_t index = index_in(request).value_or(0);
  if (name == "reload") {
    document.reload();
  } else if (name == "draft") {
    document.settle_draft(request.at("restore"));
  } else if (name == "bookmarks") {
    document.set_bookmarks(bookmarks_from(request.at("bookmarks")), action);
  } else if (name == "visit" || name == "show-shot") {
    document.visit(action);
  } else {
    document.edit([&](const SceneText& text) { return edited(document, text, name, request); }, action);
  }
  if (name == "show-shot") document.show_shot(index);
  if (name == "add-shot") document.show_shot(shot + 1);
  if (name == "raise-shot" && index > 0) document.show_shot(index - 1);
  if (name == "remove-shot" && index < shot) document.show_shot(shot - 1);
  return Json::object();
}

}  // namespace mandelreel
