#pragma once

#include <vector>

#include "base/errors.h"
#include "base/files.h"

namespace mandelreel {

/// Where an unfinished render keeps its work. Only one process at a time can hold it.
class WorkFolder {
 public:
  static constexpr int version = 1;

  /// Work saved under another fingerprint is set aside, with a notice. Throws `WorkError` if another
  /// render holds the folder, or a later release wrote it.
  WorkFolder(Path path, std::string fingerprint, const Notify& notify);
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  /// Removes the folder if no work is saved in it.
  ~WorkFolder();

  /// The folder for an output file.
  static Path beside(const Path& output) { return output.string() + ".mandelreel-work"; }

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::string& fingerprint() const { return fingerprint_; }

  /// The files of saved work, by name.
  [[nodiscard]] std::vector<Path> saved() const;
  /// Removes that, and what was set aside.
  void clear() const;

 private:
  void lock();

  Path path_;
  std::string fingerprint_;
  File lock_;
};

}  // namespace mandelreel
