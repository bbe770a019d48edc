#pragma once

#include "io/import/location.h"

namespace mandelreel {

/// A parameter file of Fractint or Iterated Dynamics.
class ParFile {
 public:
  struct Entry {
    std::string name;
    int line = 0;
    std::string body;  ///< The text between the braces, without comments and with continued lines joined.
  };

  /// Reads a .par file. Throws `InputError`, or `ValueError` if the file cannot be opened.
  static ParFile read(const Path& path);
  /// Parses UTF-8 text. Palette files that entries name are sought in the folder of `path`.
  ParFile(std::string_view text, Path path);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// The entry with this name, or the only entry if `name` is empty. Failing that, throws an `InputError` that lists
  /// the entries.
  [[nodiscard]] const Entry& find(std::string_view name) const;

  [[nodiscard]] Location location(std::string_view name) const { return location(find(name)); }
  /// The location that an entry describes. Throws an `InputError` that names any feature that cannot be drawn.
  [[nodiscard]] Location location(const Entry& entry) const;

 private:
  Path path_;
  std::vector<Entry> entries_;
};

/// Parses the value of `colors=` into 256 colours. Throws `ValueError`.
std::vector<Srgb> parse_par_colours(std::string_view text);

}  // namespace mandelreel
