#include "apps/cli/desktop.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.h"
#include "base/platform/terminal.h"
#include "base/text.h"

namespace mandelreel::cli {

bool names_only_files(const std::vector<std::string>& words) {
  return !words.empty() && std::all_of(words.begin() + 1, words.end(),
                                       [](const std::string& word) { return Path(word).has_root_directory(); });
}

std::vector<std::string> studio_for_desktop(const std::vector<std::string>& words, const Path& videos) {
  if (words.size() > 2) throw InputError("drop one file at a time: a scene, a song or a location");
  const Path dropped = words.size() == 2 ? std::filesystem::absolute(words[1]) : Path();
  if (has_word(".yaml .yml", extension_of(dropped))) return {words[0], "studio", dropped.string()};
  const Path folder = videos / "Mandelreel";
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error) std::filesystem::current_path(folder, error);
  if (error) {
    throw WorkError(fmt::format("cannot use '{}': {}; run 'mandelreel studio' from a console, in another folder",
                                folder.string(), error.message()));
  }
  write_to(Stream::errors, fmt::format("scenes and films go in {}\n", folder.string()));
  if (dropped.empty()) return {words[0], "studio"};
  return {words[0], "studio", "--from", dropped.string()};
}

void keep_window_open() {
  write_to(Stream::errors, "press Enter to close this window\n");
  static_cast<void>(std::getchar());
}

}  // namespace mandelreel::cli
