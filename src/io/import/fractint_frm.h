// Finds formulas in Fractint's .frm files.
#pragma once

#include <map>

#include "base/errors.h"
#include "io/import/fractint_file.h"

namespace mandelreel {

/// The formulas of a .frm file's text, or those of a .par file's, where their names begin with `frm:`.
std::vector<FractintEntry> formula_entries(std::string_view text, const Path& path);

/// The formulas and palettes that the entries of one .par file may name. It reads each .frm file once, and is not
/// thread-safe.
class FormulaLibrary {
 public:
  /// The most files and folders that are looked at, beside the .par file and again under the other folder.
  static constexpr std::size_t max_files = 20'000;

  struct Found {
    const FractintEntry& entry;
    Path file;
  };

  /// `text` is the .par file's. `folder` has more .frm and .map files, and may be empty.
  FormulaLibrary(const Path& par_file, std::string_view text, Path folder);

  /// Looks in the .par file, then in files called `file_name`, and then in every other. Warns in the last
  /// case. Throws `ValueError` if there is no such formula.
  Found find(std::string_view name, std::string_view file_name, const Notify& warn);

  /// The .map file of this name in any letter case, or failing that the path that it would have beside the .par file.
  Path palette_file(std::string_view file_name);

 private:
  const std::vector<Path>& files();
  const FractintEntry* find_in(const Path& file, std::string_view name);

  Path par_file_;
  Path folder_;
  std::optional<std::vector<Path>> files_;
  std::map<Path, std::vector<FractintEntry>> entries_;
};

}  // namespace mandelreel
