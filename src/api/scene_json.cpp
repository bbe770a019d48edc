#include <nlohmann/json.hpp>

#include "api/calls.h"
#include "scene/yaml/node.h"

namespace mandelreel {
namespace {

/// A double keeps any number that is written in at most this many characters.
constexpr std::size_t longest_exact_number = 15;

nlohmann::ordered_json json_of(const Node& node) {  // NOLINT(misc-no-recursion): nesting is limited.
  using Json = nlohmann::ordered_json;
  Json json = node.kind == Node::Kind::list ? Json::array() : node.kind == Node::Kind::map ? Json::object() : Json();
  for (const auto& item : node.items) json.push_back(json_of(*item));
  for (const Node::Entry& entry : node.entries) json[entry.key] = json_of(*entry.value);
  if (node.kind != Node::Kind::scalar) return json;
  const bool is_number =
      node.text.size() <= longest_exact_number && node.text.find_first_not_of("-.0123456789") == std::string::npos;
  const bool is_plain =
      !node.quoted && (is_number || node.text == "true" || node.text == "false") && Json::accept(node.text);
  return is_plain ? Json::parse(node.text) : Json(node.text);
}

}  // namespace

std::string scene_as_json(const std::string& yaml) {
  return translated([&] {
    return json_of(parse_yaml(yaml, "scene")).dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
  });
}

}  // namespace mandelreel
