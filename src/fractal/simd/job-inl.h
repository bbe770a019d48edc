// What every stage of the kernel knows about the tile, and the thresholds that they share.
// Throughout, d is the derivative of z by the position in samples, so a rounding error e in z
// is the same as moving the sample by e / |d| of its spacing.

/// Samples leave perturbation once their offsets are this large, when skips no longer reach them,
constexpr double plain_offset = 0x1p-9;
/// and once |d| is this large.
constexpr double plain_entry_d = 0x1p-22;
/// They return if |d| ends a run of plain steps below this. It grows at most fourfold a step,
/// so it stayed above 2⁻⁴⁰, where a double still places a sample within 1/2000 of its spacing.
constexpr double plain_exit_d = 0x1p-26;

/// Offsets below 2 to this power are held rescaled, which leaves room for a step to shrink them.
constexpr double log_rescale_below = -400;

/// The exponent in which to hold offsets of size 2^log_size.
HWY_INLINE std::int64_t unit_for(double log_size) {
  return log_size > log_rescale_below ? 0 : static_cast<std::int64_t>(log_size);
}

/// Decides that an orbit has settled on an attracting cycle, from two visits to the same phase.
/// An orbit that is only slow, squeezing past a parabolic point, fails: after n steps it still
/// moves by 1/n² a step, and its derivative by 1/n. So does one that lingers on a repelling cycle.
struct Settling {
  Vec z_share;
  Vec d_share;
  Vec d_kept;

  static HWY_INLINE Settling after(Vec n, bool julia) {
    const Vec per_step = all(1.0) / n;
    // In a Julia set the derivative dies away instead of converging.
    if (julia) return {per_step * per_step * all(0x1p-10), all(0.5), all(0.0)};
    return {per_step * all(0x1p-10), per_step * all(0x1p-5), all(1.0)};
  }

  [[nodiscard]] HWY_INLINE Mask holds(Pair z, Pair d, Pair earlier_z, Pair earlier_d) const {
    const Vec d_size = size(earlier_d);
    const Mask d_settled = hn::And(size(d - earlier_d * d_kept) <= d_size * d_share, d_size < all(0x1p900));
    return hn::And(size(z - earlier_z) <= size(z) * z_share, d_settled);
  }
};

template <class Map>
struct Job {
  Job(Map formula, const Lattice& lattice, const Reference* deep, const TileRequest& request, Samples& out, Cancel stop)
      : map(formula),
        reference(deep),
        julia(lattice.formula.is_julia()),
        detailed(out.channels.any_of(stepwise_channels)),
        stripes(out.channels.has(Channel::stripe_average)),
        step(lattice.step),
        origin(lattice.origin + Complex{static_cast<double>(request.x), static_cast<double>(request.y)}),
        centre(lattice.centre.narrow()),
        constant(lattice.formula.constant.narrow()),
        limit(static_cast<double>(lattice.limit)),
        escape_norm(lattice.formula.escape_norm()),
        samples(out),
        cancel(stop) {
    const double farthest = extent(origin) + 1.5 * tile_side;
    // A skip moves a sample by its tolerance times the distance to the reference.
    log_tolerance = -15 - rough_log2(farthest);
  }

  /// The offset of the tile's position (x, y) from the lattice's centre, over 2^step.exponent.
  [[nodiscard]] HWY_INLINE Pair offset(Pair position) const { return (position + all(origin)) * all(step.mantissa); }

  [[nodiscard]] Complex offset(std::size_t id) const { return (position_of(id) + origin) * step.mantissa; }

  [[nodiscard]] static Complex position_of(std::size_t id) {
    const std::size_t row = id / tile_side;
    return {static_cast<double>(id % tile_side), static_cast<double>(row)};
  }

  [[nodiscard]] HWY_INLINE Pair plain_pixel(Pair offset) const {
    return offset * all(pow2(step.exponent)) + all(centre);
  }

  [[nodiscard]] HWY_INLINE Pair plain_c(Pair offset) const { return julia ? all(constant) : plain_pixel(offset); }

  [[nodiscard]] Complex plain_c(Complex offset) const {
    return julia ? constant : offset * pow2(step.exponent) + centre;
  }

  /// What a step adds to d, over 2^unit.
  [[nodiscard]] Complex drift(std::int64_t unit = 0) const { return julia ? Complex{} : step.narrow(unit); }

  /// Beyond this |z|² a sample goes to be finished.
  [[nodiscard]] double bailout_norm() const { return detailed ? escape_norm : escape_norm + clear_escape_margin; }

  Map map;
  const Reference* reference;  ///< Null when plain doubles serve throughout.
  bool julia;
  bool detailed;  ///< Every step is looked at, for whole counts or stripes.
  bool stripes;
  WideComplex step;
  Complex origin;
  Complex centre;
  Complex constant;
  double limit;
  double escape_norm;
  double log_tolerance = 0;
  Samples& samples;
  Cancel cancel;
  Effort effort;
};
