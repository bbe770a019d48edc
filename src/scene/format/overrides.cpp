#include "scene/format/overrides.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.h"
#include "io/import/numbers.h"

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

Node with_value(Node node, std::span<const std::string_view> path, const Node& value) {
  if (path.empty()) return value;
  const auto replace = [&](std::shared_ptr<const Node>& child) {
    child = std::make_shared<const Node>(with_value(*child, path.subspan(1), value));
  };
  if (node.kind == Node::Kind::list) {
    const double last = static_cast<double>(node.items.size()) - 1;
    replace(node.items[at_place(value.place, [&] { return parse_whole(path[0], 0, last); })]);
    return node;
  }
  node.kind = Node::Kind::map;
  const std::string key = canonical_key(path[0]);
  if (node.entry(key) == nullptr)
    node.entries.push_back({key, value.place, std::make_shared<const Node>(placed_at({}, value.place))});
  replace(std::ranges::find(node.entries, key, &Node::Entry::key)->value);
  return node;
}

}  // namespace

Override Override::from_setting(const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos)
    throw InputError(
        fmt::format("--set {} has no value; write it like --set colouring.palette=ice", quoted_text(setting)));
  return {setting.substr(0, equals), setting.substr(equals + 1), "--set " + setting.substr(0, equals)};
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
  return with_value(document, path, value_of(change));
}

}  // namespace mandelreel
