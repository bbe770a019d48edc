#pragma once

#include <mutex>
#include <optional>

#include "base/files.h"

namespace mandelreel {

/// A small file in a `DiskCache`'s folder that records the cache's size, so that all the processes sharing the cache
/// can keep it within its limit.
class UsageFile {
 public:
  struct Totals {
    std::uint64_t bytes = 0;
    std::uint64_t limit = 0;  ///< The size limit last asked for, in bytes.
  };

  static constexpr std::size_t file_bytes = 3 * sizeof(std::uint64_t);

  explicit UsageFile(const Path& folder);

  /// Whether the file, and so the cache, can be written.
  [[nodiscard]] bool writable() const { return file_ != nullptr; }

  /// Holds the file exclusively, against other threads and processes, for the lock's lifetime.
  class Lock {
   public:
    explicit Lock(UsageFile& usage);
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

    /// Returns nothing if the file is new or damaged.
    [[nodiscard]] std::optional<Totals> read() const;
    /// Returns false if the write failed.
    [[nodiscard]] bool write(const Totals& totals) const;

   private:
    std::lock_guard<std::mutex> threads_;
    std::FILE& file_;
  };

 private:
  std::mutex mutex_;  ///< Held by a `Lock`, to exclude this process's other threads.
  File file_;
};

}  // namespace mandelreel
