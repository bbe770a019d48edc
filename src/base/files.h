#pragma once

#include <span>
#include <string>
#include <string_view>

#include "base/platform/file_system.h"

namespace mandelreel {

/// The largest scene, location or palette file that is read. A larger one is an error.
constexpr std::size_t max_input_bytes = std::size_t{16} << 20;

/// The path's extension in lower case, with the dot.
std::string extension_of(const Path& path);

/// Reads a whole file. Throws `ValueError`, naming the file, if it is missing, unreadable or over `max_bytes`.
std::string read_file(const Path& path, std::size_t max_bytes = max_input_bytes);
std::string read_standard_input(std::size_t max_bytes = max_input_bytes);

/// A file's path, size and modification time as one string, so that equal stamps mean the same bytes. The stamp is
/// empty if the file is missing, or under two seconds old and so could change again within one tick of its timestamp.
std::string file_stamp(const Path& file);

/// The folder that holds a file; never empty.
inline Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

/// Creates the folders above `path`, and throws `InputError` unless a file could be put there.
void prepare_output(const Path& path);

/// Throws `InputError` if `output` is one of a command's own inputs, under any name.
void refuse_to_replace(std::span<const Path> inputs, const Path& output);

/// The path that a chain of symbolic links ends at, whether or not it exists. Any other path is returned unchanged.
Path followed(Path path);

/// Makes the folder's list of names survive a power cut, which flushing a file does not.
void sync_folder(const Path& folder);

/// Throws `WorkError` with the system's reason for the last failed call.
[[noreturn]] void throw_write_error(const Path& path);

/// An output file that is written under a hidden name and renamed when complete. If the program is killed, the next
/// `prepare_output` of the target removes the hidden file.
class PendingFile {
 public:
  /// The hidden file goes in `folder`, which must be on the target's file system, or by default beside the target. If
  /// the target is a symbolic link, the hidden file goes beside the file that the link leads to, and replaces that
  /// file.
  explicit PendingFile(Path target, const Path& folder = {});
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  /// The hidden file's path, for libraries that open files themselves.
  [[nodiscard]] const Path& path() const { return pending_; }
  [[nodiscard]] const Path& target() const { return target_; }

  void write(std::string_view bytes);
  /// Flushes the file to the disk, renames it to the target, and flushes the folder.
  void commit() { commit_as(target_); }
  void commit_as(const Path& target);
  /// Like `commit`, but of several processes that try at once only the first succeeds. False if the target exists.
  bool commit_if_absent();

 private:
  void flush(const Path& target);

  Path target_;
  Path pending_;
  File file_;
  File lock_;  ///< Holds a lock on a hidden file beside its target, so that `prepare_output` does not remove it.
};

/// Writes a whole file atomically, through a `PendingFile`.
void write_file(const Path& path, std::string_view bytes);

}  // namespace mandelreel
