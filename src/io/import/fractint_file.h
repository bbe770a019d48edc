// The syntax that Fractint's .par and .frm files share: named entries in braces.
#pragma once

#include <vector>

#include "base/files.h"

namespace mandelreel {

struct FractintEntry {
  std::string name;
  int line = 0;
  std::string body;  ///< The text between the braces, without comments and with continued lines joined.
};

/// A file's text as UTF-8. Throws `InputError`, or `ValueError` if the file cannot be opened.
std::string read_fractint_text(const Path& path);

/// The entries of a text, without those that are comments.
std::vector<FractintEntry> fractint_entries(std::string_view text);

/// The first entry with this name in any letter case, or null.
const FractintEntry* entry_named(const std::vector<FractintEntry>& entries, std::string_view name);

/// The same, or the only entry if `name` is empty. Failing that, throws an `InputError` that lists the entries.
const FractintEntry& chosen_entry(const std::vector<FractintEntry>& entries, std::string_view name, const Path& file);

}  // namespace mandelreel
