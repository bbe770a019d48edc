#pragma once

#include "apps/studio/messages.h"

namespace mandelreel {

// Requests from the studio's page that edit the open document.

/// A request's time, in seconds from the shot's start. Throws `InputError` if it is out of range.
double time_in(const Json& request, const char* key = "time");
/// What the undo history records of a request.
Action action_in(const Json& request);

/// Carries out a request that changes the document at once, and returns what the page is told besides the new state.
Json change_document(Document& document, const std::string& name, const Json& request);

/// Makes an edit, and returns JSON with a `notice` of any keys that it removed, other than `cleared`, the key that the
/// user removed on purpose.
Json edit_and_tell(Document& document, const Json& request, const std::string& cleared,
                   const std::function<std::string(const SceneText&)>& change);

}  // namespace mandelreel
