#include "io/import/location.h"

#include "base/errors.h"
#include "base/text.h"
#include "base/text_encoding.h"
#include "io/import/embedded.h"
#include "io/import/fractint_par.h"
#include "io/import/numbers.h"

namespace mandelreel {
namespace {

constexpr const char* too_thin = "the view is stretched more than 1e9 times, or has no area; choose another location";

/// Parses the location embedded in a picture. The content gives the format: a .kfr has a line for the real part.
Location parse_carried(const std::string& text, const std::string& file) {
  if (text.starts_with(scene_heading))
    throw InputError({file}, "it carries a whole scene; get that with: mandelreel new --from " + typed_word(file));
  const std::string plain = '\n' + lower(text);
  if (plain.find("\nre:") != std::string::npos) return parse_kfr(text, file);
  if (plain.find("fraktaler") != std::string::npos || plain.find("location") != std::string::npos)
    return parse_toml_location(text, file);
  throw InputError({file},
                   "it does not say where it is; use one that Mandelreel, Kalles Fraktaler or Fraktaler 3 saved, and "
                   "that no editor has saved since");
}

}  // namespace

void Location::set_axes(const Matrix& axes) {
  if (!(axes.thinnest() * Stretch::max_factor > axes.widest() && axes.widest() < 1e100)) throw ValueError(too_thin);
  // Other programs round their numbers, and a stretch that no eye could see would only cost time.
  constexpr double least_stretch = 1.0005;
  const double scale = std::sqrt(std::abs(axes.determinant()));
  if (std::abs(scale - 1) > 1e-12) zoom = parse_zoom(Decimal(zoom.float_exp() * (1 / scale), 15).scientific());
  flip = axes.determinant() > 0;
  stretch = Stretch::of(axes).factor > least_stretch ? Stretch::of(axes) : Stretch{};
  const double turned = arg(stretch.to_picture()(axes.x)) * 180 / std::numbers::pi;
  rotation = std::round((flip ? turned : -turned) * 1e9) / 1e9 + 0;
}

Stretch covering_more(double factor, double angle) {
  if (std::max(factor, 1 / factor) > std::sqrt(Stretch::max_factor)) throw ValueError(too_thin);
  return Stretch::by(1 / (factor * factor), angle);
}

Location read_location(const Path& path, std::string_view name, const ImportOptions& options) {
  const std::string extension = extension_of(path);
  if (ParFile::has_entries(path)) return ParFile::read(path, options).location(name);
  const auto parse = extension == ".kfr"    ? parse_kfr
                     : extension == ".toml" ? parse_toml_location
                     : extension == ".ini"  ? parse_deepdrill_ini
                                            : nullptr;
  if (parse == nullptr && !may_carry_text(path))
    throw ValueError(
        "'" + path.string() +
        "' is not a kind of location file that can be read; use a .kfr, .toml, .ini, .par, .frm, .png, .jpg or .exr");
  if (!options.formulas.empty())
    throw ValueError("'" + path.string() + "' is not a .par file, so it takes no folder of formulas; leave that out");
  if (!name.empty())
    throw ValueError("'" + path.string() + "' holds one location, so it takes no name; leave that out");
  if (parse == nullptr) return parse_carried(carried_text(path), path.string());
  const std::string bytes = read_file(path);
  return parse(at_place({path.string()}, [&] { return decode_text(bytes).text; }), path.string());
}

}  // namespace mandelreel
