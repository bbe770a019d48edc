#pragma once

#include "io/import/fractint_frm.h"
#include "io/import/location.h"

namespace mandelreel {

/// A parameter file of Fractint or Iterated Dynamics. A .frm file reads as one whose entries show each formula with
/// Fractint's defaults. It is not thread-safe.
class ParFile {
 public:
  using Entry = FractintEntry;

  /// Whether a file's extension is that of such a file.
  static bool has_entries(const Path& path) { return extension_of(path) == ".par" || extension_of(path) == ".frm"; }

  /// Throws `InputError`, or `ValueError` if the file cannot be opened.
  static ParFile read(const Path& path, const ImportOptions& options = {}) {
    return {read_fractint_text(path), path, options};
  }
  /// Parses UTF-8 text. Palettes and formulas that entries name are sought in the folder of `path`.
  ParFile(std::string_view text, Path path, const ImportOptions& options = {});

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// See `chosen_entry`.
  [[nodiscard]] const Entry& find(std::string_view name) const { return chosen_entry(entries_, name, path_); }

  [[nodiscard]] Location location(std::string_view name) const { return location(find(name)); }
  /// The location that an entry describes. Throws an `InputError` that names any feature that cannot be drawn.
  [[nodiscard]] Location location(const Entry& entry) const;

 private:
  Path path_;
  bool shows_saved_view_;
  std::vector<Entry> entries_;
  mutable FormulaLibrary formulas_;
};

}  // namespace mandelreel
