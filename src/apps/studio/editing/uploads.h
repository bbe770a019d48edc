#pragma once
// Naming and receiving the files that the studio creates in the scene's folder.

#include <optional>

#include "base/files.h"

namespace mandelreel {

constexpr std::size_t max_upload_bytes = std::size_t{1} << 30;

/// Whether a name is that of a file in the scene's own folder, and not a hidden one.
bool is_plain_name(std::string_view name);

/// The last component of a path, with a dash for each run of characters that a shell, YAML or FFmpeg might treat as
/// special.
std::string safe_name(std::string_view name);

/// The path, or if something is there, the first free one of name-2, name-3 and so on.
Path free_path(const Path& path);

/// A file's size and modification time, as a string that changes when the file does.
std::string stamp_of(const Path& file);

/// Receives one uploaded file at a time, in chunks, so that no request is large.
class Uploads {
 public:
  struct Chunk {
    std::string name;
    std::size_t size = 0;    ///< The size of the whole file, in bytes.
    std::size_t offset = 0;  ///< Where this chunk starts in the file, in bytes.
    std::string_view bytes;
  };

  /// Stores a chunk, and after the last one returns the file's path. No file is replaced: one with the same name and
  /// bytes is used as it is, and otherwise the upload gets a free name. Throws `InputError`.
  std::optional<Path> add(const Path& folder, const Chunk& chunk);
  /// Removes a file that was refused, if the last upload made it.
  void take_back(const Path& file);

 private:
  Path made_;
  std::optional<PendingFile> file_;
  std::size_t received_ = 0;
};

}  // namespace mandelreel
