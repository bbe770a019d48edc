#include "scene/edit/scene_edits.h"

#include <fmt/ranges.h>

#include "io/import/numbers.h"
#include "scene/edit/edit.h"
#include "scene/model/timeline.h"

namespace mandelreel {
namespace {

/// The entries that make a new keyframe look as the video does at that time, apart from the view.
Entries colours_at(const Edit& edit, double time) {
  // The song will drive the new keyframe too.
  Shot silent = edit.before;
  silent.music = {};
  const Timeline timeline(silent);
  const Moment moment = timeline.at(time);
  const Keyframe& from = timeline.start_of(moment.leg);
  const Keyframe& to = timeline.end_of(moment.leg);
  Entries entries;
  if (time <= from.time || time >= to.time) return entries;
  if (from.constant != to.constant) entries.emplace_back("constant", point_text(moment.formula.constant));
  if (from.shift != to.shift)
    entries.emplace_back("shift", fmt::format("[{:.6g}, {:.6g}]", moment.shift.re, moment.shift.im));
  if (from.travel == Travel::level) entries.emplace_back("travel", "level");
  if (from.ease == Ease::linear || from.ease == Ease::hold)
    entries.emplace_back("ease", word_for(ease_names, from.ease));
  for (const auto& [name, was, now] : {std::tuple{"offset", from.colouring.offset, moment.offset},
                                       {"tilt", from.tilt, moment.tilt},
                                       {"bank", from.bank, moment.bank},
                                       {"outline", from.colouring.outline, moment.outline},
                                       {"relief", from.colouring.relief, moment.relief},
                                       {"light", from.colouring.light, moment.light},
                                       {"gloss", from.colouring.gloss, moment.gloss},
                                       {"glow", from.colouring.glow, moment.glow},
                                       {"brightness", from.colouring.brightness, moment.brightness}}) {
    if (now != was) entries.emplace_back(name, fmt::format("{:.6g}", now));
  }
  // A keyframe cannot hold a mixture of these, so it takes the nearer end's.
  for (const char* name : {"look", "palette", "blend", "repeat", "method", "shape", "cycle", "pace", "interior"}) {
    if (moment.fade > 0.5 && edit.yaml.keyframe_gives(moment.leg + 1, name))
      entries.emplace_back(name, edit.yaml.keyframe_value(moment.leg + 1, name));
  }
  return entries;
}

void check_free(const Shot& scene, double time, std::optional<std::size_t> but) {
  for (std::size_t i = 0; i < scene.keyframes.size(); ++i) {
    if (i != but && std::abs(scene.keyframes[i].time - time) < same_time)
      throw InputError(fmt::format("there is a keyframe at {} s already; choose another time", time_text(time)));
  }
}

/// The YAML of a list of captions or annotations with its times replaced by `moved`, or nothing if none changes.
/// Times in the song, such as `bar 9`, stay.
std::optional<std::string> retimed(const Node* list, const TimeMap& moved) {
  if (list == nullptr || list->kind != Node::Kind::list) return std::nullopt;
  std::vector<std::string> items;
  bool changed = false;
  for (const auto& given : list->items) {
    Node item = *given;
    for (Node::Entry& entry : item.entries) {
      Node time = *entry.value;
      if (!has_word("from to", entry.key) || time.text.empty() ||
          std::isalpha(static_cast<unsigned char>(time.text[0])) != 0)
        continue;
      time.text = time_text(moved(parse_time(time.text)));
      changed |= time.text != entry.value->text;
      entry.value = std::make_shared<const Node>(std::move(time));
    }
    items.push_back((list->items.size() > 1 ? "\n" : "") + flow_text(item));
  }
  return changed ? std::optional(fmt::format("[{}]", fmt::join(items, ","))) : std::nullopt;
}

}  // namespace

std::string put_keyframe(const SceneText& scene, double time, const TypedView& shown) {
  Edit edit(scene);
  const Complex shift = Timeline(edit.before).at(time).shift;
  TypedView view = shown;
  if (shift != Complex{})
    view.centre =
        (view.centre + edit.before.shift_in_plane(view.view(), shift)).rounded_for(view.view().least_height());
  const std::vector<Keyframe>& keys = edit.before.keyframes;
  const auto after = std::ranges::upper_bound(keys, time - same_time, {}, &Keyframe::time);
  const auto index = static_cast<std::size_t>(after - keys.begin());
  edit.pin_time(index);
  if (after != keys.end() && after->time < time + same_time) {
    edit.pin_time(index + 1);
    edit.views[index] = view;
    return edit.finish();
  }
  edit.views.insert(edit.views.begin() + (after - keys.begin()), view);
  Entries entries{{"time", time_text(time)}, {"centre", point_text(view.centre)}, {"zoom", zoom_text(view.zoom)}};
  std::ranges::move(colours_at(edit, time), std::back_inserter(entries));
  edit.yaml.insert_item("keyframes", index, entries);
  return edit.finish();
}

std::string with_keyframe_at(const SceneText& scene, double time) {
  Shot silent = Edit(scene).before;
  silent.music = {};
  if (std::ranges::any_of(silent.keyframes, [&](const Keyframe& key) { return std::abs(key.time - time) < same_time; }))
    return scene.text;
  const View view = Timeline(silent).at(time).view;
  return put_keyframe(
      scene, time, {view.centre.rounded_for(view.least_height()), Decimal(view.zoom, 6), view.rotation, view.stretch});
}

std::string add_keyframe(const SceneText& scene, double time, const TypedView& view) {
  check_free(Edit(scene).before, time, std::nullopt);
  return put_keyframe(scene, time, view);
}

std::string move_keyframe(const SceneText& scene, std::size_t index, double time) {
  Edit edit(scene);
  edit.check_index(index);
  check_free(edit.before, time, index);
  const std::vector<Keyframe>& keys = edit.before.keyframes;
  const auto earlier =
      static_cast<std::size_t>(std::ranges::lower_bound(keys, time, {}, &Keyframe::time) - keys.begin());
  const std::size_t place = earlier - (earlier > index ? 1 : 0);
  if (place == index) {
    edit.yaml.set_in_keyframe(index, "time", time_text(time), "speed");
    return edit.finish();
  }
  for (std::size_t i = 0; i < keys.size(); ++i) edit.pin_time(i);
  if (!edit.yaml.keyframe_gives(0, "time")) edit.yaml.set_in_keyframe(0, "time", "0");
  edit.pin_location(index);
  edit.hand_down(index);
  edit.yaml.reorder_item("keyframes", index, place);
  edit.yaml.set_in_keyframe(place, "time", time_text(time));
  const TypedView view = edit.views[index];
  edit.views.erase(edit.views.begin() + static_cast<std::ptrdiff_t>(index));
  edit.views.insert(edit.views.begin() + static_cast<std::ptrdiff_t>(place), view);
  edit.keep_colours(place, keys[index]);
  if (const std::size_t next = place + (place > index ? 1 : 0); next < keys.size())
    edit.keep_colours(place + 1, keys[next]);
  return edit.finish();
}

std::string fit_to_time(const SceneText& scene, double seconds) {
  Edit edit(scene);
  const std::vector<Keyframe>& keys = edit.before.keyframes;
  const double length = edit.before.duration();
  for (std::size_t i = 0; length > 0 && i < keys.size(); ++i) {
    if (keys[i].time > 0) edit.yaml.set_in_keyframe(i, "time", time_text(keys[i].time * seconds / length), "speed");
  }
  if (edit.before.video.duration || keys.size() == 1) edit.yaml.set_in_section("video", "duration", time_text(seconds));
  if (length <= 0) return edit.checked();
  return move_captions(scene.with(edit.yaml.text()), [&](double time) { return time * seconds / length; });
}

std::string move_captions(const SceneText& scene, const TimeMap& moved) {
  YamlText yaml(scene.text, scene.path.string(), scene.shot);
  const Node document = yaml.top();
  const Node* video = document.find("video");
  if (const auto captions = retimed(video != nullptr ? video->find("captions") : nullptr, moved))
    yaml.set_in_section("video", "captions", *captions);
  if (const auto annotations = retimed(document.find("annotations"), moved))
    yaml.set_at_top("annotations", *annotations);
  return Edit(scene.with(yaml.text())).checked();
}

std::string delete_keyframe(const SceneText& scene, std::size_t index) {
  Edit edit(scene);
  edit.check_index(index);
  if (edit.views.size() == 1) throw InputError("a scene needs a keyframe; add another before deleting this one");
  edit.pin_time(index + 1);
  edit.pin_location(index);
  edit.hand_down(index);
  edit.views.erase(edit.views.begin() + static_cast<std::ptrdiff_t>(index));
  edit.yaml.remove_item("keyframes", index);
  return edit.finish();
}

}  // namespace mandelreel
