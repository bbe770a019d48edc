#pragma once
// Readers for the two programs that save locations as TOML. `entries` has keys like "location.real" and "palette.0".

#include "io/import/entries.h"
#include "io/import/location.h"

namespace mandelreel {

Location fraktaler3_location(const Entries& entries, const std::string& file);
Location rust_fractal_location(const Entries& entries, const std::string& file);

}  // namespace mandelreel
