#pragma once

#include <vector>

#include "base/errors.h"
#include "base/files.h"
#include "jobs/checkpoint/fingerprint.h"

namespace mandelreel {

/// The files in a folder, sorted by name, except a work folder's lock, manifest, stored plans and work set aside. Empty
/// if the folder is not there.
std::vector<Path> work_in(const Path& folder);
/// Moves files into a folder, which is created if need be, and then syncs the folder.
void move_files(const std::vector<Path>& files, const Path& folder);

/// The folder in which an unfinished render saves its work, so that it can resume. Only one process at a time can hold
/// the folder. Its manifest names the work's fingerprint: a digest of all that affects the frames and their encoding.
class WorkFolder {
 public:
  static constexpr int version = 1;

  /// Opens and locks the folder. Work saved under another fingerprint is set aside (kept, but not used), with a notice.
  /// Throws `WorkError` if another render holds the folder, or a later release wrote it. If there is work under an
  /// `earlier` fingerprint and none under `fingerprint`, the earlier one is adopted.
  WorkFolder(Path path, std::string fingerprint, const Notify& notify, const EarlierFingerprints& earlier = {});
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  /// Removes the folder if no work is saved in it.
  ~WorkFolder();

  /// The work folder's path for an output file.
  static Path beside(const Path& output) { return output.string() + ".mandelreel-work"; }

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::string& fingerprint() const { return fingerprint_; }

  /// The files of saved work, sorted by name.
  [[nodiscard]] std::vector<Path> saved() const;

  /// Whether the folder has work saved under a fingerprint, set aside or not.
  static bool holds(const Path& folder, const std::string& fingerprint);

  /// Where this fingerprint's `StoredPlan` is kept. The file does not count as saved work, and is removed once none is
  /// left.
  [[nodiscard]] Path plan_file() const { return plan_file(path_, fingerprint_); }
  static Path plan_file(const Path& folder, const std::string& fingerprint);

  /// The folder for files that were found with no legible manifest, and so may be of any fingerprint.
  [[nodiscard]] Path strays() const;
  /// Whether the saved files are known to be of this fingerprint.
  [[nodiscard]] bool vouched_for() const { return vouched_for_; }

  /// Notifies if another unfinished render's work stays in the folder after this output is complete.
  void report_left_over(const Notify& notify) const;
  /// Removes all saved work, set aside or not. For a sequence, whose log is useless once all its frames are replaced.
  void discard() const;

 private:
  void lock();

  Path path_;
  std::string fingerprint_;
  bool vouched_for_ = false;
  File lock_;
};

}  // namespace mandelreel
