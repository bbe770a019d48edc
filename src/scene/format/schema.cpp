#include "scene/format/schema.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "colour/palette/builtin_palettes.h"
#include "fractal/formula/named_steps.h"
#include "scene/format/keys.h"
#include "scene/format/looks.h"
#include "scene/format/written_value.h"

namespace mandelreel {
namespace {

using Json = nlohmann::ordered_json;

// Numbers may be strings too: YAML reads 1e28, 10^6 and auto as text.
constexpr std::string_view definitions = R"({
  "number": {"type": ["number", "string"]},
  "time": {"type": ["number", "string"]},
  "text": {"type": "string"},
  "flag": {"type": "boolean"},
  "size": {"type": ["string", "array"], "examples": ["1920x1080", "360p", "720p", "1080p", "4k", "square", "vertical"]},
  "fade": {"type": ["array", "number", "string"], "items": {"$ref": "#/definitions/time"}, "minItems": 2, "maxItems": 2},
  "point": {"type": ["array", "object", "string"], "items": {"$ref": "#/definitions/number"}, "minItems": 2, "maxItems": 2},
  "colour": {"type": ["string", "array"], "items": {"type": "number", "minimum": 0, "maximum": 255}, "minItems": 3, "maxItems": 3},
  "audio": {"type": ["string", "object"], "required": ["file"],
            "properties": {"file": {"type": "string"}, "start": {"$ref": "#/definitions/time"}}},
  "stretch": {"type": ["string", "number", "object"], "examples": ["auto", "none"], "required": ["factor"],
              "properties": {"factor": {"$ref": "#/definitions/number"}, "angle": {"$ref": "#/definitions/number"}}},
  "step": {"type": ["string", "object"],
           "properties": {"name": {"type": "string"}, "formula": {"type": "string"}, "power": {"$ref": "#/definitions/number"}, "repeat": {"$ref": "#/definitions/number"},
                          "before": {"type": ["string", "array"]}, "after": {"type": ["string", "array"]}}},
  "fractint": {"type": "object", "anyOf": [{"required": ["file"]}, {"required": ["fractint"]}],
               "properties": {"file": {"type": "string"}, "name": {"type": ["string", "number"]}, "fractint": {"type": "string"}, "release": {"type": "integer"}}},
  "functions": {"type": ["array", "string"], "items": {"type": "string"}, "maxItems": 4},
  "formula": {"anyOf": [{"$ref": "#/definitions/fractint"}, {"$ref": "#/definitions/step"}, {"type": "array", "items": {"$ref": "#/definitions/step"}, "minItems": 1, "maxItems": 16}]},
  "captions": {"type": ["string", "array", "object"], "items": {"type": ["object", "string"], "anyOf": [{"required": ["text"]}, {"required": ["file"]}],
    "properties": {"text": {"type": ["string", "number"]}, "from": {"$ref": "#/definitions/time"}, "to": {"$ref": "#/definitions/time"},
                              "at": {"type": ["string", "array"], "default": "bottom", "examples": ["top-left", "top", "top-right", "left", "centre", "right", "bottom-left", "bottom", "bottom-right"]},
                              "size": {"default": 1, "allOf": [{"$ref": "#/definitions/number"}]}, "font": {"type": "string"},
                              "colour": {"$ref": "#/definitions/colour"}}}},
  "parameters": {"type": "object", "additionalProperties": {"anyOf": [{"$ref": "#/definitions/number"}, {"$ref": "#/definitions/point"}]}},
  "limits": {"type": ["number", "string", "array"], "items": {"$ref": "#/definitions/number"}, "minItems": 3, "maxItems": 3},
  "location": {"type": ["string", "object"], "required": ["file"], "properties": {"file": {"type": "string"}, "name": {"type": ["string", "number"]}, "formulas": {"type": "string"}}},
  "stop": {"type": "object",
           "properties": {"at": {"type": "number", "minimum": 0, "maximum": 1}, "width": {"type": "number", "minimum": 0},
                          "colour": {"$ref": "#/definitions/colour"}}},
  "palette": {"type": ["string", "array", "object"], "anyOf": [{"required": ["file"]}, {"required": ["photo"]}],
              "properties": {"file": {"type": "string"}, "name": {"type": "string"}, "photo": {"type": "string"},
                             "colours": {"type": "integer", "minimum": 2, "maximum": 16, "default": 5}},
              "items": {"anyOf": [{"$ref": "#/definitions/colour"}, {"$ref": "#/definitions/stop"}]}}
})";

/// YAML's reading of a short value: a number, flag or list where JSON has one, and text otherwise.
Json as_json(std::string_view text) { return Json::accept(text) ? Json::parse(text) : Json(text); }

bool has_choices(const Key& key) { return key.type.find(' ') != std::string_view::npos; }

Json property(const Key& key) {
  Json schema{{"description", key.help}};
  if (!key.default_value.empty()) schema["default"] = as_json(key.default_value);
  if (key.slider > 0) schema["x-slider"] = key.slider;
  if (!has_choices(key)) schema["allOf"] = Json::array({{{"$ref", fmt::format("#/definitions/{}", key.type)}}});
  if (key.type == "look") {
    const Json built_in = schema["allOf"].front();
    schema["anyOf"] = Json::array({built_in, {{"type", "string"}, {"pattern", "\\.[^./]+$"}}});
    schema.erase("allOf");
    for (const Look& look : looks()) schema["x-choices"].push_back(look.name);
  }
  // `method` and `drive` also take an expression or a parameter's name, besides their choices.
  const bool is_open = key.type == method_names || key.type == interior_method_names || key.type == driven_names;
  if (is_open) schema["type"] = "string";
  for (const std::string_view choice : words(has_choices(key) ? key.type : ""))
    schema[is_open ? "x-choices" : "enum"].push_back(as_json(choice));
  return schema;
}

Json object_of(std::initializer_list<Section> sections) {
  Json properties;
  for (const Section& section : sections) {
    for (const Key& key : section.keys) properties[std::string(key.name)] = property(key);
  }
  for (const auto& [british, american] :
       {std::pair{"centre", "center"}, {"grey", "gray"}, {"colour", "color"}, {"colouring", "coloring"}}) {
    if (properties.contains(british)) properties[american] = Json(properties[british]);
  }
  return {{"type", "object"}, {"additionalProperties", false}, {"properties", properties}};
}

}  // namespace

std::string scene_schema() {
  Json shared = Json::parse(definitions);
  for (const BuiltinPalette& palette : builtin_palettes()) shared["palette"]["examples"].push_back(palette.name);
  shared["passes"] = {{"type", {"array", "string"}}, {"items", {{"enum", words(pass_names)}}}};
  shared["step"]["examples"] = formula_names();
  for (const Look& look : looks()) shared["look"]["enum"].push_back(look.name);
  shared["layers"] = {{"type", "array"}, {"maxItems", max_layers}, {"items", object_of({layer_section()})}};
  shared["interior"]["anyOf"] = {{{"$ref", "#/definitions/colour"}}, object_of({interior_section()})};
  shared["colouring"] = object_of({colouring_section()});
  shared["fractal"] = object_of({fractal_section()});
  shared["keyframes"] = {
      {"type", "array"}, {"minItems", 1}, {"items", object_of({keyframe_section(), colouring_section()})}};
  shared["annotations"] = {
      {"type", "array"}, {"maxItems", max_annotations}, {"items", object_of({annotation_section()})}};
  const Json colouring{{"$ref", "#/definitions/colouring"}};
  const Json properties{
      {"version", {{"const", 1}}},
      {"video", object_of({video_section()})},
      {"fractal", shared["fractal"]},
      {"colouring", colouring},
      {"coloring", colouring},
      {"music", {{"type", "array"}, {"maxItems", max_drives}, {"items", object_of({music_section()})}}},
      {"annotations", {{"$ref", "#/definitions/annotations"}}},
      {"shots", {{"type", "array"}, {"minItems", 1}, {"maxItems", max_shots}, {"items", object_of({shot_section()})}}},
      {"keyframes", shared["keyframes"]}};
  // Editors read `fractal` and `keyframes` in place, so their definitions refer to the properties.
  shared["fractal"] = {{"$ref", "#/properties/fractal"}};
  shared["keyframes"] = {{"$ref", "#/properties/keyframes"}};
  const Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
                    {"title", "Mandelreel scene"},
                    {"type", "object"},
                    {"oneOf", Json::parse(R"([{"required": ["keyframes"]}, {"required": ["shots"]}])")},
                    {"additionalProperties", false},
                    {"properties", properties},
                    {"definitions", shared}};
  return schema.dump(2) + '\n';
}

std::string scene_reference() {
  std::string text;
  for (const Section& section :
       {video_section(), fractal_section(), colouring_section(), layer_section(), interior_section(), music_section(),
        keyframe_section(), shot_section(), annotation_section()}) {
    text += fmt::format("### `{}`\n\n| Key | Default | Meaning |\n|---|---|---|\n", section.name);
    for (const Key& key : section.keys) {
      const std::string choices =
          has_choices(key) ? fmt::format("`{}`. ", replace_all(std::string(key.type), " ", "`, `")) : "";
      text += fmt::format("| `{}` | {} | {}{} |\n", key.name,
                          key.default_value.empty() ? "" : fmt::format("`{}`", key.default_value), choices, key.help);
    }
    text += '\n';
  }
  return text;
}

}  // namespace mandelreel
