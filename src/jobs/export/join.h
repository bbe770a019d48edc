#pragma once

#include <optional>
#include <vector>

#include "base/control.h"
#include "base/files.h"

namespace mandelreel {

/// Joins the parts of a render (ranges of frames rendered separately), given in any order, by copying their streams; or
/// makes a GIF or WebP of them. Throws `InputError` for a part that is missing, repeated, damaged or of another render.
void join_parts(const std::vector<Path>& paths, const Path& output, std::optional<std::uint64_t> max_bytes,
                const Control& control);

}  // namespace mandelreel
