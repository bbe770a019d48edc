// In and around a small copy of the set every sample rebases at the same step of every period, and
// going through the pool would cost more than the period does. Such a party stays together, and
// seeks cycles against its outset, until its counts have grown as they do between the pool's looks.

/// Where a party stood when it left the pool.
struct Outset {
  Pairs<group_size> z;
  Pairs<group_size> d;
  std::int64_t unit;
  double n;  ///< The least of its counts.

  [[nodiscard]] double longest_stay() const { return n * (Pool::look_growth - 1); }

  /// The lanes from `i`, as bits, that have come back to it.
  [[nodiscard]] HWY_INLINE unsigned met_by(const Settling& settling, std::size_t i, Pair now_z, Pair now_d,
                                           Vec factor) const {
    return bits_of(settling.holds(now_z, now_d, z.vector(i) * factor, d.vector(i) * factor)) << i;
  }
};

/// Where one skip spans the whole track, a period is z ← A z^p + (A + B) c + Z, with Z the track's
/// last point. This repeats that in registers, for as long as the skip reaches every sample.
template <class Map>
HWY_INLINE void run_periods(Job<Map>& job, Party& party, const Outset& outset) {
  Group<group_size>& group = party.group;
  const Orbit& orbit = group.track->orbit();
  const int power = job.map.power();
  const double log_first = std::max(power * group.log_z(), group.log_c) + 1;
  const auto [whole, to] = group.track->longest_skip(1, log_first - job.log_tolerance, group.log_c - job.log_tolerance);
  if (to != orbit.last() || whole == nullptr || job.detailed) return;

  // Everything is held over 2^unit, in which z starts near 1.
  const auto unit = static_cast<std::int64_t>(group.log_z());
  const WideComplex a(whole->a, whole->a_exponent + (power - 1) * unit);
  const WideComplex by_c = WideComplex(whole->a, whole->a_exponent) + WideComplex(whole->b, whole->b_exponent);
  if (std::abs(a.exponent) > 64 || orbit.wide(to).exponent > unit + 64) return;
  if (static_cast<double>(by_c.exponent - unit) + group.log_c > 64) return;
  const Complex b = job.julia ? Complex{} : by_c.narrow(unit - job.step.exponent);
  const Pair gain = all(a.narrow());
  const Pair drift = all(b * job.step.mantissa);
  const Vec reach =
      all(std::exp2(std::min((whole->z_reach + job.log_tolerance - 1) / power - static_cast<double>(unit), 32.0)));
  const Vec factor = all(pow2(outset.unit - unit));
  const Settling settling = Settling::after(all(outset.n + outset.longest_stay()), job.julia);

  constexpr std::size_t vectors = group_size / lanes;
  Pair z[vectors], d[vectors], c[vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = group.z.vector(v * lanes) * all(pow2(group.unit - unit));
    d[v] = group.d.vector(v * lanes) * all(pow2(group.unit - unit));
    c[v] = mul_add(all(b), group.c.vector(v * lanes), all(orbit.wide(to).narrow(unit)));
  }
  const double stay =
      std::min({outset.longest_stay(), job.limit - outset.n, group.steps + 0x1p20 * static_cast<double>(to)});
  for (unsigned strayed = 0; party.live != 0 && (party.live & strayed) == 0 && group.steps < stay;) {
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      d[v] = mul_add(gain * job.map.slope(z[v]), d[v], drift);
      z[v] = mul_add(gain, job.map.next(z[v], all(Complex{})), c[v]);
      party.live &= ~outset.met_by(settling, v * lanes, z[v], d[v], factor);
      strayed |= bits_of(hn::Not(hn::And(size(z[v]) < reach, size(z[v]) > all(0x1p-64)))) << v * lanes;
    }
    group.steps += static_cast<double>(to);
    job.effort.steps += 2 * group_size;
  }

  group.unit = unit_for(static_cast<double>(unit));
  for (std::size_t v = 0; v < vectors; ++v) {
    group.z.set(v * lanes, z[v] * all(pow2(unit - group.unit)));
    group.d.set(v * lanes, d[v] * all(pow2(unit - group.unit)));
  }
  party.clear_empty_lanes();
}

/// Rebases every sample of a party where it is. False if they should go to the pool.
template <class Map>
HWY_INLINE bool rebase_together(Job<Map>& job, Party& party, const WholeScale& scale, const Outset& outset) {
  Group<group_size>& group = party.group;
  if (group.steps >= outset.longest_stay()) return false;
  unsigned sizeable = 0;
  for (std::size_t i = 0; i < group_size; i += lanes)
    sizeable |= bits_of(size(scale.whole(group.z.vector(i))) > all(std::exp2(log_rescale_below))) << i;
  if ((party.live & ~sizeable) != 0) return false;

  const Settling settling = Settling::after(all(outset.n + group.steps), job.julia);
  for (std::size_t i = 0; i < group_size; i += lanes) {
    const Pair z = scale.whole(group.z.vector(i));
    const Pair d = group.d.vector(i) * all(scale.offset_factor);
    party.live &= ~outset.met_by(settling, i, z, d, all(pow2(outset.unit - scale.unit)));
    group.z.set(i, z);
    group.d.set(i, d);
  }
  group.m = 0;
  group.unit = scale.unit;
  party.clear_empty_lanes();
  if (party.live != 0) run_periods(job, party, outset);
  return true;
}
