#pragma once
// New files beside the scene.

#include <optional>

#include "base/files.h"

namespace mandelreel {

constexpr std::size_t max_upload_bytes = std::size_t{1} << 30;

/// Whether a name is that of a file in the scene's own folder, and not a hidden one.
bool is_plain_name(std::string_view name);

/// The last part of a name, with a dash for whatever a shell, YAML or FFmpeg might read as more than a letter.
std::string safe_name(std::string_view name);

/// The path, or if something is there, the first free one of name-2, name-3 and so on.
Path free_path(const Path& path);

/// Changes when the file does.
std::string stamp_of(const Path& file);

/// Takes one file at a time, in chunks, so that no request is large.
class Uploads {
 public:
  struct Chunk {
    std::string name;
    std::size_t size = 0;  ///< Of the whole.
    std::size_t offset = 0;
    std::string_view bytes;
  };

  /// After the last chunk, returns where the file is. It replaces nothing, and an equal file of its name is used as it
  /// is. Throws `InputError`.
  std::optional<Path> add(const Path& folder, const Chunk& chunk);
  /// Removes a file that was refused, if the last upload made it.
  void take_back(const Path& file);

 private:
  Path made_;
  std::optional<PendingFile> file_;
  std::size_t received_ = 0;
};

}  // namespace mandelreel
