// Series approximation, over one square of the tile at a time. z is an analytic function of the position, so while it
// is smooth over a disc, eight *probes* (test points on the rim) with their derivatives give a polynomial of degree 15
// that stands for every sample inside. Only the probes are iterated, and the polynomial's own last terms show when to
// stop. Martin's method iterates the coefficients instead; this one is Hermite interpolation on a circle.
//
// `TileRun` (tile-inl.h) calls `run_probes` for each square. series-inl.h and jumps-inl.h make polynomials from the
// probes. z is a probe's offset from the reference orbit Z, d its derivative by the position, and m the reference's
// current step. z and d are stored "over 2^unit": divided by that (see common/group-inl.h).

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SERIES_PROBES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SERIES_PROBES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SERIES_PROBES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SERIES_PROBES_INL_H
#endif

#include <hwy/highway.h>

#include <optional>
#include <vector>

#include "fractal/kernel/analytic/map-inl.h"
#include "fractal/kernel/analytic/proofs-inl.h"
#include "fractal/kernel/common/cycles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr std::size_t series_terms = 2 * probe_count;

using Probes = Group<Complex, ReferenceOrbit, probe_count>;
using ProbeAccumulators = GroupAccumulators<probe_count>;

/// The weights that turn the probes' z and d into the polynomial's coefficients.
struct ProbeTables {
  ComplexArray<probe_count> rim;  ///< The probes' positions on the unit circle.
  /// The weight of probe j's z in each of terms 8 to 15.
  std::array<ComplexArray<probe_count>, probe_count> from_z;
  /// The weight of probe j's d in each of terms 8 to 15.
  std::array<ComplexArray<probe_count>, probe_count> from_d;
  std::array<ComplexArray<probe_count>, probe_count> fourier;

  // With S and T the Fourier transforms of p and u p′ on the rim, S_k = a_k + a_(k+8) and
  // T_k = k a_k + (k + 8) a_(k+8).
  ProbeTables() : rim(), from_z(), from_d(), fourier() {
    for (std::size_t j = 0; j < probe_count; ++j) {
      const double angle = 45.0 * static_cast<double>(j);
      rim.set(j, turn(angle));
      for (std::size_t k = 0; k < probe_count; ++k) {
        const Complex weight = turn(-angle * static_cast<double>(k)) * (1.0 / probe_count);
        fourier[j].set(k, weight);
        from_z[j].set(k, weight * (-static_cast<double>(k) / probe_count));
        from_d[j].set(k, weight * turn(angle) * (1.0 / probe_count));
      }
    }
  }
};

inline const ProbeTables& probe_tables() {
  static const ProbeTables tables;
  return tables;
}

/// A square of the tile, in samples.
struct Square {
  int x;
  int y;
  int side;
};

/// A disc of the tile, in samples.
struct Disc {
  Complex centre;
  double radius = 0;

  /// The disc around a square. The disc is set a little off centre, so that its centre is never a picture's centre of
  /// symmetry, which would hide the polynomial's error.
  static Disc around(const Square& square) {
    const auto [x, y, side] = square;
    const double half = (side - 1) / 2.0;
    return {{x + half + 0.11, y + half + 0.07}, half * std::numbers::sqrt2 + 0.14};
  }
};

/// The polynomial's terms 8 + k, for the `lanes` values of k from `first`.
HWY_INLINE ComplexVec upper_terms(const ProbeTables& tables, const Probes& probes, double radius, std::size_t first) {
  ComplexVec from_z = all(Complex{});
  ComplexVec from_d = all(Complex{});
  for (std::size_t j = 0; j < probe_count; ++j) {
    from_z = from_z + all(probes.z.one(j)) * tables.from_z[j].vector(first);
    from_d = from_d + all(probes.d.one(j)) * tables.from_d[j].vector(first);
  }
  return from_d * all(radius) + from_z;
}

/// The least |d| among the probes, over 2^unit.
HWY_INLINE double least_d(const Probes& probes) {
  Vec smallest = size(probes.d.vector(0));
  for (std::size_t i = lanes; i < probe_count; i += lanes) smallest = hn::Min(smallest, size(probes.d.vector(i)));
  return least(smallest);
}

/// A bound on the polynomial's error inside the disc, over 2^unit, from its last terms and rounding. About a centre of
/// 4-fold symmetry the last non-zero term is term 12. With 8-fold symmetry or more the rim shows only term 8, which
/// proves nothing, so the bound is infinite.
HWY_INLINE double series_error(const ProbeTables& tables, const Probes& probes, double radius) {
  std::array<double, probe_count> sizes{};
  constexpr std::size_t vectors = probe_count / lanes;
  ComplexVec turned[vectors];
  for (std::size_t k = 0; k < probe_count; k += lanes) {
    turned[k / lanes] = probes.d.vector(k) * tables.rim.vector(k);
    if (k + lanes > 4) store(size(upper_terms(tables, probes, radius, k)), &sizes[k]);
  }
  // Adding by halves rounds alike for any number of lanes.
  for (std::size_t half = vectors / 2; half > 0; half /= 2) {
    for (std::size_t v = 0; v < half; ++v) turned[v] = turned[v] + turned[v + half];
  }
  const ComplexVec eighth = turned[0];
  const Vec eighth_size = size(ComplexVec{hn::SumOfLanes(tag, eighth.re), hn::SumOfLanes(tag, eighth.im)});
  if (hn::GetLane(eighth_size) > least_d(probes) * probe_count / 4) return HUGE_VAL;
  return sizes[4] / 32 + sizes[6] + sizes[7] + probes.z_size * series_rounding;
}

/// Rebases the probes: their offsets become whole values Z + z, at the start of the critical orbit.
template <class Map>
HWY_INLINE void rebase(const AnalyticMap<Map>& tile, Probes& probes) {
  if (probes.reference == nullptr || (probes.m == 0 && probes.reference == &tile.reference->critical)) return;
  const WholeScale scale = probes.whole_scale();
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    probes.z.set(i, scale.whole(probes.z.vector(i)));
    probes.d.set(i, probes.d.vector(i) * all(scale.offset_factor));
  }
  probes.reference = &tile.reference->critical;
  probes.m = 0;
  probes.unit = scale.unit;
  probes.measure();
}

/// Whether the reference orbit has ended, or some probe is nearer to 0 than to the reference.
HWY_INLINE bool must_rebase(const Probes& probes) {
  if (probes.at_end()) return true;
  if (probes.clear_of_zero()) return false;
  const WholeScale scale = probes.whole_scale();
  bool cancels = false;
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    cancels |= any(size(scale.whole(probes.z.vector(i))) < size(probes.z.vector(i)) * all(scale.offset_factor));
  }
  return cancels;
}

/// Whether the probes can go on in plain doubles, without perturbation.
template <class Map>
HWY_INLINE bool ready_for_plain(const AnalyticMap<Map>& tile, const Probes& probes) {
  return probes.reference == nullptr || (probes.is_large() && least_d(probes) > tile.plain_entry_d());
}

/// Takes the probes through one run of unchecked steps in plain doubles.
template <class Map>
HWY_INLINE void plain_run(AnalyticMap<Map>& tile, Probes& probes, ProbeAccumulators& accumulators) {
  rebase(tile, probes);
  constexpr std::size_t vectors = probe_count / lanes;
  const ComplexVec drift = all(tile.plain_drift);
  ComplexVec z[vectors], d[vectors], c[vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = probes.z.vector(v * lanes);
    d[v] = probes.d.vector(v * lanes);
    c[v] = tile.plain_c(probes.c.vector(v * lanes));
  }
  RecentSteps recents[vectors];
  for (int i = 0; i < tile.map.unchecked_steps(); ++i) {
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      if (tile.stripes) recents[v].set(static_cast<std::size_t>(i), z[v], d[v]);
      tile.template step<true>(0, z[v], d[v], c[v], drift);
    }
  }
  for (std::size_t v = 0; v < vectors; ++v) {
    probes.z.set(v * lanes, z[v]);
    probes.d.set(v * lanes, d[v]);
    if (tile.stripes) accumulators.add(tile, v * lanes, recents[v], tile.map.unchecked_steps());
  }
  probes.steps += tile.map.unchecked_steps();
  probes.measure();
  tile.effort.steps += cost::plain_run_of_probes * probe_count;
}

/// How many probes have escaped. Only whole counts need to know that while the probes are still offsets from the
/// reference.
template <class Map>
HWY_INLINE std::size_t escaped_points(const AnalyticMap<Map>& tile, const Probes& probes) {
  const bool offsets = tile.wholes && probes.reference != nullptr;
  if (offsets ? !probes.may_have_escaped(tile) : probes.unit != 0 || probes.z_size < (tile.wholes ? 1 : 2)) return 0;
  const ComplexVec reference = all(offsets ? probes.reference->point(probes.m) : Complex{});
  const Vec bailout = all(tile.bailout_norm() + (offsets ? escape_slack : 0));
  std::size_t count = 0;
  for (std::size_t i = 0; i < probe_count; i += lanes)
    count += hn::CountTrue(tag, hn::Not(norm(probes.z.vector(i) * all(pow2(probes.unit)) + reference) <= bailout));
  return count;
}

/// Whether every probe has settled on an attracting cycle since `earlier`.
template <class Map>
HWY_INLINE bool settled(const AnalyticMap<Map>& tile, const Probes& probes, const Probes& earlier) {
  const double factor = pow2(earlier.unit - probes.unit);
  if (std::abs(probes.z.re[0] - earlier.z.re[0] * factor) > probes.z_size * far_from_return) return false;
  const CycleTest cycle_test = CycleTest::after(all(probes.steps), tile.julia);
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    const Mask holds = cycle_test.holds(probes.z.vector(i), probes.d.vector(i), earlier.z.vector(i) * all(factor),
                                        earlier.d.vector(i) * all(factor));
    if (!hn::AllTrue(tag, holds)) return false;
  }
  return true;
}

/// Why probes stopped. `rough`: the polynomial no longer serves the disc. `escaping`: every probe escapes next.
/// `settled`: the disc is inside the set, since by the maximum principle it stays bounded if its rim does. `at_limit`:
/// the probes reached the iteration limit.
enum class ProbesEnd { rough, escaping, settled, at_limit };

/// Offers some of a square's samples for an interior proof. Returns how the probes end if proofs leave too few samples
/// to need a series, and otherwise nothing.
template <class Map>
HWY_NOINLINE std::optional<ProbesEnd> end_by_proof(AnalyticMap<Map>& tile, const Probes& probes, const Square& square) {
  const auto [x, y, side] = square;
  if (tile.interior.due(tile.effort.steps)) {
    std::vector<std::uint16_t> indexes;
    for (const int down : {1, side / 2 + 1, side - 1}) {
      for (const int across : {1, side / 2 + 1, side - 1})
        indexes.push_back(static_cast<std::uint16_t>(tile_index(x + across, y + down)));
    }
    tile.interior.seek(indexes, probes.steps, tile.effort.steps);
  }
  if (!tile.interior.any()) return std::nullopt;
  if (!tile.julia) {
    const int left = tile.interior.left_in(x, y, side);
    if (left > 2 * int{probe_count}) return std::nullopt;
    return left == 0 ? ProbesEnd::settled : ProbesEnd::rough;
  }
  constexpr double share = 0.7;  // The rim may bulge between probes.
  const ComplexVec reference = all(probes.reference != nullptr ? probes.reference->point(probes.m) : Complex{});
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    const ComplexVec w = probes.z.vector(i) * all(pow2(probes.unit)) + reference;
    if (trapped(tile, w, probes.steps, share) != (1U << lanes) - 1) return std::nullopt;
  }
  return ProbesEnd::settled;
}

/// Snapshots of the probes along their orbit, for a tile with stripes or orbit traps. Those channels are not analytic
/// in the position, so samples must start some way before the polynomial fails: where the stripes can still be
/// interpolated, and where no step that a trap would remember has been taken.
class ProbeHistory {
 public:
  void restart(const Probes& probes, const ProbeAccumulators& accumulators) {
    places_.clear();
    log_peak_ = log_of_nothing;
    add(probes, accumulators);
  }

  void add(const Probes& probes, const ProbeAccumulators& accumulators) {
    log_peak_ = std::max(log_peak_, rough_log2(least_d(probes)) + static_cast<double>(probes.unit));
    if (places_.size() == most_places) {
      for (std::size_t i = 1; i < most_places / 2; ++i) places_[i] = places_[2 * i];
      places_.resize(most_places / 2);
    }
    places_.push_back({probes, accumulators, log_peak_});
  }

  /// Restores the latest snapshot from which samples may start. The first snapshot always qualifies.
  void rewind(bool traps, Probes& probes, ProbeAccumulators& accumulators) const {
    const double last = places_.back().probes.steps;
    const auto will_do = [&](const Snapshot& place) {
      // Nothing escapes before the last snapshot, so an error in the stripes decays at least until then.
      const double faded = rough_exp2((last - place.probes.steps) * std::log2(stripe_decay));
      return place.accumulators.stripe_error * faded < stripe_tolerance &&
             (!traps || place.log_peak + log_trap_memory < log_peak_);
    };
    const Snapshot& chosen = *std::find_if(places_.rbegin(), places_.rend() - 1, will_do);
    probes = chosen.probes;
    accumulators = chosen.accumulators;
  }

 private:
  static constexpr std::size_t most_places = 256;

  struct Snapshot {
    Probes probes;
    ProbeAccumulators accumulators;
    double log_peak;  ///< log2 of the peak, up to this snapshot, of the probes' least |d|.
  };

  std::vector<Snapshot> places_;
  double log_peak_ = 0;
};

/// Advances `probes`, which surround `square`, to the last step at which their polynomial holds, and returns why they
/// stopped. `history` is null in a tile without accumulators (stripe averages or orbit traps).
template <class Map>
HWY_NOINLINE ProbesEnd run_probes(AnalyticMap<Map>& tile, Probes& probes, ProbeAccumulators& accumulators,
                                  ProbeHistory* history, const Square& square) {
  const ProbeTables& tables = probe_tables();
  const double radius = accumulators.radius;
  double next_look = 0;
  std::optional<Probes> earlier;
  double perturb_until = 0;
  double plain_steps = 0;
  while (probes.steps <= tile.limit) {
    tile.cancel.check();
    if (probes.steps >= next_look) {
      next_look = probes.steps * checkpoint_growth + 1;
      const bool worth_a_look = tile.interior.any() || tile.interior.due(tile.effort.steps);
      if (const auto end = worth_a_look ? end_by_proof(tile, probes, square) : std::nullopt) return *end;
    }
    Probes next = probes;
    bool linear = false;
    if (next.steps >= perturb_until && ready_for_plain(tile, next)) {
      const double error = accumulators.stripe_error;
      const auto stripes = accumulators.stripes();
      plain_run(tile, next, accumulators);
      tile.count_plain_steps(plain_steps += tile.map.unchecked_steps());
      if (next.reference != nullptr && least_d(next) < tile.least_plain_d) {
        perturb_until = next.steps;
        accumulators.stripe_error = error;
        accumulators.stripes() = stripes;
        continue;
      }
    } else {
      linear = !next.at_end() && advance(tile, next, accumulators);
      if (must_rebase(next)) {
        rebase(tile, next);
        linear = false;
      }
    }
    if (const std::size_t escaped = escaped_points(tile, next); escaped > 0) {
      return escaped == probe_count ? ProbesEnd::escaping : ProbesEnd::rough;
    }
    if (!linear && !(series_error(tables, next, radius) < least_d(next) * probe_tolerance)) return ProbesEnd::rough;
    probes = next;
    if (history != nullptr) history->add(probes, accumulators);
    if (probes.m != 0) continue;
    if (earlier && settled(tile, probes, *earlier)) return ProbesEnd::settled;
    if (!earlier || probes.steps > earlier->steps * checkpoint_growth) earlier = probes;
  }
  return ProbesEnd::at_limit;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
