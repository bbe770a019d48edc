#pragma once
// Conversion of a scene's values between YAML and the page's JSON.

#include <nlohmann/json.hpp>

#include "base/files.h"
#include "scene/format/named_files.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// Every scalar becomes a JSON string, so that numbers keep their digits.
nlohmann::json json_of(const Node& node);

/// The value of `key` as flow-style YAML, with a line for each map in a list. Strings are quoted where needed. Throws
/// `InputError` if the value names a file that is neither in the scene's own folder nor among `known`, the file names
/// as the scene already writes them.
std::string yaml_of(const nlohmann::json& value, const std::string& key, const std::vector<std::string>& known);

}  // namespace mandelreel
