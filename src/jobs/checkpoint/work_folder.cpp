#include "jobs/checkpoint/work_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "base/digest.h"
#include "base/text.h"

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view format_name = "mandelreel-work";
/// The subfolder that holds a folder of work for each other fingerprint, so that a slip in one command does not cost
/// days.
constexpr std::string_view aside_name = "aside";

constexpr std::string_view plan_ending = ".plan";

bool is_bookkeeping(const Path& file) {
  return file.filename() == "lock" || file.filename() == "manifest" || file.extension() == plan_ending;
}

struct Manifest {
  std::string name;
  int version = 0;
  std::string fingerprint;

  explicit Manifest(const Path& folder) { std::ifstream(folder / "manifest") >> name >> version >> fingerprint; }

  [[nodiscard]] bool legible() const {
    return name == format_name && fingerprint.size() == Digest().hex().size() &&
           fingerprint.find_first_not_of("0123456789abcdef") == std::string::npos;
  }
};

/// Removes a folder only if it is empty, so that nothing is lost when listing it has failed.
void remove_if_empty(const Path& folder) {
  std::error_code holds_something;
  if (fs::is_directory(folder, holds_something)) fs::remove(folder, holds_something);
}

}  // namespace

std::vector<Path> work_in(const Path& folder) {
  std::vector<Path> files;
  if (!fs::is_directory(folder)) return files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (!is_bookkeeping(entry.path()) && entry.path().filename() != aside_name) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

void move_files(const std::vector<Path>& files, const Path& folder) {
  if (files.empty()) return;
  prepare_output(folder / files.front().filename());
  for (const Path& file : files) {
    if (!rename_over(file, folder / file.filename())) throw_write_error(folder / file.filename());
  }
  sync_folder(folder);
}

void WorkFolder::lock() {
  // A render that is just finishing may remove the file between our opening and locking it.
  while (!lock_ || is_removed(*lock_, path_ / "lock")) {
    lock_.reset();
    std::error_code ignored;
    if (fs::create_directory(path_, ignored)) sync_folder(folder_of(path_));
    lock_ = open_file(path_ / "lock", Opening::update_or_create);
    if (!lock_) throw_write_error(path_);
    // Some network file systems have no locks, and refusing to render there would be worse.
    if (try_lock(*lock_) == LockResult::held_by_another) {
      throw WorkError(
          fmt::format("another render is writing this output (it holds '{}'); wait for it, or choose another with -o",
                      path_.string()));
    }
  }
}

WorkFolder::WorkFolder(Path path, std::string fingerprint, const Notify& notify, const EarlierFingerprints& earlier)
    : path_(std::move(path)), fingerprint_(std::move(fingerprint)) {
  lock();
  const std::vector<std::string> known = earlier.and_current(fingerprint_);
  const auto begun = std::ranges::find_if(known, [&](const std::string& each) { return holds(path_, each); });
  if (begun != known.begin() && begun != known.end()) {
    fingerprint_ = *begun;
    notify(
        "an earlier release began this render, and may have read its captions or images differently; the saved frames "
        "stay as they are");
  }
  const Manifest manifest(path_);
  if (manifest.name == format_name && manifest.version > version) {
    throw WorkError(fmt::format(
        "a later release of Mandelreel saved the work in '{}'; finish it with that release, or delete the folder",
        path_.string()));
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
    if (entry.path().extension() == ".pending") fs::remove(entry.path());
  }
  // Each segment's checksum covers the fingerprint too, so a damaged manifest loses nothing.
  vouched_for_ = manifest.legible() || saved().empty();
  if (manifest.legible() && manifest.fingerprint != fingerprint_ && !saved().empty()) {
    notify(
        "the scene or the options have changed since the unfinished render, so its work is set aside; the earlier "
        "scene and options can still go on from it");
    move_files(saved(), path_ / aside_name / manifest.fingerprint);
  }
  if (manifest.fingerprint != fingerprint_ || !manifest.legible())
    write_file(path_ / "manifest", fmt::format("{} {} {}\n", format_name, version, fingerprint_));
  move_files(work_in(path_ / aside_name / fingerprint_), path_);
  remove_if_empty(path_ / aside_name / fingerprint_);
}

WorkFolder::~WorkFolder() {
  remove_if_empty(strays());
  remove_if_empty(path_ / aside_name);
  std::error_code error;
  std::vector<Path> own;
  bool has_work = false;
  for (fs::directory_iterator at(path_, error); !error && at != fs::directory_iterator(); at.increment(error)) {
    if (is_bookkeeping(at->path())) own.push_back(at->path());
    has_work |= !is_bookkeeping(at->path()) && at->path().filename() != aside_name;
  }
  if (error || has_work) return;
  fs::remove(plan_file(), error);
  if (fs::exists(path_ / aside_name, error)) return;
  // The lock goes last, or another render could begin while its files are being removed.
  std::stable_partition(own.begin(), own.end(), [](const Path& file) { return file.filename() != "lock"; });
  for (const Path& file : own) fs::remove(file, error);
  // On Windows a file that is removed may stay in its folder until it is closed.
  lock_.reset();
  remove_if_empty(path_);
}

std::vector<Path> WorkFolder::saved() const { return work_in(path_); }

Path WorkFolder::plan_file(const Path& folder, const std::string& fingerprint) {
  return folder / fmt::format("scene-{}{}", fingerprint, plan_ending);
}

Path WorkFolder::strays() const { return path_ / aside_name / "unknown"; }

bool WorkFolder::holds(const Path& folder, const std::string& fingerprint) {
  return !work_in(Manifest(folder).fingerprint == fingerprint ? folder : folder / aside_name / fingerprint).empty();
}

void WorkFolder::report_left_over(const Notify& notify) const {
  std::uintmax_t bytes = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path_))
    bytes += entry.path().extension() == ".piece" ? entry.file_size() : 0;
  if (bytes == 0) return;
  notify(fmt::format(
      "'{}' keeps {} of another unfinished render to this output; run that again to go on, or delete the folder",
      path_.string(), describe_bytes(static_cast<double>(bytes))));
}

void WorkFolder::discard() const {
  for (const Path& file : saved()) fs::remove(file);
  fs::remove_all(path_ / aside_name);
}

}  // namespace mandelreel
