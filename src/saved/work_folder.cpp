#include "saved/work_folder.h"

#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <fstream>

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view format_name = "mandelreel-work";
/// Holds a folder for each other fingerprint, so that a slip in one command does not cost days.
constexpr std::string_view aside_name = "aside";

std::vector<Path> work_in(const Path& folder) {
  std::vector<Path> files;
  std::error_code error;
  for (fs::directory_iterator at(folder, error); !error && at != fs::directory_iterator(); at.increment(error)) {
    const Path name = at->path().filename();
    if (name != "lock" && name != "manifest" && name != aside_name) files.push_back(at->path());
  }
  std::ranges::sort(files);
  return files;
}

void move_files(const std::vector<Path>& files, const Path& folder) {
  if (!files.empty()) fs::create_directories(folder);
  for (const Path& file : files) fs::rename(file, folder / file.filename());
}

}  // namespace

void WorkFolder::lock() {
  struct stat status {};
  // A render that is just finishing may remove the file between our opening and locking it.
  while (status.st_nlink == 0) {
    std::error_code ignored;
    fs::create_directory(path_, ignored);
    lock_.reset(std::fopen((path_ / "lock").c_str(), "ae"));
    if (!lock_) throw_write_error(path_);
    // Some network file systems have no locks, and refusing to render there would be worse.
    if (flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      throw WorkError(
          fmt::format("another render is writing this output (it holds '{}'); wait for it, or choose another with -o",
                      path_.string()));
    }
    if (fstat(fileno(lock_.get()), &status) != 0) throw_write_error(path_);
  }
}

WorkFolder::WorkFolder(Path path, std::string fingerprint, const Notify& notify)
    : path_(std::move(path)), fingerprint_(std::move(fingerprint)) {
  lock();
  std::string name;
  int saved_version = 0;
  std::string saved_fingerprint;
  std::ifstream(path_ / "manifest") >> name >> saved_version >> saved_fingerprint;
  if (name == format_name && saved_version > version) {
    throw WorkError(fmt::format(
        "a later release of Mandelreel saved the work in '{}'; finish it with that release, or delete the folder",
        path_.string()));
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
    if (entry.path().extension() == ".pending") fs::remove(entry.path());
  }
  // Each piece's checksum covers the fingerprint too, so a damaged manifest loses nothing.
  const bool legible = name == format_name && saved_fingerprint.size() == fingerprint_.size() &&
                       saved_fingerprint.find_first_not_of("0123456789abcdef") == std::string::npos;
  const Path own_aside = path_ / aside_name / fingerprint_;
  if (legible && saved_fingerprint != fingerprint_ && !saved().empty()) {
    notify(
        "the scene or the options have changed since the unfinished render, so its work is set aside; until this "
        "output is complete, the earlier scene and options can still go on from it");
    move_files(saved(), path_ / aside_name / saved_fingerprint);
  }
  if (saved_fingerprint != fingerprint_)
    write_file(path_ / "manifest", fmt::format("{} {} {}\n", format_name, version, fingerprint_));
  move_files(work_in(own_aside), path_);
}

WorkFolder::~WorkFolder() {
  std::error_code ignored;
  if (saved().empty() && !fs::exists(path_ / aside_name, ignored)) fs::remove_all(path_, ignored);
}

std::vector<Path> WorkFolder::saved() const { return work_in(path_); }

void WorkFolder::clear() const {
  for (const Path& file : saved()) fs::remove(file);
  fs::remove_all(path_ / aside_name);
}

}  // namespace mandelreel
