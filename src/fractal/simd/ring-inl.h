// Series approximation, a patch of the tile at a time. z is an analytic function of the pixel, so
// while it is smooth over a disc, eight points on the rim with their derivatives give a polynomial
// of degree 15 that stands for every sample inside. Only those eight are iterated, and the
// polynomial's own last terms show when to stop.

constexpr std::size_t ring_size = 8;
constexpr std::size_t ring_terms = 2 * ring_size;

/// A ring goes on while the polynomial is right to this share of a sample's spacing on the rim.
constexpr double ring_tolerance = 0x1p-15;

using Ring = Group<ring_size>;

struct RingTables {
  Pairs<ring_size> rim;
  std::array<Pairs<ring_size>, ring_size> from_z;  ///< What point j's z adds to each of the upper terms,
  std::array<Pairs<ring_size>, ring_size> from_d;  ///< and its derivative.
  std::array<Pairs<ring_size>, ring_size> fourier;

  // With S and T the Fourier transforms of p and u p′ on the rim, S_k = a_k + a_(k+8) and
  // T_k = k a_k + (k + 8) a_(k+8).
  RingTables() : rim(), from_z(), from_d(), fourier() {
    for (std::size_t j = 0; j < ring_size; ++j) {
      const double angle = 45.0 * static_cast<double>(j);
      rim.set(j, turn(angle));
      for (std::size_t k = 0; k < ring_size; ++k) {
        const Complex weight = turn(-angle * static_cast<double>(k)) * (1.0 / ring_size);
        fourier[j].set(k, weight);
        from_z[j].set(k, weight * (-static_cast<double>(k) / ring_size));
        from_d[j].set(k, weight * turn(angle) * (1.0 / ring_size));
      }
    }
  }
};

inline const RingTables& ring_tables() {
  static const RingTables tables;
  return tables;
}

/// A disc of the tile, in samples.
struct Disc {
  Complex centre;
  double radius = 0;

  /// The disc around a square. It is set a little off centre, where a picture's own centre of
  /// symmetry, which would hide the polynomial's error, is not to be found.
  static Disc around(int x, int y, int side) {
    const double half = (side - 1) / 2.0;
    return {{x + half + 0.11, y + half + 0.07}, half * std::numbers::sqrt2 + 0.14};
  }
};

/// The polynomial's terms 8 + k, for the `lanes` values of k from `first`.
HWY_INLINE Pair upper_terms(const RingTables& tables, const Ring& ring, double radius, std::size_t first) {
  Pair from_z = all(Complex{});
  Pair from_d = all(Complex{});
  for (std::size_t j = 0; j < ring_size; ++j) {
    from_z = from_z + all(ring.z.one(j)) * tables.from_z[j].vector(first);
    from_d = from_d + all(ring.d.one(j)) * tables.from_d[j].vector(first);
  }
  return from_d * all(radius) + from_z;
}

HWY_INLINE double least_d(const Ring& ring) {
  Vec smallest = size(ring.d.vector(0));
  for (std::size_t i = lanes; i < ring_size; i += lanes) smallest = hn::Min(smallest, size(ring.d.vector(i)));
  return least(smallest);
}

/// A bound on the polynomial's error inside the disc, over 2^unit: its last terms, and rounding.
/// About a centre of 4-fold symmetry the last term there is is 12, and with 8-fold or more the
/// rim shows only term 8, which then proves nothing.
HWY_INLINE double ring_error(const RingTables& tables, const Ring& ring, double radius) {
  std::array<double, ring_size> sizes{};
  Pair eighth = all(Complex{});
  for (std::size_t k = 0; k < ring_size; k += lanes) {
    eighth = mul_add(ring.d.vector(k), tables.rim.vector(k), eighth);
    if (k + lanes > 4) store(size(upper_terms(tables, ring, radius, k)), &sizes[k]);
  }
  const Vec eighth_size = size(Pair{hn::SumOfLanes(tag, eighth.re), hn::SumOfLanes(tag, eighth.im)});
  if (hn::GetLane(eighth_size) > least_d(ring) * ring_size / 4) return HUGE_VAL;
  return sizes[4] / 32 + sizes[6] + sizes[7] + ring.z_size * 0x1p-48;
}

/// Makes the ring's offsets whole values, at the start of the critical track.
template <class Map>
HWY_INLINE void rebase(const Job<Map>& job, Ring& ring) {
  if (ring.track == nullptr || (ring.m == 0 && ring.track == &job.reference->critical)) return;
  const WholeScale scale = whole_scale(ring);
  for (std::size_t i = 0; i < ring_size; i += lanes) {
    ring.z.set(i, scale.whole(ring.z.vector(i)));
    ring.d.set(i, ring.d.vector(i) * all(scale.offset_factor));
  }
  ring.track = &job.reference->critical;
  ring.m = 0;
  ring.unit = scale.unit;
  ring.measure();
}

HWY_INLINE bool must_rebase(const Ring& ring) {
  if (ring.at_end()) return true;
  if (clear_of_zero(ring)) return false;
  const WholeScale scale = whole_scale(ring);
  bool cancels = false;
  for (std::size_t i = 0; i < ring_size; i += lanes) {
    cancels |= any(size(scale.whole(ring.z.vector(i))) < size(ring.z.vector(i)) * all(scale.offset_factor));
  }
  return cancels;
}

HWY_INLINE bool ready_for_plain(const Ring& ring) {
  return ring.track == nullptr || (ring.unit == 0 && ring.z_size > plain_offset && least_d(ring) > plain_entry_d);
}

template <class Map>
HWY_INLINE void plain_run(Job<Map>& job, Ring& ring) {
  rebase(job, ring);
  constexpr std::size_t vectors = ring_size / lanes;
  const Pair drift = all(job.drift());
  Pair z[vectors], d[vectors], c[vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = ring.z.vector(v * lanes);
    d[v] = ring.d.vector(v * lanes);
    c[v] = job.plain_c(ring.c.vector(v * lanes));
  }
  for (int i = 0; i < job.map.unchecked_steps(); ++i) {
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      d[v] = mul_add(job.map.slope(z[v]), d[v], drift);
      z[v] = job.map.next(z[v], c[v]);
    }
  }
  for (std::size_t v = 0; v < vectors; ++v) {
    ring.z.set(v * lanes, z[v]);
    ring.d.set(v * lanes, d[v]);
  }
  ring.steps += job.map.unchecked_steps();
  ring.measure();
  job.effort.steps += 24 * ring_size;
}

/// How many of the ring's points have escaped, if they are whole values.
template <class Map>
HWY_INLINE std::size_t escaped_points(const Job<Map>& job, const Ring& ring) {
  if (ring.unit != 0 || ring.z_size < 2) return 0;
  std::size_t count = 0;
  for (std::size_t i = 0; i < ring_size; i += lanes)
    count += hn::CountTrue(tag, hn::Not(norm(ring.z.vector(i)) <= all(job.bailout_norm())));
  return count;
}

template <class Map>
HWY_INLINE bool settled(const Job<Map>& job, const Ring& ring, const Ring& earlier) {
  const double factor = pow2(earlier.unit - ring.unit);
  if (std::abs(ring.z.re[0] - earlier.z.re[0] * factor) > ring.z_size * 0x1p-9) return false;
  const Settling settling = Settling::after(all(ring.steps), job.julia);
  for (std::size_t i = 0; i < ring_size; i += lanes) {
    const Mask holds = settling.holds(ring.z.vector(i), ring.d.vector(i), earlier.z.vector(i) * all(factor),
                                      earlier.d.vector(i) * all(factor));
    if (!hn::AllTrue(tag, holds)) return false;
  }
  return true;
}

/// Why a ring stopped. If the rim stays bounded so does the disc, by the maximum principle.
enum class RingEnd { rough, escaping, settled, at_limit };

/// Advances `ring` to the last step at which its polynomial holds.
template <class Map>
HWY_NOINLINE RingEnd run_ring(Job<Map>& job, Ring& ring, double radius) {
  const RingTables& tables = ring_tables();
  std::optional<Ring> earlier;
  double perturb_until = 0;
  while (ring.steps <= job.limit) {
    job.cancel.check();
    Ring next = ring;
    bool linear = false;
    if (next.steps >= perturb_until && ready_for_plain(next)) {
      plain_run(job, next);
      if (next.track != nullptr && least_d(next) < plain_exit_d) {
        perturb_until = next.steps;
        continue;
      }
    } else {
      linear = !next.at_end() && advance(job, next);
      if (must_rebase(next)) {
        rebase(job, next);
        linear = false;
      }
    }
    if (const std::size_t escaped = escaped_points(job, next); escaped > 0) {
      return escaped == ring_size ? RingEnd::escaping : RingEnd::rough;
    }
    if (!linear && !(ring_error(tables, next, radius) < least_d(next) * ring_tolerance)) return RingEnd::rough;
    ring = next;
    if (ring.m != 0) continue;
    if (earlier && settled(job, ring, *earlier)) return RingEnd::settled;
    if (!earlier || ring.steps > earlier->steps * 1.25) earlier = ring;
  }
  return RingEnd::at_limit;
}
