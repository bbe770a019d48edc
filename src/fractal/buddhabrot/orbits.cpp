#include "fractal/buddhabrot/orbits.h"

#include <atomic>
#include <memory>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fractal/buddhabrot/orbits.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "fractal/kernel/common/queue-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

static_assert(OrbitBatch::capacity <= tile_area);

/// A vector of orbits at step n, which stops counting at the first |z| above 2. An empty lane has a negative weight.
struct Trajectory {
  ComplexVec z;
  ComplexVec c;
  Vec n;
  Vec weight;

  template <class Self, class Visit>
  static HWY_INLINE void columns(Self& s, const Visit& visit) {
    visit(s.z.re, s.z.im, s.c.re, s.c.im, s.n, s.weight);
  }
};

struct Trajectories {
  QueueOf<Trajectory> running;
  QueueOf<Trajectory> escaped;
  /// Visits that wait to be added, as places in the histogram and weights.
  std::array<double, 1024 + 8 * most_lanes> places, weights;
  std::size_t visits = 0;
};

/// How many vectors are iterated together, to hide the latency of a step.
constexpr std::size_t in_flight = 4;

HWY_INLINE ComplexVec squared_plus(ComplexVec z, ComplexVec c) {
  return {mul_add(z.re, z.re, neg_mul_add(z.im, z.im, c.re)), mul_add(z.re + z.re, z.im, c.im)};
}

HWY_INLINE Mask in_main_bulbs(ComplexVec c) {
  const Vec from_cusp = c.re - all(0.25);
  const Vec q = norm(ComplexVec{from_cusp, c.im});
  return hn::Or(q * (q + from_cusp) < all(0.25) * c.im * c.im, norm(ComplexVec{c.re + all(1.0), c.im}) < all(0.0625));
}

/// Takes every running orbit through up to `length` steps. One that comes back to where it began has settled.
HWY_INLINE void run_pass(Trajectories& trajectories, std::uint64_t length, double limit) {
  // An orbit that creeps towards its escape moves by at least 1 / limit² a step.
  const Vec settled_norm = all(std::pow(std::min(1e-9, 0.01 / (limit * limit)), 2));
  constexpr std::uint64_t run = 4;
  for (std::size_t first = 0, total = trajectories.running.take(); first < total; first += in_flight * lanes) {
    Trajectory s[in_flight];
    ComplexVec start[in_flight];
    Mask live[in_flight];
    Mask settled[in_flight];
#pragma GCC unroll 4
    for (std::size_t v = 0; v < in_flight; ++v) {
      s[v] = trajectories.running.vector(first + v * lanes);
      start[v] = s[v].z;
      live[v] = s[v].weight >= all(0.0);
      settled[v] = hn::FirstN(tag, 0);
    }
    Mask any_live = hn::FirstN(tag, 1);
    for (std::uint64_t done = 0; done < length && any(any_live); done += run) {
      for (std::uint64_t i = 0; i < run; ++i) {
#pragma GCC unroll 4
        for (std::size_t v = 0; v < in_flight; ++v) {
          s[v].z = squared_plus(s[v].z, s[v].c);
          s[v].n += hn::IfThenElseZero(live[v], all(1.0));
          live[v] = hn::And(live[v], norm(s[v].z) <= all(4.0));
        }
      }
      any_live = hn::FirstN(tag, 0);
#pragma GCC unroll 4
      for (std::size_t v = 0; v < in_flight; ++v) {
        settled[v] = hn::Or(settled[v], hn::And(live[v], norm(s[v].z - start[v]) < settled_norm));
        live[v] = hn::AndNot(settled[v], live[v]);
        any_live = hn::Or(any_live, live[v]);
      }
    }
#pragma GCC unroll 4
    for (std::size_t v = 0; v < in_flight; ++v) {
      const Mask escaped =
          hn::AndNot(hn::Or(live[v], settled[v]), hn::And(s[v].weight >= all(0.0), s[v].n <= all(limit)));
      if (any(escaped)) trajectories.escaped.push(s[v], escaped);
      if (any(live[v])) trajectories.running.push(s[v], hn::And(live[v], s[v].n < all(limit)));
    }
  }
}

HWY_INLINE void add_waiting(Trajectories& trajectories, Histogram& histogram) {
  for (std::size_t i = 0; i < trajectories.visits; ++i) {
    std::atomic_ref(histogram.sums[static_cast<std::size_t>(static_cast<std::int64_t>(trajectories.places[i]))])
        .fetch_add(static_cast<std::uint64_t>(static_cast<std::int64_t>(trajectories.weights[i])),
                   std::memory_order_relaxed);
  }
  trajectories.visits = 0;
}

/// Runs the escaped orbits again to record their visits. They were queued as they escaped, so the orbits of one vector
/// have similar lengths.
HWY_INLINE void replay(const DensityRequest& request, Trajectories& trajectories, Histogram& histogram) {
  const Matrix to_pixels = request.to_pixels();
  const Complex middle{request.width / 2.0, request.height / 2.0};
  const auto visit = [&](ComplexVec z, Mask live, Vec plane, Vec weight) HWY_ATTR {
    const ComplexVec away = z - all(request.centre);
    const Vec across = mul_add(away.re, all(to_pixels.x.re), away.im * all(to_pixels.y.re));
    const Vec down = mul_add(away.re, all(to_pixels.x.im), away.im * all(to_pixels.y.im));
    const Mask seen =
        hn::And(live, hn::And(hn::Abs(across) < all(middle.re - 1e-9), hn::Abs(down) < all(middle.im - 1e-9)));
    if (!any(seen)) return;
    const Packer packer(seen);
    packer.write(
        mul_add(hn::Floor(down + all(middle.im)), all(request.width), hn::Floor(across + all(middle.re))) + plane,
        &trajectories.places[trajectories.visits]);
    packer.write(weight, &trajectories.weights[trajectories.visits]);
    trajectories.visits += packer.count();
    if (trajectories.visits >= 1024) add_waiting(trajectories, histogram);
  };
  constexpr std::size_t together = 2;
  for (std::size_t first = 0, total = trajectories.escaped.take(); first < total; first += together * lanes) {
    Trajectory s[together];
    Vec planes[together];
    double longest = 0;
    for (std::size_t v = 0; v < together; ++v) {
      s[v] = trajectories.escaped.vector(first + v * lanes);
      s[v].z = s[v].c;
      s[v].n = hn::IfThenElseZero(s[v].weight >= all(0.0), s[v].n);
      longest = std::max(longest, greatest(s[v].n));
      planes[v] = all(0.0);
      for (const std::uint64_t limit : histogram.limits)
        planes[v] +=
            hn::IfThenElseZero(s[v].n > all(static_cast<double>(limit)), all(1.0 * request.width * request.height));
    }
    for (auto k = std::int64_t{1}; k < static_cast<std::int64_t>(longest); ++k) {
#pragma GCC unroll 2
      for (std::size_t v = 0; v < together; ++v) {
        const Mask live = all(static_cast<double>(k)) < s[v].n;
        visit(s[v].z, live, planes[v], s[v].weight);
        visit(conj(s[v].z), live, planes[v], s[v].weight);
        s[v].z = squared_plus(s[v].z, s[v].c);
      }
    }
  }
  add_waiting(trajectories, histogram);
}

void add_orbit_lanes(const DensityRequest& request, const OrbitBatch& seeds, Histogram& histogram, Cancel cancel) {
  thread_local const auto trajectories = std::make_unique<Trajectories>();
  trajectories->running.take();
  trajectories->escaped.take();
  for (std::size_t i = 0; i < seeds.count; i += lanes) {
    const ComplexVec c{load(&seeds.re[i]), load(&seeds.im[i])};
    const Mask wanted = hn::And(hn::FirstN(tag, std::min(lanes, seeds.count - i)), norm(c) <= all(4.0));
    trajectories->running.push({c, c, all(1.0), load(&seeds.weight[i])}, hn::AndNot(in_main_bulbs(c), wanted));
  }
  // Each pass is a round of Brent's search for a cycle.
  for (std::uint64_t length = 8; trajectories->running.count() > 0; length += length / 8 * 4) {
    cancel.check();
    run_pass(*trajectories, std::min(length, request.limit()), static_cast<double>(request.limit()));
  }
  replay(request, *trajectories, histogram);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(add_orbit_lanes);

void add_orbits(const DensityRequest& request, const OrbitBatch& seeds, Histogram& histogram, Cancel cancel) {
  HWY_DYNAMIC_DISPATCH(add_orbit_lanes)(request, seeds, histogram, cancel);
}

}  // namespace mandelreel
#endif
