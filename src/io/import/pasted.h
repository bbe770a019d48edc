#pragma once

#include "io/import/location.h"

namespace mandelreel {

/// A place that came as text with no file name.
struct Pasted {
  Location location;
  bool has_zoom = true;
  bool has_formula = true;  ///< And a direction for the imaginary axis.
};

/// Reads a location file's text, a web explorer's address, a keyframe, or two or three numbers. `name` chooses among
/// the entries of a .par. Throws `InputError` for anything else.
Pasted parse_pasted(std::string_view text, std::string_view name = "");

/// Nothing if the text is not an address.
std::optional<Pasted> parse_web_address(std::string_view text);

}  // namespace mandelreel
