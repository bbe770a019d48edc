#include "imports/location.h"

#include <fstream>

#include "base/encoding.h"
#include "base/errors.h"
#include "image/png.h"
#include "imports/numbers.h"

namespace mandelreel {
namespace {

constexpr const char* too_thin = "the view is stretched more than 1e9 times, or has no area; choose another location";

/// A poster may be gigabytes, and its view comes before its pixels.
Location read_png_location(const Path& path) {
  std::string head(max_input_bytes, '\0');
  std::ifstream file(path, std::ios::binary);
  head.resize(static_cast<std::size_t>(file.read(head.data(), std::ssize(head)).gcount()));
  if (head.empty()) head = read_file(path);
  const Place place{path.string()};
  const std::string view = at_place(place, [&] { return png_view(head); });
  if (view.empty()) throw InputError(place, "this PNG does not say where it is; use one that 'mandelreel frame' wrote");
  return parse_kfr(view, place.file);
}

}  // namespace

void Location::set_axes(const Matrix& axes) {
  if (!(axes.thinnest() * Stretch::max_factor > axes.widest())) throw ValueError(too_thin);
  const double scale = std::sqrt(std::abs(axes.determinant()));
  if (std::abs(scale - 1) > 1e-12) zoom = parse_zoom(Decimal(zoom.wide() * (1 / scale), 15).scientific());
  flip = axes.determinant() > 0;
  stretch = Stretch::of(axes);
  const double turned = arg(stretch.to_picture()(axes.x)) * 180 / std::numbers::pi;
  rotation = std::round((flip ? turned : -turned) * 1e9) / 1e9 + 0;
}

Stretch covering_more(double factor, double angle) {
  if (std::max(factor, 1 / factor) > std::sqrt(Stretch::max_factor)) throw ValueError(too_thin);
  return Stretch::by(1 / (factor * factor), angle);
}

Location read_location(const Path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".png") return read_png_location(path);
  const auto parse = extension == ".kfr"    ? parse_kfr
                     : extension == ".toml" ? parse_f3_toml
                     : extension == ".ini"  ? parse_deepdrill_ini
                                            : nullptr;
  if (parse == nullptr) {
    throw ValueError("'" + path.string() +
                     "' is not a kind of location file that can be read; use a .kfr, .f3.toml, .ini or .png");
  }
  const std::string bytes = read_file(path);
  return parse(at_place({path.string()}, [&] { return decode_text(bytes).text; }), path.string());
}

}  // namespace mandelreel
