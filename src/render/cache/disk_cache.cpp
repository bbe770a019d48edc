#include "render/cache/disk_cache.h"

#include <fmt/format.h>
#include <zstd.h>

#include <cstring>
#include <fstream>
#include <span>

#include "base/errors.h"
#include "compat/cache_entries.h"

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_entry = std::size_t{1} << 30;

/// Appends values as byte planes, which compress better because neighbouring values share their high bytes.
template <class T>
void put(std::string& bytes, std::span<T> values) {
  const auto* from = reinterpret_cast<const char*>(values.data());
  std::size_t at = bytes.size();
  bytes.resize(at + values.size_bytes());
  for (std::size_t plane = 0; plane < sizeof(T); ++plane) {
    for (std::size_t i = 0; i < values.size(); ++i) bytes[at++] = from[i * sizeof(T) + plane];
  }
}

template <class T>
bool take(std::string_view& bytes, std::span<T> values) {
  if (bytes.size() < values.size_bytes()) return false;
  auto* to = reinterpret_cast<char*>(values.data());
  for (std::size_t plane = 0; plane < sizeof(T); ++plane) {
    for (std::size_t i = 0; i < values.size(); ++i) to[i * sizeof(T) + plane] = bytes[plane * values.size() + i];
  }
  bytes.remove_prefix(values.size_bytes());
  return true;
}

struct TinyPoint {
  std::uint64_t index;
  ComplexExp value;
};

/// A pending file older than this is taken to be left by an interrupted write.
constexpr std::chrono::hours abandoned_after{1};

/// The key of the entry that lists the sets of channels.
constexpr std::uint64_t channel_sets_key = 0;

/// The name of an empty file that marks a cache created by a release later than 1.1.
constexpr std::string_view symmetry_mark = "centred-grids";

Path created(const Path& folder) {
  Path own = folder / fmt::format("mandelreel-{}", DiskCache::version);
  std::error_code error;
  fs::create_directories(own, error);
  if (!error) return own;
  throw InputError(fmt::format("cannot keep a cache in '{}': {}; choose another folder with --cache", folder.string(),
                               error.message()));
}

}  // namespace

DiskCache::DiskCache(const Path& folder, std::optional<std::uint64_t> max_bytes)
    : folder_(created(folder)), usage_(folder_), channel_sets_(read_channel_sets()), noted_(channel_sets_) {
  if (!usage_.writable()) return;
  const UsageFile::Lock lock(usage_);
  const std::uint64_t limit = max_bytes.value_or(std::numeric_limits<std::uint64_t>::max());
  const std::uint64_t bytes = trim(limit, limit);
  if (bytes == UsageFile::file_bytes) std::ofstream(folder_ / symmetry_mark).flush();
  max_bytes_ = max_bytes.value_or(std::max({usual_limit, lock.read().value_or(UsageFile::Totals{}).limit, bytes}));
  static_cast<void>(lock.write({bytes, max_bytes_}));
}

bool DiskCache::predates_symmetry() const {
  std::error_code error;
  return !fs::exists(folder_ / symmetry_mark, error);
}

Path DiskCache::path_of(std::uint64_t key) const {
  return folder_ / fmt::format("{:02x}/{:016x}.zst", key >> 56U, key);
}

std::string DiskCache::read(std::uint64_t key) const {
  const Path path = path_of(key);
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error || size > largest_entry) return "";
  std::string packed(size, '\0');
  std::ifstream(path, std::ios::binary).read(packed.data(), std::ssize(packed));
  const unsigned long long length = ZSTD_getFrameContentSize(packed.data(), packed.size());
  if (length > largest_entry || length < sizeof key) return "";
  std::string bytes(length, '\0');
  if (ZSTD_decompress(bytes.data(), bytes.size(), packed.data(), packed.size()) != length) return "";
  if (std::memcmp(bytes.data() + length - sizeof key, &key, sizeof key) != 0) return "";
  fs::last_write_time(path, fs::file_time_type::clock::now(), error);
  bytes.resize(length - sizeof key);
  return bytes;
}

void DiskCache::write(std::uint64_t key, const std::string& bytes) {
  if (!usage_.writable()) return;
  thread_local const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  const std::string keyed = bytes + std::string(reinterpret_cast<const char*>(&key), sizeof key);
  std::string packed(ZSTD_compressBound(keyed.size()), '\0');
  const std::size_t length = ZSTD_compress2(context.get(), packed.data(), packed.size(), keyed.data(), keyed.size());
  if (ZSTD_isError(length) != 0 || length + UsageFile::file_bytes > max_bytes_) return;

  // No flush to the disk: an entry that a power cut tears fails its checksum. Nor does a cache
  // that cannot be written stop the render.
  const Path path = path_of(key);
  std::error_code error;
  fs::create_directories(path.parent_path(), error);
  const PendingFile pending(path, path.parent_path());
  if (!std::ofstream(pending.path(), std::ios::binary)
           .write(packed.data(), static_cast<std::streamsize>(length))
           .flush())
    return;
  const UsageFile::Lock lock(usage_);
  const std::uint64_t room = max_bytes_ - length;
  std::uint64_t held = lock.read().value_or(UsageFile::Totals{max_bytes_}).bytes;
  if (held > room) held = trim(room, room - room / 8);
  if (lock.write({held + length, max_bytes_})) fs::rename(pending.path(), path, error);
}

std::uint64_t DiskCache::trim(std::uint64_t limit, std::uint64_t target) const {
  std::vector<std::tuple<fs::file_time_type, std::uintmax_t, Path>> entries;
  std::error_code error;
  std::uint64_t bytes = UsageFile::file_bytes;
  for (fs::recursive_directory_iterator at(folder_, error); !error && at != fs::recursive_directory_iterator();
       at.increment(error)) {
    std::error_code gone;
    const std::uintmax_t size = at->file_size(gone);
    if (gone) continue;
    const fs::file_time_type used = at->last_write_time(gone);
    if (at->path().extension() == ".pending" && !gone && fs::file_time_type::clock::now() - used > abandoned_after)
      fs::remove(at->path(), gone);
    if (at->path().extension() != ".zst") continue;
    entries.emplace_back(used, size, at->path());
    bytes += size;
  }
  if (bytes <= limit) return bytes;
  std::ranges::sort(entries);
  for (const auto& [used, size, path] : entries) {
    if (bytes <= target) break;
    fs::remove(path, error);
    bytes -= size;
  }
  return bytes;
}

bool DiskCache::load(std::uint64_t key, Samples& samples) const {
  const std::string bytes = read(key);
  std::string_view rest = bytes;
  if (bytes.size() != Samples::bytes(samples.channels)) return false;
  for_each_plane(samples.channels, [&]<class T>(const PlaneOf<T>& plane) { take<T>(rest, samples.*plane.member); });
  return true;
}

std::vector<Channels> DiskCache::read_channel_sets() const {
  const std::string bytes = read(channel_sets_key);
  std::string_view rest = bytes;
  std::vector<Channels> sets(bytes.size() / sizeof(Channels));
  take<Channels>(rest, sets);
  if (sets.empty()) sets.assign(compat::channel_sets_1_0.begin(), compat::channel_sets_1_0.end());
  return sets;
}

void DiskCache::note(Channels channels) {
  const std::lock_guard lock(noting_);
  if (std::ranges::count(noted_, channels) > 0) return;
  noted_.push_back(channels);
  std::vector<Channels> sets = read_channel_sets();
  if (std::ranges::count(sets, channels) == 0) sets.push_back(channels);
  std::string bytes;
  put<const Channels>(bytes, sets);
  write(channel_sets_key, bytes);
}

void DiskCache::save(std::uint64_t key, const Samples& samples) {
  note(samples.channels);
  std::string bytes;
  for_each_plane(samples.channels,
                 [&]<class T>(const PlaneOf<T>& plane) { put<const T>(bytes, samples.*plane.member); });
  write(key, bytes);
}

std::optional<Orbit> DiskCache::load_orbit(std::uint64_t key) const {
  const std::string bytes = read(key);
  std::string_view rest = bytes;
  std::array<std::uint64_t, 2> counts{};
  if (!take<std::uint64_t>(rest, counts) || counts[0] == 0 || counts[0] > rest.size() || counts[1] > rest.size())
    return std::nullopt;
  Orbit orbit;
  orbit.points.resize(counts[0]);
  std::vector<TinyPoint> tiny(counts[1]);
  if (!take<Complex>(rest, orbit.points) || !take<TinyPoint>(rest, tiny)) return std::nullopt;
  for (const TinyPoint& point : tiny) orbit.tiny.emplace(point.index, point.value);
  // The orbit's reason for ending comes last, so that entries with and without one can be read alike.
  orbit.end = rest.empty() ? Orbit::End::unknown : static_cast<Orbit::End>(rest.front());
  return orbit;
}

void DiskCache::save(std::uint64_t key, const Orbit& orbit) {
  if (orbit.rest) return;
  std::vector<TinyPoint> tiny;
  tiny.reserve(orbit.tiny.size());
  for (const auto& [index, value] : orbit.tiny) tiny.push_back({index, value});
  std::string bytes;
  put<const std::uint64_t>(bytes, std::array<std::uint64_t, 2>{orbit.points.size(), tiny.size()});
  put<const Complex>(bytes, orbit.points);
  put<const TinyPoint>(bytes, tiny);
  if (orbit.end != Orbit::End::unknown) bytes += static_cast<char>(orbit.end);
  write(key, bytes);
}

}  // namespace mandelreel
