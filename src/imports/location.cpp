#include "imports/location.h"

#include <fstream>

#include "base/encoding.h"
#include "base/errors.h"
#include "image/png.h"

namespace mandelreel {
namespace {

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
