#pragma once

#include <optional>
#include <vector>

#include "base/files.h"
#include "colour/palette.h"
#include "fractal/formula.h"

namespace mandelreel {

/// A place that another program, or a PNG of ours, saved. Its numbers are in our conventions.
struct Location {
  Point centre;
  Decimal zoom;
  double rotation = 0;
  bool flip = false;
  Formula formula;
  std::uint64_t iterations = 0;  ///< 0 if the file gives none.

  std::optional<Palette> palette;
  std::optional<double> cycle;
  double offset = 0;
  std::optional<Srgb> interior;

  std::vector<std::string> warnings;         ///< What the file asks of the view that we cannot reproduce,
  std::vector<std::string> colour_warnings;  ///< and of its colours.
};

/// Reads a .kfr, .toml, .ini or .png. Throws `InputError`, or `ValueError` if it cannot be opened.
Location read_location(const Path& path);

/// Each takes decoded text, and the file's name for its messages.
Location parse_kfr(std::string_view text, const std::string& file);
Location parse_f3_toml(std::string_view text, const std::string& file);
Location parse_deepdrill_ini(std::string_view text, const std::string& file);

/// The text of a .kfr. A Julia set gets keys of our own, which only we can read.
std::string format_kfr(const Location& location);

}  // namespace mandelreel
