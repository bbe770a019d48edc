#pragma once

#include <mutex>
#include <optional>

#include "base/files.h"

namespace mandelreel {

/// A small file in a cache, which counts the bytes that the cache holds for all the processes that share it.
class UsageFile {
 public:
  struct Totals {
    std::uint64_t bytes = 0;
    std::uint64_t limit = 0;  ///< The last that was asked for.
  };

  static constexpr std::size_t file_bytes = 3 * sizeof(std::uint64_t);

  explicit UsageFile(const Path& folder);

  /// Whether it, and so the cache, can be written.
  [[nodiscard]] bool writable() const { return file_ != nullptr; }

  /// Keeps every other thread and process out for as long as it lasts.
  class Lock {
   public:
    explicit Lock(UsageFile& usage);
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

    /// Nothing if the file is new or damaged.
    [[nodiscard]] std::optional<Totals> read() const;
    /// False if it could not.
    [[nodiscard]] bool write(const Totals& totals) const;

   private:
    std::lock_guard<std::mutex> threads_;
    int handle_;
  };

 private:
  std::mutex mutex_;
  File file_;
};

}  // namespace mandelreel
