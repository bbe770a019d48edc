#pragma once
// Files, with the rules of POSIX on every system: one that is opened here can be renamed, replaced or removed while it
// is open, and a lock stops only other locks. A function that fails sets `errno`.

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace mandelreel {

using Path = std::filesystem::path;

struct FileCloser {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

enum class Opening {
  read,
  update,            ///< Reads and writes a file that must exist.
  update_or_create,  ///< Reads and writes a file that may exist.
  create,            ///< Writes a file that must not exist.
  overwrite,         ///< Writes a file, which is emptied if it exists.
};

/// Opens a file in binary mode. No child process inherits it. Returns null on failure.
File open_file(const Path& path, Opening opening);

/// Moves to a place in a file of any size.
bool seek(std::FILE& file, std::uint64_t offset);

/// Makes what has been written to a file survive a power cut.
bool flush_to_disk(std::FILE& file);
/// Does the same for a folder's list of names. Succeeds where that cannot be asked for.
bool flush_folder_to_disk(const Path& folder);

/// Whether a value of `errno` says that the disk, a quota or a limit on size has no room.
bool means_no_room(int error);

/// Renames a file, and replaces any that has the new name in one step.
bool rename_over(const Path& from, const Path& to);
/// Gives a file a new name in one step, unless that is taken. The old name may remain.
bool rename_if_free(const Path& from, const Path& to);

/// Whether a file has been removed since it was opened under this name.
bool is_removed(std::FILE& file, const Path& path);

/// Where a symbolic link leads, or nothing for any other path.
std::optional<Path> link_target(const Path& path);

/// When a file was last written, in the finest ticks that the system has.
std::int64_t modification_ticks(const Path& path);

/// Takes a file's exclusive lock, which lasts until `unlock` or until the file is closed. Some network file systems
/// have no locks.
enum class LockResult { taken, held_by_another, unsupported };
LockResult try_lock(std::FILE& file);
void wait_for_lock(std::FILE& file);
void unlock(std::FILE& file);

/// Waits for a folder's exclusive lock, which lasts until the result is closed. Null if the folder cannot be locked.
File lock_folder(const Path& folder);

/// The files that an argument names: those that match its wildcards, where the user's shell has not expanded them.
std::vector<Path> files_named_by(const std::string& argument);

}  // namespace mandelreel
