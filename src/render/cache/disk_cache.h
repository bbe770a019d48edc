#pragma once

#include <mutex>
#include <optional>

#include "fractal/reference/orbit.h"
#include "fractal/samples/samples.h"
#include "render/cache/usage_file.h"

namespace mandelreel {

/// Keeps tiles of samples and reference orbits on disk, so that later renders need not iterate them again. Entries are
/// compressed with zstd, which also checksums them. A damaged or missing entry is only a miss. Threads and processes
/// may share a folder.
class DiskCache {
 public:
  /// Raised when the same key would no longer give the same samples. Each version has its own folder.
  static constexpr int version = 1;

  static constexpr std::uint64_t usual_limit = std::uint64_t{20} << 30;  ///< The default size limit, in bytes.

  /// Beyond `max_bytes`, the least recently used entries are removed. Without `max_bytes` the cache keeps the last
  /// limit that it was given, if that is above `usual_limit`, so that a forgotten option does not empty it.
  DiskCache(const Path& folder, std::optional<std::uint64_t> max_bytes);

  /// Loads a tile, and returns false on a miss. A cached tile holds the `basic_channels` as well as the channels (kinds
  /// of per-sample data, such as the count) that its key names, so that it serves any shading.
  bool load(std::uint64_t key, Samples& samples) const;
  void save(std::uint64_t key, const Samples& samples);

  /// The sets of channels that cached tiles may hold, as recorded when the cache was opened.
  [[nodiscard]] const std::vector<Channels>& channel_sets() const { return channel_sets_; }

  /// Whether release 1.0 or 1.1 created this cache. Those releases never centred a grid of samples on a minibrot's
  /// nucleus.
  [[nodiscard]] bool predates_symmetry() const;

  [[nodiscard]] std::optional<Orbit> load_orbit(std::uint64_t key) const;
  void save(std::uint64_t key, const Orbit& orbit);

 private:
  [[nodiscard]] Path path_of(std::uint64_t key) const;
  [[nodiscard]] std::string read(std::uint64_t key) const;
  [[nodiscard]] std::vector<Channels> read_channel_sets() const;
  /// Adds a set of channels to the list that is kept on disk, unless it is already there.
  void note(Channels channels);
  void write(std::uint64_t key, const std::string& bytes);
  /// Measures the cache and, if it is over `limit` bytes, removes entries down to `target`. Returns the bytes left.
  [[nodiscard]] std::uint64_t trim(std::uint64_t limit, std::uint64_t target) const;

  Path folder_;
  UsageFile usage_;
  std::uint64_t max_bytes_ = 0;
  std::vector<Channels> channel_sets_;
  std::mutex noting_;            ///< Guards `noted_`, and the rewriting of the list on disk.
  std::vector<Channels> noted_;  ///< The sets that `note` has already handled.
};

}  // namespace mandelreel
