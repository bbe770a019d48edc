#include "io/import/fractint_frm.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.h"

namespace mandelreel {
namespace {

/// Fractint keeps this many characters of a name.
constexpr std::size_t longest_entry_name = 18;

/// Adds the .frm and .map files that a directory iterator finds, in the order of their paths.
void add_formula_files(auto iterator, std::vector<Path>& files) {
  const auto known = std::ssize(files);
  std::error_code error;
  for (std::size_t seen = 0; iterator != decltype(iterator)() && seen < FormulaLibrary::max_files;
       iterator.increment(error), ++seen) {
    if (has_word(".frm .map", extension_of(iterator->path())) && iterator->is_regular_file(error))
      files.push_back(iterator->path());
  }
  std::sort(files.begin() + known, files.end());
}

/// The last part of a path that an entry gives. The rest is a folder on its author's machine.
Path name_in(std::string_view path) { return path.substr(path.find_last_of("\\/:") + 1); }

}  // namespace

std::vector<FractintEntry> formula_entries(std::string_view text, const Path& path) {
  constexpr std::string_view prefix = "frm:";
  std::vector<FractintEntry> entries = fractint_entries(text);
  const auto has_prefix = [&](const FractintEntry& entry) { return lower(entry.name).starts_with(prefix); };
  if (extension_of(path) == ".par") std::erase_if(entries, std::not_fn(has_prefix));
  for (FractintEntry& entry : entries) {
    // Settings in square brackets may follow a name.
    entry.name = entry.name.substr(0, entry.name.find('[')).substr(has_prefix(entry) ? prefix.size() : 0);
  }
  return entries;
}

FormulaLibrary::FormulaLibrary(const Path& par_file, std::string_view text, Path folder)
    : par_file_(par_file), folder_(std::move(folder)), entries_{{par_file, formula_entries(text, "any.par")}} {
  std::error_code error;
  if (!folder_.empty() && !std::filesystem::is_directory(folder_, error))
    throw ValueError(fmt::format("'{}' is not a folder; name one that has .frm files", folder_.string()));
}

const std::vector<Path>& FormulaLibrary::files() {
  if (files_) return *files_;
  std::vector<Path>& found = files_.emplace();
  std::error_code error;
  constexpr auto options = std::filesystem::directory_options::skip_permission_denied;
  if (extension_of(par_file_) == ".par")
    add_formula_files(std::filesystem::directory_iterator(folder_of(par_file_), options, error), found);
  if (!folder_.empty())
    add_formula_files(std::filesystem::recursive_directory_iterator(folder_, options, error), found);
  return found;
}

const FractintEntry* FormulaLibrary::find_in(const Path& file, std::string_view name) {
  if (!entries_.contains(file)) entries_[file] = formula_entries(read_fractint_text(file), file);
  const std::vector<FractintEntry>& entries = entries_[file];
  if (name.size() < longest_entry_name) return entry_named(entries, name);
  const auto shortened = [](std::string_view whole) { return lower(whole.substr(0, longest_entry_name)); };
  const auto found =
      std::ranges::find(entries, shortened(name), [&](const FractintEntry& entry) { return shortened(entry.name); });
  const FractintEntry* exact = entry_named(entries, name);
  return exact != nullptr || found == entries.end() ? exact : &*found;
}

Path FormulaLibrary::palette_file(std::string_view file_name) {
  const Path named = name_in(file_name).has_extension() ? name_in(file_name) : name_in(file_name).concat(".map");
  const auto found = std::ranges::find(files(), lower(named.string()),
                                       [](const Path& file) { return lower(file.filename().string()); });
  return found != files().end() ? *found : folder_of(par_file_) / named;
}

FormulaLibrary::Found FormulaLibrary::find(std::string_view name, std::string_view file_name, const Notify& warn) {
  if (const FractintEntry* own = find_in(par_file_, name)) return {*own, par_file_};
  const std::string wanted = lower(name_in(file_name).stem().string());
  for (const bool is_named : {true, false}) {
    for (const Path& file : files()) {
      if (extension_of(file) != ".frm" || (lower(file.stem().string()) == wanted) != is_named) continue;
      try {
        const FractintEntry* entry = find_in(file, name);
        if (entry == nullptr) continue;
        if (!is_named)
          warn(fmt::format("the formula {} was not found in {}, so the one in '{}' is used", quoted_text(name),
                           quoted_text(file_name), file.string()));
        return {*entry, file};
      } catch (const InputError&) {
        if (is_named) throw;
      }
    }
  }
  throw ValueError(
      fmt::format("its formula {} was not found; put {} beside this file, or name the folder of that with --formulas "
                  "or location.formulas",
                  quoted_text(name), quoted_text(file_name)));
}

}  // namespace mandelreel
