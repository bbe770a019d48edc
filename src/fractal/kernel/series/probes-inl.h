// Series approximation, over one square of the tile at a time. z is an analytic function of the position, so while it
// is smooth over a disc, eight *probes* (test points on the rim) with their derivatives give a polynomial of degree 15
// that stands for every sample inside. Only the probes are iterated, and the polynomial's own last terms show when to
// stop. Martin's method iterates the coefficients instead; this one is Hermite interpolation on a circle.
//
// `TileRun` (squares-inl.h) calls `run_probes` for each square, and the map's `probe_mover` moves them. series-inl.h
// and analytic/jumps-inl.h make polynomials from the probes. z is a probe's offset from the reference orbit Z, d its
// derivative by the position, and m the reference's current step. z and d are stored "over 2^unit": divided by that
// (see common/group-inl.h).

#if defined(MANDELREEL_FRACTAL_KERNEL_SERIES_PROBES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_SERIES_PROBES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_SERIES_PROBES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_SERIES_PROBES_INL_H
#endif

#include <hwy/highway.h>

#include <optional>
#include <vector>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr std::size_t series_terms = 2 * probe_count;

/// The probes' values of one variable.
using ProbeValues = Offsets<Complex, probe_count>;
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
HWY_INLINE ComplexVec upper_terms(const ProbeTables& tables, const ProbeValues& probes, double radius,
                                  std::size_t first) {
  ComplexVec from_z = all(Complex{});
  ComplexVec from_d = all(Complex{});
  for (std::size_t j = 0; j < probe_count; ++j) {
    from_z = from_z + all(probes.z.one(j)) * tables.from_z[j].vector(first);
    from_d = from_d + all(probes.d.one(j)) * tables.from_d[j].vector(first);
  }
  return from_d * all(radius) + from_z;
}

/// The least |d| among the probes, over 2^unit.
HWY_INLINE double least_d(const ProbeValues& probes) {
  Vec smallest = size(probes.d.vector(0));
  for (std::size_t i = lanes; i < probe_count; i += lanes) smallest = hn::Min(smallest, size(probes.d.vector(i)));
  return least(smallest);
}

HWY_INLINE double greatest_z(const ProbeValues& probes) {
  Vec largest = size(probes.z.vector(0));
  for (std::size_t i = lanes; i < probe_count; i += lanes) largest = hn::Max(largest, size(probes.z.vector(i)));
  return greatest(largest);
}

/// A bound on the polynomial's error inside the disc, over 2^unit, from its last terms and rounding. About a centre of
/// 4-fold symmetry the last non-zero term is term 12. With 8-fold symmetry or more the rim shows only term 8, which
/// proves nothing, so the bound is infinite. `z_size` is the probes' `greatest_z`.
HWY_INLINE double series_error(const ProbeTables& tables, const ProbeValues& probes, double z_size, double radius) {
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
  return sizes[4] / 32 + sizes[6] + sizes[7] + z_size * series_rounding;
}

/// Why probes stopped. `rough`: the polynomial no longer serves the disc. `escaping`: every probe escapes next.
/// `settled`: the disc is inside the set, since by the maximum principle it stays bounded if its rim does. `at_limit`:
/// the probes reached the iteration limit.
enum class ProbesEnd { rough, escaping, settled, at_limit };

/// The outcome of one move of the probes.
struct ProbeMove {
  std::optional<ProbesEnd> end{};
  bool is_linear = false;  ///< Whether the move leaves the polynomial as accurate as it was.
};

/// Whether the polynomial of each of the formula's variables is accurate enough inside the disc.
template <class Probes>
HWY_INLINE bool are_smooth(const Probes& probes, double radius) {
  const ProbeTables& tables = probe_tables();
  const auto holds = [&](const ProbeValues& values) HWY_ATTR {
    return series_error(tables, values, greatest_z(values), radius) <= least_d(values) * probe_tolerance;
  };
  return series_error(tables, probes, probes.z_size, radius) < least_d(probes) * probe_tolerance &&
         std::ranges::all_of(probes.memory, holds);
}

/// Snapshots of the probes along their orbit, for a tile with stripes or orbit traps. Those channels are not analytic
/// in the position, so samples must start some way before the polynomial fails: where the stripes can still be
/// interpolated, and where no step that a trap would remember has been taken.
template <class Probes>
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
template <class Tile, class Probes>
HWY_NOINLINE ProbesEnd run_probes(Tile& tile, Probes& probes, ProbeAccumulators& accumulators,
                                  ProbeHistory<Probes>* history, const Square& square) {
  auto mover = probe_mover(tile, square);
  std::optional<Probes> earlier;
  while (probes.steps <= tile.limit) {
    tile.cancel.check();
    Probes next = probes;
    const ProbeMove move = mover.move(next, accumulators);
    if (move.end || !(move.is_linear || are_smooth(next, accumulators.radius)))
      return mover.conclusion(probes, move.end.value_or(ProbesEnd::rough));
    probes = next;
    if (history != nullptr) history->add(probes, accumulators);
    if (probes.m != 0) continue;
    if (earlier && mover.have_settled(probes, *earlier)) return mover.conclusion(probes, ProbesEnd::settled);
    if (!earlier || probes.steps > earlier->steps * checkpoint_growth) earlier = probes;
  }
  return ProbesEnd::at_limit;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
