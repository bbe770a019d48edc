#pragma once
// Two programs save TOML. Their values are keyed like "location.real" and "palette.0".

#include "imports/entries.h"
#include "imports/location.h"

namespace mandelreel {

Location fraktaler3_location(const Entries& entries, const std::string& file);
Location rust_fractal_location(const Entries& entries, const std::string& file);

}  // namespace mandelreel
