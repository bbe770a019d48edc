#include "render/cache/reference_cache.h"

#include "base/stopwatch.h"
#include "compat/cache_entries.h"
#include "fractal/samples/digests.h"

namespace mandelreel {
namespace {

/// If the cached references take more bytes than this, they are dropped before a new one is built.
constexpr std::size_t most_idle_bytes = std::size_t{256} << 20;

/// Loads and saves a reference's orbits in the disk cache. The first orbit is stored under the reference's own id.
OrbitStore store_for(const ReferenceKey& reference_key, DiskCache* disk) {
  if (disk == nullptr) return {};
  const auto key_of = [&](std::size_t number) {
    return number == 0 ? reference_key.id : Digest().add(reference_key.id, std::uint64_t{number}).value();
  };
  return {[=, &reference_key](std::size_t number) -> std::optional<Orbit> {
            std::optional<Orbit> orbit = disk->load_orbit(key_of(number));
            return orbit ? compat::with_known_end(std::move(*orbit), reference_key.bounds) : std::nullopt;
          },
          [=](std::size_t number, const Orbit& orbit) { disk->save(key_of(number), orbit); }};
}

}  // namespace

ReferenceKey::ReferenceKey(Formula iterated, ReferenceBounds served, Channels channels)
    : formula(std::move(iterated)), bounds(std::move(served)), carried(channels & carried_channels) {
  Digest digest;
  add_to(digest, formula);
  add_to(digest, bounds.centre);
  digest.add(bounds.radius.mantissa, bounds.radius.exponent, bounds.limit, bounds.stop_if_parabolic);
  add_to(digest, carried, {Channel::stripe_average});
  id = digest.value();
}

std::shared_ptr<const Reference> ReferenceCache::get(const ReferenceKey& reference_key, Cancel cancel,
                                                     const OrbitProgress& progress) {
  const bool crowded = bytes() > most_idle_bytes;
  std::unique_lock lock(mutex_);
  if (const auto* found = recent_.find(reference_key.id)) return *found;
  if (crowded) recent_.clear();
  lock.unlock();

  const Stopwatch watch;
  auto reference = std::make_shared<const Reference>(reference_key.formula, reference_key.bounds, reference_key.carried,
                                                     cancel, progress, store_for(reference_key, disk_));
  lock.lock();
  seconds_ += watch.seconds();
  return recent_.insert(reference_key.id, std::move(reference));
}

double ReferenceCache::seconds() const {
  const std::lock_guard lock(mutex_);
  return seconds_;
}

std::size_t ReferenceCache::bytes() const {
  const std::lock_guard lock(mutex_);
  std::size_t total = 0;
  for (const auto& [id, reference] : recent_) total += reference->bytes();
  return total;
}

}  // namespace mandelreel
