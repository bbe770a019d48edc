#pragma once

#include "base/control.h"
#include "base/files.h"

namespace mandelreel {

/// Draws a contact sheet of a Fractint .par or .frm file's entries, from the one named `first`, or from the start if
/// that is empty. Notifies of entries that cannot be drawn or do not fit. `formulas` is a folder of .frm files, or
/// empty.
void draw_par_sheet(const Path& file, std::string_view first, const Path& formulas, const Path& output,
                    const Control& control);

}  // namespace mandelreel
