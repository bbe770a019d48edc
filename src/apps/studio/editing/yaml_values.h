#pragma once
// A scene's values between YAML and the page's JSON.

#include <nlohmann/json.hpp>

#include "base/files.h"
#include "scene/format/named_files.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// Every scalar is text, so that it keeps its digits.
nlohmann::json json_of(const Node& node);

/// In brackets and braces, with a line for each map in a list. Text stays text. Throws `InputError` if a file that it
/// names is neither in the scene's own folder nor among `known`, as they are written.
std::string yaml_of(const nlohmann::json& value, const std::string& key, const std::vector<std::string>& known);

}  // namespace mandelreel
