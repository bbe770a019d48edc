#include "scene/format/overrides.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "io/import/numbers.h"
#include "scene/format/keys.h"

namespace mandelreel {
namespace {

Node placed_at(Node node, const Place& place) {
  node.place = place;
  for (auto& item : node.items) item = std::make_shared<const Node>(placed_at(*item, place));
  for (Node::Entry& entry : node.entries)
    entry = {entry.key, place, std::make_shared<const Node>(placed_at(*entry.value, place))};
  return node;
}

Node value_of(const Override& change) {
  const std::string_view text = trim(change.value);
  Node value;
  value.kind = Node::Kind::scalar;
  value.text = text;
  if (text.find_first_of("[{\"'") == 0) value = parse_yaml(std::string(text), change.option);
  return placed_at(value, {change.option});
}

Node scalar_at(const Place& place, std::string text) {
  return {.kind = Node::Kind::scalar, .place = place, .text = std::move(text)};
}

Node map_of(const Place& place, std::initializer_list<std::pair<const char*, Node>> values) {
  Node map{.kind = Node::Kind::map, .place = place};
  for (const auto& [key, value] : values) map.entries.push_back({key, place, std::make_shared<const Node>(value)});
  return map;
}

Node list_of(const Place& place, std::initializer_list<Node> values) {
  Node list{.kind = Node::Kind::list, .place = place};
  for (const Node& value : values) list.items.push_back(std::make_shared<const Node>(value));
  return list;
}

/// Expands a shorthand value of `key` to the list or map that has the part `inner`, so that the part can be set.
Node in_long_form(const Node& node, std::string_view key, std::string_view inner) {
  if (node.kind == Node::Kind::null || is_word(node, "none")) return {.place = node.place};
  if (key == "palette" && inner == "photo" && node.find("photo") == nullptr) return {.place = node.place};
  const bool by_number = inner.find_first_not_of("0123456789") == std::string_view::npos;
  const bool scalar = node.kind == Node::Kind::scalar;
  const auto is = [&](std::string_view keys) { return has_word(keys, key); };
  if (node.kind == (by_number ? Node::Kind::list : Node::Kind::map)) return node;
  if (is("centre constant")) {
    const Point point = point_of(node);
    const Node re = scalar_at(node.place, point.re.text());
    const Node im = scalar_at(node.place, point.im.text());
    return by_number ? list_of(node.place, {re, im}) : map_of(node.place, {{"re", re}, {"im", im}});
  }
  if (by_number && is("size")) {
    const Size size = size_of(node);
    return list_of(node.place, {scalar_at(node.place, std::to_string(size.width)),
                                scalar_at(node.place, std::to_string(size.height))});
  }
  if (by_number && is("fade")) return list_of(node.place, {node, node});
  if (by_number) return is("captions formula") ? list_of(node.place, {node}) : node;
  if (is("interior")) return map_of(node.place, {{"colour", node}});
  if (scalar && is("audio location palette captions")) return map_of(node.place, {{"file", node}});
  if (scalar && is("stretch")) return map_of(node.place, {{"factor", node}});
  return scalar && is("formula") ? map_of(node.place, {{"name", node}}) : node;
}

/// Returns `given` with `value` put at `path` inside it. `given` is the value of `key`, or an item of that value.
Node with_value(const Node& given, std::string_view key, std::span<const std::string_view> path, const Node& value) {
  if (path.empty()) return value;
  Node node = in_long_form(given, key, path[0]);
  if (node.kind == Node::Kind::scalar)
    throw InputError(value.place, fmt::format("{} is one value, and has no part {}; set it whole", quoted_text(key),
                                              quoted_text(path[0])));
  const std::string inner = node.kind == Node::Kind::list ? std::string(key) : canonical_key(path[0]);
  const auto replace = [&](std::shared_ptr<const Node>& child) {
    child = std::make_shared<const Node>(with_value(*child, inner, path.subspan(1), value));
  };
  if (node.kind == Node::Kind::list) {
    const double last = static_cast<double>(node.items.size()) - 1;
    replace(node.items[at_place(value.place, [&] { return parse_whole(path[0], 0, last); })]);
    return node;
  }
  node.kind = Node::Kind::map;
  if (node.entry(inner) == nullptr)
    node.entries.push_back({inner, value.place, std::make_shared<const Node>(placed_at({}, value.place))});
  replace(std::ranges::find(node.entries, inner, &Node::Entry::key)->value);
  return node;
}

bool is_colouring_key(const Node::Entry& entry) {
  return std::ranges::count(colouring_section().keys, entry.key, &Key::name) > 0;
}

/// Whether `--look` removes an entry. A look replaces all colouring keys but the terrain's.
bool gives_way_to_look(const Node::Entry& entry) {
  return is_colouring_key(entry) && !has_word(terrain_key_names, entry.key);
}

Node without_keyframe_colouring(Node document) {
  const auto keyframes = std::ranges::find(document.entries, "keyframes", &Node::Entry::key);
  if (keyframes == document.entries.end()) return document;
  Node list = *keyframes->value;
  for (std::shared_ptr<const Node>& item : list.items) {
    Node keyframe = *item;
    std::erase_if(keyframe.entries, gives_way_to_look);
    item = std::make_shared<const Node>(std::move(keyframe));
  }
  keyframes->value = std::make_shared<const Node>(std::move(list));
  return document;
}

}  // namespace

Override Override::from_setting(const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos)
    throw InputError(
        fmt::format("--set {} has no value; write it like --set colouring.palette=ice", quoted_text(setting)));
  return {setting.substr(0, equals), setting.substr(equals + 1), "--set " + setting.substr(0, equals)};
}

Override Override::of_look(const std::string& name) {
  return {"colouring", "{look: " + yaml_quoted(name) + '}', "--look", true};
}

std::vector<std::string> warnings_of_hidden_look(const Node& document, const std::vector<Override>& overrides) {
  const Node* colouring = document.find("colouring");
  const Node* look = colouring != nullptr ? colouring->find("look") : nullptr;
  // Only what is written in the file has a line.
  if (overrides.empty() || look == nullptr || look->place.line > 0) return {};
  std::set<std::string> winners;
  const auto add_keys_of = [&](const Node& map) {
    for (const Node::Entry& entry : map.entries) {
      if (entry.value->place.line > 0 && is_colouring_key(entry) && is_part_of_look(entry.key))
        winners.insert(entry.key);
    }
  };
  add_keys_of(*colouring);
  if (const Node* keyframes = document.find("keyframes")) {
    for (const auto& keyframe : keyframes->items) add_keys_of(*keyframe);
  }
  if (winners.empty()) return {};
  return {
      look->place.describe(fmt::format("the scene's own {} {} over this look's; --look {} replaces all its colouring",
                                       fmt::join(winners, ", "), winners.size() == 1 ? "wins" : "win", look->text))};
}

std::vector<Override> overrides_of(const std::vector<std::string>& settings) {
  std::vector<Override> overrides;
  overrides.reserve(settings.size());
  for (const std::string& setting : settings) overrides.push_back(Override::from_setting(setting));
  return overrides;
}

Node overridden(const Node& document, const Override& change) {
  const std::vector<std::string_view> path = words(change.key, ".[]");
  if (path.empty() || path.size() > max_nesting)
    throw InputError({change.option}, "this is not a key; write it like colouring.palette");
  if (!change.clears_keyframe_colouring) return with_value(document, "", path, value_of(change));
  Node colouring = value_of(change);
  if (const Node* own = document.find("colouring"))
    std::ranges::copy_if(own->entries, std::back_inserter(colouring.entries),
                         [](const Node::Entry& entry) { return has_word(terrain_key_names, entry.key); });
  return with_value(without_keyframe_colouring(document), "", path, colouring);
}

}  // namespace mandelreel
