#include "base/files.h"

#include <fmt/format.h>

#include <array>
#include <random>

#include "base/digest.h"
#include "base/errors.h"
#include "base/platform/file_names.h"
#include "base/text.h"

namespace mandelreel {
namespace {

std::string last_error() {
  return errno == EBUSY ? "another program has it open" : std::generic_category().message(errno);
}

}  // namespace

std::string extension_of(const Path& path) { return lower(path.extension().string()); }

namespace {

/// `file` may be null, if `path` could not be opened.
std::string read_all(std::FILE* file, const Path& path, std::size_t max_bytes) {
  std::string bytes;
  std::array<char, 65536> buffer{};
  std::error_code no_size;
  std::uintmax_t size = file == stdin ? 0 : std::filesystem::file_size(path, no_size);
  if (no_size) size = 0;
  if (size <= max_bytes) bytes.reserve(size);
  while (file != nullptr && std::max<std::uintmax_t>(size, bytes.size()) <= max_bytes && std::feof(file) == 0 &&
         std::ferror(file) == 0) {
    bytes.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file));
  }
  if (file == nullptr || std::ferror(file) != 0) {
    throw ValueError(fmt::format("cannot read '{}': {}; check the path", path.string(), last_error()));
  }
  if (std::max<std::uintmax_t>(size, bytes.size()) > max_bytes) {
    throw ValueError(fmt::format("'{}' is over the limit of {} MiB; check that it is the right file", path.string(),
                                 max_bytes >> 20));
  }
  return bytes;
}

}  // namespace

std::string read_file(const Path& path, std::size_t max_bytes) {
  return read_all(open_file(path, Opening::read).get(), path, max_bytes);
}

std::string read_standard_input(std::size_t max_bytes) { return read_all(stdin, "standard input", max_bytes); }

std::string file_stamp(const Path& file) {
  std::error_code error;
  const auto changed = std::filesystem::last_write_time(file, error);
  if (error || decltype(changed)::clock::now() - changed < std::chrono::seconds(2)) return "";
  return fmt::format("{} {} {}", std::filesystem::absolute(file).string(), std::filesystem::file_size(file, error),
                     changed.time_since_epoch().count());
}

Path followed(Path path) {
  // As many as Linux follows. A loop ends on a link, which opening it then refuses.
  constexpr int most_links = 40;
  for (int i = 0; i < most_links; ++i) {
    std::optional<Path> next = link_target(path);
    if (!next) break;
    path = std::move(*next);
  }
  return path;
}

void sync_folder(const Path& folder) {
  if (!flush_folder_to_disk(folder)) throw_write_error(folder);
}

namespace {

void create_folders(const Path& folder, std::error_code& error) {
  // A drive alone, as in C:film.mp4, means its current folder.
  if (folder == folder.root_name() || std::filesystem::is_directory(folder, error)) return;
  if (folder_of(folder) != folder) create_folders(folder_of(folder), error);
  if (std::filesystem::create_directory(folder, error)) sync_folder(folder_of(folder));
}

constexpr std::string_view pending_start = ".mandelreel-";
constexpr std::string_view pending_ending = ".pending";

/// The prefix that the hidden names of a target's pending files share.
std::string pending_prefix(const Path& target) {
  return fmt::format("{}{}-", pending_start, Digest().add(target.filename().string()).hex());
}

/// Removes the pending files in a target's folder that no process is writing: the target's own, and any others that are
/// over a day old.
void remove_abandoned(const Path& target) {
  namespace fs = std::filesystem;
  const std::string own = pending_prefix(target);
  std::error_code error;
  for (fs::directory_iterator at(folder_of(target), error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    const std::string name = at->path().filename().string();
    if (!name.starts_with(pending_start) || !name.ends_with(pending_ending)) continue;
    std::error_code gone;
    if (!name.starts_with(own) && at->last_write_time(gone) > fs::file_time_type::clock::now() - std::chrono::hours(24))
      continue;
    const File file = open_file(at->path(), Opening::update);
    if (file && try_lock(*file) == LockResult::taken) fs::remove(at->path(), gone);
  }
}

}  // namespace

void prepare_output(const Path& path) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError(fmt::format("cannot write '{}': {}; choose another output with -o", path.string(), reason));
  };
  if (const std::optional<std::string> problem = problem_with_name(path.filename().string())) refuse(*problem);
  std::error_code error;
  create_folders(folder_of(path), error);
  if (error) refuse(error.message());
  const auto status = std::filesystem::status(path, error);
  if (error && error != std::errc::no_such_file_or_directory) refuse(error.message());
  if (exists(status) && !is_regular_file(status)) refuse("it is not an ordinary file");
  remove_abandoned(followed(path));
  const PendingFile trial(path);
  if (!open_file(trial.path(), Opening::overwrite)) refuse(last_error());
}

void refuse_to_replace(std::span<const Path> inputs, const Path& output) {
  for (const Path& input : inputs) {
    std::error_code missing;
    if (std::filesystem::equivalent(input, output, missing))
      throw InputError({input.string()},
                       "the output would replace this file, which it is made from; choose another with -o");
  }
}

void throw_write_error(const Path& path) {
  const char* remedy = errno == EBUSY ? "close it there" : "make room or fix the folder";
  const std::string reason = last_error();
  throw WorkError(
      fmt::format("cannot write '{}': {}; {}, then run the same command again", path.string(), reason, remedy));
}

PendingFile::PendingFile(Path target, const Path& folder) : target_(std::move(target)) {
  std::random_device random;
  const Path real = followed(target_);
  const bool beside = folder.empty() || real != target_;
  pending_ = (beside ? folder_of(real) : folder) /
             fmt::format("{}{:08x}{:08x}{}", pending_prefix(real), random(), random(), pending_ending);
  // If the hidden file cannot be created, the first write reports why.
  if (beside) lock_ = open_file(pending_, Opening::create);
  if (lock_) try_lock(*lock_);
}

PendingFile::~PendingFile() {
  std::error_code ignored;
  std::filesystem::remove(pending_, ignored);
}

void PendingFile::write(std::string_view bytes) {
  if (!file_) file_ = open_file(pending_, Opening::overwrite);
  if (!file_ || (!bytes.empty() && std::fwrite(bytes.data(), bytes.size(), 1, file_.get()) != 1))
    throw_write_error(target_);
}

void PendingFile::flush(const Path& target) {
  if (!file_) file_ = open_file(pending_, Opening::update);
  if (!file_ || !flush_to_disk(*file_)) throw_write_error(target);
  file_.reset();
}

bool PendingFile::commit_if_absent() {
  flush(target_);
  const Path real = followed(target_);
  if (rename_if_free(pending_, real)) {
    sync_folder(folder_of(real));
    return true;
  }
  if (std::filesystem::exists(real)) return false;
  // Some file systems have no hard links.
  commit();
  return true;
}

void PendingFile::commit_as(const Path& target) {
  flush(target);
  const Path real = followed(target);
  if (!rename_over(pending_, real)) throw_write_error(target);
  sync_folder(folder_of(real));
}

void write_file(const Path& path, std::string_view bytes) {
  PendingFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace mandelreel
