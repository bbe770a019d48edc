#pragma once

#include <mutex>
#include <optional>

#include "fractal/reference/orbit.h"
#include "fractal/samples/samples.h"
#include "render/cache/usage_file.h"

namespace mandelreel {

/// Tiles and reference orbits on disk, compressed with zstd, which also checksums them. A damaged
/// or missing entry is only a miss. Threads and processes may share a folder.
class DiskCache {
 public:
  /// Raised when the same key would no longer give the same samples. Each version has its own folder.
  static constexpr int version = 1;

  static constexpr std::uint64_t usual_limit = std::uint64_t{20} << 30;

  /// Beyond `max_bytes`, the entries used longest ago go. Without it the cache keeps the last limit
  /// that it was given, if that is above the usual, so that a forgotten option does not empty it.
  DiskCache(const Path& folder, std::optional<std::uint64_t> max_bytes);

  /// A tile here holds the `basic_channels` and those that its key names, so that it serves any shading.
  bool load(std::uint64_t key, Samples& samples) const;
  void save(std::uint64_t key, const Samples& samples);

  /// The sets of channels that its tiles may hold, as far as it knew when it was opened.
  [[nodiscard]] const std::vector<Channels>& channel_sets() const { return channel_sets_; }

  /// Whether release 1.0 or 1.1 began it. Their grids were never centred on a nucleus.
  [[nodiscard]] bool predates_symmetry() const;

  [[nodiscard]] std::optional<Orbit> load_orbit(std::uint64_t key) const;
  void save(std::uint64_t key, const Orbit& orbit);

 private:
  [[nodiscard]] Path path_of(std::uint64_t key) const;
  [[nodiscard]] std::string read(std::uint64_t key) const;
  [[nodiscard]] std::vector<Channels> read_channel_sets() const;
  void note(Channels channels);
  void write(std::uint64_t key, const std::string& bytes);
  /// Counts what is there, and if that is over `limit`, removes entries down to `target`. Returns what is left.
  [[nodiscard]] std::uint64_t trim(std::uint64_t limit, std::uint64_t target) const;

  Path folder_;
  UsageFile usage_;
  std::uint64_t max_bytes_ = 0;
  std::vector<Channels> channel_sets_;
  std::mutex noting_;
  std::vector<Channels> noted_;
};

}  // namespace mandelreel
