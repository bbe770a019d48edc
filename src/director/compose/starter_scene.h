#pragma once

#include "scene/format/looks.h"

namespace mandelreel {

/// The text of the scene that `mandelreel new` writes when it is asked for no dive: a short example to edit.
std::string starter_scene(const Look* look, bool terrain);

}  // namespace mandelreel
