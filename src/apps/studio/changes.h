#pragma once

#include "apps/studio/messages.h"

namespace mandelreel {

double time_in(const Json& request, const char* key = "time");
Action action_in(const Json& request);

/// Carries out a request that changes the document at once, and returns what the page is told besides the new state.
Json change_document(Document& document, const std::string& name, const Json& request);

/// Makes an edit, and returns a notice of any keys that went with it, other than the one that was `cleared`.
Json edit_and_tell(Document& document, const Json& request, const std::string& cleared,
                   const std::function<std::string(const SceneText&)>& change);

}  // namespace mandelreel
