// A ring's polynomial, from which smaller rings and then the samples themselves start.

/// A sample is taken from a polynomial only if that moves it by less than this share of its spacing.
constexpr double sample_tolerance = 0x1p-12;

struct Value {
  Pair z;
  Pair d;
};

class Patch {
 public:
  Patch(const Ring& ring, const Disc& disc, const Patch* parent) : ring_(ring), disc_(disc), parent_(parent) {
    const RingTables& tables = ring_tables();
    for (std::size_t k = 0; k < ring_size; k += lanes) {
      Pair both = all(Complex{});
      for (std::size_t j = 0; j < ring_size; ++j) both = both + all(ring.z.one(j)) * tables.fourier[j].vector(k);
      const Pair upper = upper_terms(tables, ring, disc.radius, k);
      terms_.set(k, both - upper);
      terms_.set(k + ring_size, upper);
    }
    plain_ = ready_for_plain(ring);
    error_ = ring_error(tables, ring, disc.radius) + (plain_ && ring.track != nullptr ? 0x1p-50 : 0);
    // Terms too small to move a sample are left out, and count as error.
    for (double spare = least_d(ring) * ring_tolerance / 4; degree_ > 1; --degree_) {
      const double term = extent(terms_.one(degree_)) * 2;
      if (!(term < spare)) break;
      spare -= term;
      error_ += term;
    }
    risky_ = !(error_ < least_d(ring) * sample_tolerance / 2) || may_hold_critical_point();
  }

  [[nodiscard]] const Ring& ring() const { return ring_; }

  /// Whether samples can go from here straight to plain doubles.
  [[nodiscard]] bool plain() const { return plain_; }

  /// z and d at `Count` positions in the tile, by Horner's rule.
  template <std::size_t Count>
  HWY_INLINE void evaluate(const Pairs<Count>& positions, Pairs<Count>& z, Pairs<Count>& d) const {
    constexpr std::size_t vectors = std::min<std::size_t>(Count / lanes, 2);
    const Vec per_radius = all(1 / disc_.radius);
    for (std::size_t i = 0; i < Count; i += vectors * lanes) {
      Pair u[vectors];
      Value value[vectors];
      for (std::size_t v = 0; v < vectors; ++v) {
        u[v] = (positions.vector(i + v * lanes) - all(disc_.centre)) * per_radius;
        value[v] = {all(terms_.one(degree_)), all(Complex{})};
      }
      for (std::size_t k = degree_; k-- > 0;) {
#pragma GCC unroll 2
        for (std::size_t v = 0; v < vectors; ++v) {
          value[v] = {mul_add(value[v].z, u[v], all(terms_.one(k))), mul_add(value[v].d, u[v], value[v].z)};
        }
      }
      for (std::size_t v = 0; v < vectors; ++v) {
        z.set(i + v * lanes, value[v].z);
        d.set(i + v * lanes, value[v].d * per_radius);
      }
    }
  }

  /// Starts a group, whose c is set, from here.
  template <class Map, std::size_t Count>
  HWY_INLINE void hand_over(const Job<Map>& job, const Pairs<Count>& positions, Group<Count>& group) const {
    evaluate(positions, group.z, group.d);
    group.track = ring_.track;
    group.m = ring_.m;
    group.steps = ring_.steps;
    group.unit = ring_.unit;
    group.stripe.fill(0);
    group.prepare(job);
  }

  /// The positions, as bits, that this patch or one above it would move too far. Those lie close
  /// to a zero of d, where a small error in z stands for a large one in the pixel.
  template <std::size_t Count>
  [[nodiscard]] HWY_INLINE unsigned unsafe(const Pairs<Count>& positions) const {
    unsigned bits = 0;
    for (const Patch* patch = this; patch != nullptr; patch = patch->parent_) {
      if (!patch->risky_) continue;
      Pairs<Count> z, d;
      patch->evaluate(positions, z, d);
      for (std::size_t i = 0; i < Count; i += lanes) {
        bits |= bits_of(hn::Not(size(d.vector(i)) >= all(patch->error_ / sample_tolerance))) << i;
      }
    }
    return bits;
  }

 private:
  /// If d points much the same way all round the rim it has no zero inside, and is least on the rim.
  [[nodiscard]] bool may_hold_critical_point() const {
    const Complex middle = terms_.one(1) * (1 / disc_.radius);
    const double middle_size = std::abs(middle.re) + std::abs(middle.im);
    if (!(middle_size > least_d(ring_) / 2)) return true;
    for (std::size_t i = 0; i < ring_size; i += lanes) {
      const Pair turned = ring_.d.vector(i) * all(conj(middle) * (1 / middle_size));
      if (any(turned.re <= size(turned) * all(0.2))) return true;
    }
    return false;
  }

  Ring ring_;
  Disc disc_;
  const Patch* parent_;
  Pairs<ring_terms> terms_;
  std::size_t degree_ = ring_terms - 1;
  double error_;
  bool plain_;
  bool risky_;
};
