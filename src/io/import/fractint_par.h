#pragma once

#include "io/import/location.h"

namespace mandelreel {

/// A parameter file of Fractint or Iterated Dynamics.
class ParFile {
 public:
  struct Entry {
    std::string name;
    int line = 0;
    std::string body;  ///< Without comments, and with continued lines joined.
  };

  /// Throws `InputError`, or `ValueError` if it cannot be opened.
  static ParFile read(const Path& path);
  /// From decoded text. Palettes that entries name are sought beside `path`.
  ParFile(std::string_view text, Path path);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// With no name, the only one. Otherwise the error lists them.
  [[nodiscard]] const Entry& find(std::string_view name) const;

  [[nodiscard]] Location location(std::string_view name) const { return location(find(name)); }
  /// Throws an `InputError` that names what cannot be drawn.
  [[nodiscard]] Location location(const Entry& entry) const;

 private:
  Path path_;
  std::vector<Entry> entries_;
};

/// The value of `colors=`: 256 of them. Throws `ValueError`.
std::vector<Srgb> parse_par_colours(std::string_view text);

}  // namespace mandelreel
