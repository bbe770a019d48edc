#pragma once

#include <vector>

#include "base/errors.h"
#include "base/files.h"
#include "jobs/checkpoint/fingerprint.h"

namespace mandelreel {

/// The files in a folder, by name, bar a work folder's own. None if it is not there.
std::vector<Path> work_in(const Path& folder);
/// It creates the folder if need be, and syncs it.
void move_files(const std::vector<Path>& files, const Path& folder);

/// Where an unfinished render keeps its work. Only one process at a time can hold it.
class WorkFolder {
 public:
  static constexpr int version = 1;

  /// Work saved under another fingerprint is set aside, with a notice. Throws `WorkError` if another
  /// render holds the folder, or a later release wrote it.
  /// If there is work under an `earlier` fingerprint and none under today's, it goes on with that.
  WorkFolder(Path path, std::string fingerprint, const Notify& notify, const EarlierFingerprints& earlier = {});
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

  /// Whether the folder has work saved under a fingerprint, set aside or not.
  static bool holds(const Path& folder, const std::string& fingerprint);

  /// Where this fingerprint's `StoredPlan` is kept. It is no saved work by itself, and goes when the last of that does.
  [[nodiscard]] Path plan_file() const { return plan_file(path_, fingerprint_); }
  static Path plan_file(const Path& folder, const std::string& fingerprint);

  /// The folder for files that were found with no legible manifest, and so may be of any fingerprint.
  [[nodiscard]] Path strays() const;
  /// Whether the saved files are known to be of this fingerprint.
  [[nodiscard]] bool vouched_for() const { return vouched_for_; }

  /// Notifies if another unfinished render's work stays in the folder after this output is complete.
  void report_left_over(const Notify& notify) const;
  /// Removes everything, set aside or not: for a log of frames that have all been replaced.
  void discard() const;

 private:
  void lock();

  Path path_;
  std::string fingerprint_;
  bool vouched_for_ = false;
  File lock_;
};

}  // namespace mandelreel
