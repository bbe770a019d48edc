#pragma once

#include "io/import/location.h"

namespace mandelreel {

/// A location (a saved view of a fractal) that the user pasted as text, with no file name.
struct Pasted {
  Location location;
  bool has_zoom = true;     ///< Whether the text gives a zoom.
  bool has_formula = true;  ///< Whether the text determines the formula and the direction of the imaginary axis.
};

/// Reads a location file's text, a web explorer's address, a keyframe, or two or three numbers. `name` chooses among
/// the entries of a .par. Throws `InputError` for anything else.
Pasted parse_pasted(std::string_view text, std::string_view name = "");

/// Reads the location in the URL of a web fractal explorer. Nothing if the text is not a URL.
std::optional<Pasted> parse_web_address(std::string_view text);

}  // namespace mandelreel
