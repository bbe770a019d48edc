#include "base/files.h"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <random>

#include "base/errors.h"
#include "base/text.h"

namespace mandelreel {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

}  // namespace

std::string extension_of(const Path& path) { return lower(path.extension().string()); }

std::string read_file(const Path& path, std::size_t max_bytes) {
  const File file(std::fopen(path.c_str(), "rb"));
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (file && bytes.size() <= max_bytes && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw ValueError(fmt::format("cannot read '{}': {}; check the path", path.string(), last_error()));
  }
  if (bytes.size() > max_bytes) {
    throw ValueError(fmt::format("'{}' is over the limit of {} MiB; check that it is the right file", path.string(),
                                 max_bytes >> 20));
  }
  return bytes;
}

void prepare_output(const Path& path) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError(fmt::format("cannot write '{}': {}; choose another output with -o", path.string(), reason));
  };
  std::error_code error;
  std::filesystem::create_directories(folder_of(path), error);
  if (error) refuse(error.message());
  const auto status = std::filesystem::status(path, error);
  if (error && error != std::errc::no_such_file_or_directory) refuse(error.message());
  if (exists(status) && !is_regular_file(status)) refuse("it is not an ordinary file");
  const PendingFile trial(path);
  if (!File(std::fopen(trial.path().c_str(), "wb"))) refuse(last_error());
}

void throw_write_error(const Path& path) {
  throw WorkError(fmt::format("cannot write '{}': {}; make room or fix the folder, then run the same command again",
                              path.string(), last_error()));
}

PendingFile::PendingFile(Path target, const Path& folder) : target_(std::move(target)) {
  std::random_device random;
  pending_ = (folder.empty() ? folder_of(target_) : folder) /
             fmt::format(".mandelreel-{:08x}{:08x}.pending", random(), random());
}

PendingFile::~PendingFile() {
  std::error_code ignored;
  std::filesystem::remove(pending_, ignored);
}

void PendingFile::write(std::string_view bytes) {
  if (!file_) file_.reset(std::fopen(pending_.c_str(), "wb"));
  if (!file_ || (!bytes.empty() && std::fwrite(bytes.data(), bytes.size(), 1, file_.get()) != 1))
    throw_write_error(target_);
}

void PendingFile::commit_as(const Path& target) {
  if (!file_) file_.reset(std::fopen(pending_.c_str(), "r+b"));
  if (!file_ || std::fflush(file_.get()) != 0 || fsync(fileno(file_.get())) != 0) throw_write_error(target);
  file_.reset();
  if (std::rename(pending_.c_str(), target.c_str()) != 0) throw_write_error(target);
}

void write_file(const Path& path, std::string_view bytes) {
  PendingFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace mandelreel
