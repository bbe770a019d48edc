#pragma once

#include "base/control.h"
#include "base/files.h"

namespace mandelreel {

/// Draws the entries of a .par file that can be drawn, from the one named, or the first. It notifies of the rest.
void draw_par_sheet(const Path& file, std::string_view first, const Path& output, const Control& control);

}  // namespace mandelreel
