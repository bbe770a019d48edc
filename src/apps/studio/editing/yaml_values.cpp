#include "apps/studio/editing/yaml_values.h"

#include <algorithm>

#include "apps/studio/editing/uploads.h"
#include "base/text.h"
#include "scene/format/named_files.h"
#include "scene/format/values.h"

namespace mandelreel {
namespace {

/// A map's keys, with those first that people write first.
std::vector<std::string> keys_in_order(const nlohmann::json& map) {
  const auto leading = words("file text label name point from to follow drive factor method mode");
  std::vector<std::string> keys;
  for (const auto& item : map.items()) keys.push_back(item.key());
  std::ranges::stable_sort(keys, {}, [&](const std::string& key) { return std::ranges::find(leading, key); });
  return keys;
}

std::string scalar_text(const std::string& text, const std::string& key) {
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0; };
  const bool plain =
      key != "text" && key != "label" && lower(text) != "null" && !text.empty() && is_letter(text.back()) &&
      std::ranges::all_of(text, [&](char c) { return is_letter(c) || c == '.' || c == '-' || c == '+' || c == '_'; });
  return plain ? text : yaml_quoted(text);
}

}  // namespace

nlohmann::json json_of(const Node& node) {  // NOLINT(misc-no-recursion): nesting is limited.
  if (node.kind == Node::Kind::scalar) return node.text;
  if (node.kind == Node::Kind::null) return nullptr;
  auto json = node.kind == Node::Kind::list ? nlohmann::json::array() : nlohmann::json::object();
  for (const auto& item : node.items) json.push_back(json_of(*item));
  for (const Node::Entry& entry : node.entries) json[entry.key] = json_of(*entry.value);
  return json;
}

// NOLINTNEXTLINE(misc-no-recursion): nesting is limited.
std::string yaml_of(const nlohmann::json& value, const std::string& key, const std::vector<std::string>& known) {
  if (value.is_string()) {
    const auto& text = value.get_ref<const std::string&>();
    if (may_name_file(key) && !is_plain_name(text) && std::ranges::count(known, text) == 0)
      throw InputError("the studio names only files beside the scene; name another in your editor");
    return scalar_text(text, key);
  }
  if (!value.is_structured()) return value.dump();
  std::string text;
  if (value.is_array()) {
    const bool lines = value.size() > 1 && value.front().is_object();
    for (const auto& item : value)
      text += (text.empty() ? ""
               : lines      ? ","
                            : ", ") +
              ((lines ? "\n" : "") + yaml_of(item, key == "captions" ? key : "", known));
    return '[' + text + ']';
  }
  for (const std::string& name : keys_in_order(value)) {
    if (name.empty() || name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") != std::string::npos)
      throw InputError(quoted_text(name) + " is not a key of a scene");
    text += (text.empty() ? "" : ", ") + name + ": " + yaml_of(value.at(name), name, known);
  }
  return '{' + text + '}';
}

}  // namespace mandelreel
