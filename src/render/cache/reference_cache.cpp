#include "render/cache/reference_cache.h"

#include "base/stopwatch.h"
#include "compat/cache_entries.h"
#include "fractal/samples/digests.h"

namespace mandelreel {
namespace {

/// Older references go before a new one is built if they take more than this.
constexpr std::size_t most_idle_bytes = std::size_t{256} << 20;

/// The orbits of folded formulas are not stored. They are short, and their tables take as long again.
std::shared_ptr<const Reference> build(const ReferenceKey& reference_key, DiskCache* disk, Cancel cancel,
                                       const OrbitProgress& progress) {
  if (disk == nullptr || reference_key.formula.is_stepped())
    return std::make_shared<const Reference>(reference_key.formula, reference_key.bounds, reference_key.carried, cancel,
                                             progress);
  std::optional<Orbit> orbit = disk->load_orbit(reference_key.id);
  if (orbit) orbit = compat::with_known_end(std::move(*orbit), reference_key.bounds);
  if (!orbit) {
    orbit = critical_orbit(reference_key.formula, reference_key.bounds, cancel, progress);
    disk->save(reference_key.id, *orbit);
  }
  return std::make_shared<const Reference>(reference_key.formula, std::move(*orbit), reference_key.bounds,
                                           reference_key.carried, cancel, progress);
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
  auto reference = build(reference_key, disk_, cancel, progress);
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
