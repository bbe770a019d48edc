#pragma once
// The JSON that the page and the server exchange. web/types.js describes the same shapes.

#include <nlohmann/json.hpp>

#include "apps/studio/background_render.h"
#include "apps/studio/editing/document.h"

namespace mandelreel {

using Json = nlohmann::json;

/// The number at `key`. Throws `InputError` unless it is from `least` to `most`.
double number_in(const Json& message, const char* key, double least, double most);

/// The word at `key`. Throws `InputError` unless it is one of `choices`, which have spaces between them.
std::string one_of(const Json& message, const char* key, std::string_view choices);

Json bookmarks_from(const Json& message);
TypedView view_from(const Json& message);
Json json_of(const TypedView& view);

/// The camera and the colouring at a time, in seconds.
Json camera_json(const Shot& scene, double time);
Json document_json(const Document& document);
Json scene_json(const Document& document);
Json render_json(const BackgroundRender::Status& status);
Json palettes_json();

}  // namespace mandelreel
