#pragma once

#include <optional>
#include <vector>

#include "base/files.h"
#include "base/numeric/stretch.h"
#include "colour/material/material.h"
#include "colour/palette/palette.h"
#include "fractal/formula/formula.h"

namespace mandelreel {

/// The settings of Mandelreel's colouring that other programs' location files cannot express.
struct Style {
  Method method{};
  double outline = 0;  ///< The strength of the ink along the boundary, from 0 to 1.
  double relief = 0;   ///< The strength of the slope shading, from 0 to 1.
  double light = 135;  ///< The light's direction, in degrees anticlockwise from the right of the screen.
};

/// Colours that another program picked by rules of its own, as expressions for a position in a palette.
struct WrittenColours {
  Palette palette;
  std::string outside;  ///< For orbits that end. Empty if the location's other members give their colours.
  std::string inside;   ///< For the other orbits. Empty if they have one colour.
  bool only_suit_saved_view = false;  ///< Whether wider views would be nearly all of one colour.
};

/// A view of a fractal that another program, or a picture of ours, saved. Its numbers are in our conventions.
struct Location {
  Point centre;
  Decimal zoom;         ///< The picture's short side spans 4 / `zoom` units of the plane.
  double rotation = 0;  ///< Degrees anticlockwise.
  bool flip = false;    ///< Whether the imaginary axis points down.
  Formula formula;
  std::uint64_t iterations = 0;  ///< The iteration limit, or 0 if the file gives none.
  Stretch stretch;               ///< The view's skew: more magnification in one direction than across it.

  std::optional<Palette> palette;
  std::optional<double> cycle;  ///< Iterations in one turn of the palette, or nothing for automatic.
  double offset = 0;            ///< The palette's shift, in turns.
  std::optional<Srgb> interior;
  std::optional<Style> style;
  Curve curve{};  ///< The function applied to the count before `cycle` divides it.
  /// The whole colouring as a YAML map on one line, for a picture of ours whose colouring the other members cannot
  /// hold.
  std::string colouring;

  std::optional<WrittenColours> written_colours;  ///< If set, these replace `palette` in the saved view.
  /// Whether `iterations` is part of the picture's design, and not just a limit that was high enough.
  bool has_exact_limit = false;

  std::vector<std::string> warnings;         ///< Messages about features of the view that we cannot reproduce.
  std::vector<std::string> colour_warnings;  ///< Messages about features of the colouring that we cannot reproduce.

  /// Sets `rotation`, `flip` and `stretch`, and corrects the zoom, from a view's matrix. `axes` maps offsets to the
  /// right and down, in picture heights, to the plane, in units of 4 / `zoom`. Throws `ValueError` if the view is
  /// stretched too far or has no area.
  void set_axes(const Matrix& axes);
};

/// The stretch (skew) of a view that covers `factor` times more of the plane along `angle` (in degrees), and `factor`
/// times less across it.
Stretch covering_more(double factor, double angle);

struct ImportOptions {
  Path formulas{};  ///< A folder under which the .frm files of a .par file are sought, or empty.
  /// Whether the location is wanted as its author saw it, in its own colours, even if that takes a slower formula.
  bool shows_saved_view = false;
};

/// Reads a .kfr, .toml, .ini, .par or .frm, or a picture with a location embedded. `name` chooses among a file's
/// entries. Throws `InputError`, or `ValueError` if the file cannot be opened.
Location read_location(const Path& path, std::string_view name = "", const ImportOptions& options = {});

/// Parses a Kalles Fraktaler .kfr. This parser and the two below take UTF-8 text, and the file's name for messages.
Location parse_kfr(std::string_view text, const std::string& file);
/// Parses a TOML location of Fraktaler 3 or rust-fractal, which are told apart by their keys.
Location parse_toml_location(std::string_view text, const std::string& file);
Location parse_deepdrill_ini(std::string_view text, const std::string& file);

/// Formats a location as a .kfr. A Julia set, a style and an automatic cycle get keys of our own, which only we can
/// read.
std::string format_kfr(const Location& location);

}  // namespace mandelreel
