#include "jobs/work_folder.h"

#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <fstream>

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view format_name = "mandelreel-work";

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
  if (saved_fingerprint == fingerprint_) return;
  // Each piece's checksum covers the fingerprint too, so a damaged manifest loses nothing.
  if (name == format_name && saved_fingerprint.size() == fingerprint_.size() && !saved().empty()) {
    notify("the scene or the options have changed since the unfinished render, so it starts again");
    clear();
  }
  write_file(path_ / "manifest", fmt::format("{} {} {}\n", format_name, version, fingerprint_));
}

WorkFolder::~WorkFolder() {
  std::error_code ignored;
  if (saved().empty()) fs::remove_all(path_, ignored);
}

std::vector<Path> WorkFolder::saved() const {
  std::vector<Path> files;
  std::error_code error;
  for (fs::directory_iterator at(path_, error); !error && at != fs::directory_iterator(); at.increment(error)) {
    if (at->path().filename() != "lock" && at->path().filename() != "manifest") files.push_back(at->path());
  }
  std::ranges::sort(files);
  return files;
}

void WorkFolder::clear() const {
  for (const Path& file : saved()) fs::remove(file);
}

}  // namespace mandelreel
