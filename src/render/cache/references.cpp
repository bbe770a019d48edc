#include "render/cache/references.h"

#include "base/stopwatch.h"
#include "render/cache/keys.h"

namespace mandelreel {
namespace {

constexpr std::size_t most_kept = 8;
/// Older references go before a new one is built if they take more than this.
constexpr std::size_t most_idle_bytes = std::size_t{256} << 20;

/// Release 1.0 stored no reason for an orbit's end, and gave up every slow one at this length.
constexpr std::size_t length_given_up_in_1_0 = std::size_t{1} << 20;

std::optional<Orbit> stored_orbit(const DiskCache& disk, const Anchor& anchor) {
  std::optional<Orbit> orbit = disk.load_orbit(anchor.id);
  if (!orbit || orbit->end != Orbit::End::unknown) return orbit;
  if (anchor.reach.stop_if_parabolic && orbit->last() == length_given_up_in_1_0) return std::nullopt;
  orbit->end = orbit->last() == anchor.reach.limit ? Orbit::End::limit : Orbit::End::complete;
  return orbit;
}

/// The orbits of folded formulas are not stored. They are short, and their tables take as long again.
std::shared_ptr<const Reference> build(const Anchor& anchor, DiskCache* disk, Cancel cancel,
                                       const OrbitProgress& progress) {
  if (disk == nullptr || anchor.formula.is_stepped())
    return std::make_shared<const Reference>(anchor.formula, anchor.reach, anchor.carried, cancel, progress);
  std::optional<Orbit> orbit = stored_orbit(*disk, anchor);
  if (!orbit) {
    orbit = critical_orbit(anchor.formula, anchor.reach, cancel, progress);
    disk->save(anchor.id, *orbit);
  }
  return std::make_shared<const Reference>(anchor.formula, std::move(*orbit), anchor.reach, anchor.carried, cancel,
                                           progress);
}

}  // namespace

Anchor::Anchor(Formula iterated, ReferenceBounds served, Channels channels)
    : formula(std::move(iterated)), reach(std::move(served)), carried(channels & carried_channels) {
  Digest digest;
  add_to(digest, formula);
  add_to(digest, reach.centre);
  digest.add(reach.radius.mantissa, reach.radius.exponent, reach.limit, reach.stop_if_parabolic);
  add_to(digest, carried, {Channel::stripe_average});
  id = digest.value();
}

std::shared_ptr<const Reference> References::get(const Anchor& anchor, Cancel cancel, const OrbitProgress& progress) {
  const bool crowded = bytes() > most_idle_bytes;
  std::unique_lock lock(mutex_);
  const auto found = std::ranges::find_if(recent_, [&](const auto& entry) { return entry.first == anchor.id; });
  if (found != recent_.end()) {
    recent_.splice(recent_.begin(), recent_, found);
    return found->second;
  }
  recent_.resize(crowded ? 0 : std::min(recent_.size(), most_kept - 1));
  lock.unlock();

  const Stopwatch watch;
  auto reference = build(anchor, disk_, cancel, progress);
  lock.lock();
  seconds_ += watch.seconds();
  recent_.emplace_front(anchor.id, reference);
  return reference;
}

double References::seconds() const {
  const std::lock_guard lock(mutex_);
  return seconds_;
}

std::size_t References::bytes() const {
  const std::lock_guard lock(mutex_);
  std::size_t total = 0;
  for (const auto& [id, reference] : recent_) total += reference->bytes();
  return total;
}

}  // namespace mandelreel
