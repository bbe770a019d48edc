// Perturbation. A group's samples share a place on the track, so the reference is broadcast and
// never gathered, and share an exponent, so offsets of any depth are worked on as plain doubles.

template <std::size_t Count>
struct Group {
  Pairs<Count> z;  ///< Offsets from the track, over 2^unit.
  Pairs<Count> d;  ///< Derivatives, over 2^unit.
  Pairs<Count> c;  ///< Offsets of the pixels, over 2^step.exponent.
  alignas(64) std::array<double, Count> stripe;
  const Track* track = nullptr;  ///< Null when z is the whole value.
  std::size_t m = 0;
  double steps = 0;
  std::int64_t unit = 0;
  double z_size = 0;  ///< Bounds every |z|, over 2^unit.
  double log_c = 0;   ///< Bounds log2 of every |c|; hugely negative in a Julia set.

  [[nodiscard]] double log_z() const { return rough_log2(z_size) + static_cast<double>(unit); }
  [[nodiscard]] bool at_end() const { return m == track->orbit().last(); }

  HWY_INLINE void measure() {
    Vec largest = size(z.vector(0));
    for (std::size_t i = lanes; i < Count; i += lanes) largest = hn::Max(largest, size(z.vector(i)));
    z_size = greatest(largest);
  }

  /// Call once z, d and c are set.
  template <class Map>
  HWY_INLINE void prepare(const Job<Map>& job) {
    measure();
    Vec largest = all(1.0);
    for (std::size_t i = 0; i < Count; i += lanes) largest = hn::Max(largest, size(c.vector(i)));
    log_c = job.julia ? -1e18 : rough_log2(greatest(largest)) + static_cast<double>(job.step.exponent);
  }

  /// Starts at z₀, given c. Without a track the Mandelbrot set starts at z₁ = c, so that a pixel far
  /// outside is seen to have escaped before unchecked steps overflow.
  template <class Map>
  void start(const Job<Map>& job) {
    track = job.reference != nullptr ? &job.reference->start() : nullptr;
    m = 0;
    const bool from_pixel = job.julia || track == nullptr;
    steps = from_pixel && !job.julia ? 1 : 0;
    unit = unit_for(static_cast<double>(job.step.exponent));
    stripe.fill(0);
    for (std::size_t i = 0; i < Count; i += lanes) {
      const Pair offset = c.vector(i);
      const Pair pixel = track != nullptr ? offset * all(pow2(job.step.exponent - unit)) : job.plain_pixel(offset);
      z.set(i, from_pixel ? pixel : all(Complex{}));
      d.set(i, all(from_pixel ? job.step.narrow(unit) : Complex{}));
    }
    prepare(job);
  }
};

/// The factors that express a group's whole values, w = Z + z, in a common unit.
struct WholeScale {
  Complex reference;
  double offset_factor;
  std::int64_t unit;

  [[nodiscard]] HWY_INLINE Pair whole(Pair z) const { return z * all(offset_factor) + all(reference); }
};

/// With `always_rescale` the largest value is near 1, so that its powers cannot underflow.
template <std::size_t Count>
HWY_INLINE WholeScale whole_scale(const Group<Count>& group, bool always_rescale = false) {
  const WideComplex reference = group.track->orbit().wide(group.m);
  const double log_size = std::max(static_cast<double>(reference.exponent), group.log_z());
  const std::int64_t unit = always_rescale ? static_cast<std::int64_t>(log_size) : unit_for(log_size);
  return {reference.narrow(unit), pow2(group.unit - unit), unit};
}

/// Whether the reference is so much larger than every offset that no sample needs rebasing.
template <std::size_t Count>
HWY_INLINE bool clear_of_zero(const Group<Count>& group) {
  const double reference = extent(group.track->orbit().points[group.m]);
  return reference >= Orbit::tiny_extent && rough_log2(reference) > group.log_z() + 2;
}

/// Takes the longest skip that reaches the group, if there is one.
template <class Map, std::size_t Count>
HWY_INLINE bool skip(Job<Map>& job, Group<Count>& group) {
  const double log_z = group.log_z();
  const auto [found, to] =
      group.track->longest_skip(group.m, log_z - job.log_tolerance, group.log_c - job.log_tolerance);
  if (found == nullptr) return false;
  const std::int64_t unit = unit_for(std::max(log_z + found->a_exponent, group.log_c + found->b_exponent));
  const Pair a = all(found->a * pow2(found->a_exponent + group.unit - unit));
  const Complex b = job.julia ? Complex{} : found->b * pow2(found->b_exponent + job.step.exponent - unit);
  const Pair drift = all(b * job.step.mantissa);
  for (std::size_t i = 0; i < Count; i += lanes) {
    group.z.set(i, mul_add(a, group.z.vector(i), all(b) * group.c.vector(i)));
    group.d.set(i, mul_add(a, group.d.vector(i), drift));
  }
  const auto length = static_cast<double>(to - group.m);
  if (job.stripes) {
    const double decay = std::pow(stripe_decay, length);
    const double added = group.track->stripe(to) - group.track->stripe(group.m) * decay;
    for (double& stripe : group.stripe) stripe = stripe * decay + added;
  }
  group.steps += length;
  group.m = to;
  group.unit = unit;
  job.effort.steps += 2 * Count;
  return true;
}

/// Takes unchecked steps up to the next place where skips start, for as long as a running bound
/// on the offsets shows that none needs rebasing or rescaling. False if it could take none.
template <class Map, std::size_t Count>
HWY_INLINE bool walk(Job<Map>& job, Group<Count>& group) {
  if (group.unit != 0 || job.detailed) return false;
  const Orbit& orbit = group.track->orbit();
  const std::size_t stop =
      std::min(orbit.last(), (group.m + Track::shortest_skip - 1) / Track::shortest_skip * Track::shortest_skip + 1);
  const double c_bound = pow2(static_cast<std::int64_t>(group.log_c) + 1);
  const Vec c_factor = all(job.julia ? 0 : pow2(job.step.exponent));
  const Pair drift = all(job.drift());
  constexpr std::size_t vectors = Count / lanes;
  Pair z[vectors], d[vectors], c[vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = group.z.vector(v * lanes);
    d[v] = group.d.vector(v * lanes);
    c[v] = group.c.vector(v * lanes) * c_factor;
  }
  std::size_t m = group.m;
  for (double bound = group.z_size; m < stop; ++m) {
    const double modulus = abs(orbit.points[m]);
    if (!(modulus > 2 * bound + 0x1p-40 && bound > 0x1p-450)) break;
    bound = bound * job.map.steepest(modulus + bound) + c_bound;
    const Pair reference = all(orbit.points[m]);
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      const Pair w = reference + z[v];
      d[v] = mul_add(job.map.slope(w), d[v], drift);
      z[v] = mul_add(job.map.secant(reference, w), z[v], c[v]);
    }
  }
  if (m == group.m) return false;
  for (std::size_t v = 0; v < vectors; ++v) {
    group.z.set(v * lanes, z[v]);
    group.d.set(v * lanes, d[v]);
  }
  job.effort.steps += (m - group.m) * Count * 3 / 2;
  group.steps += static_cast<double>(m - group.m);
  group.m = m;
  return true;
}

/// One step that is right for a reference and offsets of any size.
template <class Map, std::size_t Count>
HWY_INLINE void careful_step(Job<Map>& job, Group<Count>& group) {
  const WholeScale scale = whole_scale(group, true);
  const std::int64_t gain = (job.map.power() - 1) * scale.unit;
  const std::int64_t unit = unit_for(std::max(group.log_z() + static_cast<double>(gain), group.log_c));
  const Vec factor = all(pow2(gain + group.unit - unit));
  const Vec c_factor = all(job.julia ? 0 : pow2(job.step.exponent - unit));
  const Pair drift = all(job.drift(unit));
  for (std::size_t i = 0; i < Count; i += lanes) {
    const Pair z = group.z.vector(i);
    const Pair w = scale.whole(z);
    group.z.set(i, mul_add(job.map.secant(all(scale.reference), w), z * factor, group.c.vector(i) * c_factor));
    group.d.set(i, mul_add(job.map.slope(w), group.d.vector(i) * factor, drift));
    if (job.stripes) {
      store(hn::MulAdd(load(&group.stripe[i]), all(stripe_decay), stripe_term(w, pow2(scale.unit))), &group.stripe[i]);
    }
  }
  job.effort.steps += 4 * Count;
  group.steps += 1;
  group.m += 1;
  group.unit = unit;
}

/// Moves the group along its track by the cheapest means. True if that was a skip.
template <class Map, std::size_t Count>
HWY_INLINE bool advance(Job<Map>& job, Group<Count>& group) {
  const bool skipped = skip(job, group);
  if (!skipped && !walk(job, group)) careful_step(job, group);
  group.measure();
  return skipped;
}
