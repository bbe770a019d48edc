#pragma once

#include <optional>
#include <vector>

#include "base/files.h"
#include "base/numeric/stretch.h"
#include "colour/material/material.h"
#include "colour/palette/palette.h"
#include "fractal/formula/formula.h"

namespace mandelreel {

/// The parts of our colouring that other programs have no key for.
struct Style {
  Method method{};
  double outline = 0;
  double relief = 0;
  double light = 135;
};

/// A place that another program, or a PNG of ours, saved. Its numbers are in our conventions.
struct Location {
  Point centre;
  Decimal zoom;
  double rotation = 0;
  bool flip = false;
  Formula formula;
  std::uint64_t iterations = 0;  ///< 0 if the file gives none.
  Stretch stretch;

  std::optional<Palette> palette;
  std::optional<double> cycle;  ///< Nothing: automatic.
  double offset = 0;
  std::optional<Srgb> interior;
  std::optional<Style> style;
  Curve curve{};
  /// For a picture of ours whose colouring the members above cannot hold: all of it, as a YAML map on one line.
  std::string colouring;

  std::vector<std::string> warnings;         ///< What the file asks of the view that we cannot reproduce,
  std::vector<std::string> colour_warnings;  ///< and of its colours.

  /// Sets the rotation, flip and stretch, and corrects the zoom, from a view's own matrix: it takes offsets to the
  /// right and down, in picture heights, to the plane, in units of 4 / `zoom`. Throws `ValueError` if it is too thin.
  void set_axes(const Matrix& axes);
};

/// The stretch of a view that covers `factor` times more of the plane along `angle`, and as much less across it.
Stretch covering_more(double factor, double angle);

/// Reads a .kfr, .toml, .ini or .par, or a picture that carries one. `name` chooses among a file's entries. Throws
/// `InputError`, or `ValueError` if it cannot be opened.
Location read_location(const Path& path, std::string_view name = "");

/// Each takes decoded text, and the file's name for its messages.
Location parse_kfr(std::string_view text, const std::string& file);
/// Fraktaler 3's or rust-fractal's, by its content.
Location parse_toml_location(std::string_view text, const std::string& file);
Location parse_deepdrill_ini(std::string_view text, const std::string& file);

/// The text of a .kfr. A Julia set, a style and an automatic cycle get keys of our own, which only we can read.
std::string format_kfr(const Location& location);

}  // namespace mandelreel
