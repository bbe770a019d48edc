// Samples that have rebased. They all stand at the start of the critical track, so any of them
// can form a group; those of like size are put together, because the largest limits the skips.

constexpr std::size_t group_size = 16;

/// A group of the tile's samples, each with its own count.
struct Party {
  Group<group_size> group;
  alignas(64) std::array<double, group_size> id;
  alignas(64) std::array<double, group_size> n;  ///< Steps taken before `group.steps` began.
  unsigned live = 0;

  /// An empty lane follows the reference exactly, so it never limits the others.
  HWY_INLINE void clear_empty_lanes() {
    for (std::size_t i = 0; i < group_size; i += lanes) {
      for (auto* values : {&group.z, &group.c})
        values->set(i, choose(mask_of(live >> i), values->vector(i), all(Complex{})));
    }
    group.measure();
  }
};

class Pool {
 public:
  /// Cycles are sought against a sample's earlier value, renewed when its count has grown this much.
  static constexpr double look_growth = 1.25;

  /// Forgets the last tile.
  void reset() {
    waiting_.clear();
    seen_.reset();
  }

  [[nodiscard]] bool empty() const { return waiting_.empty(); }

  /// A sample's whole value and derivative, over 2^unit.
  struct Visit {
    Complex z;
    Complex d;
    std::int64_t unit;
    double n;
  };

  /// Takes a sample in, unless it has reached the limit or settled on a cycle.
  template <class Map>
  HWY_INLINE void add(Job<Map>& job, std::size_t id, const Visit& visit, double stripe) {
    if (visit.n > job.limit) {
      ++job.effort.undecided;
      return;
    }
    Member& member = members_[id];
    if (seen_[id] && settled(job, visit, member.earlier)) return;
    if (!seen_[id] || visit.n > member.earlier.n * look_growth) member.earlier = visit;
    seen_[id] = true;
    member.now = visit;
    member.stripe = stripe;
    // A sample that lands exactly on 0 is as large as its derivative for the purpose of scaling.
    member.log_size = rough_log2(std::max(extent(visit.z), std::min(extent(visit.d), 1.0) * 0x1p-40)) +
                      static_cast<double>(visit.unit);
    waiting_.push_back(static_cast<std::uint16_t>(id));
  }

  /// Hands everyone now waiting to `run`, a party at a time. `run` may add them again.
  template <class Map, class Run>
  void sweep(const Job<Map>& job, const Run& run) {
    sort_by_size();
    for (std::size_t next = 0; next < sorted_.size();) {
      Party party;
      next += gather(job, next, party);
      run(party);
    }
  }

 private:
  /// Sizes within one group differ by less than 2 to this power, which their shared unit allows.
  static constexpr double widest_spread = 60;

  struct Member {
    Visit now;
    Visit earlier;
    double stripe;
    double log_size;
  };

  template <class Map>
  static HWY_INLINE bool settled(const Job<Map>& job, const Visit& now, const Visit& earlier) {
    // In a Julia set a derivative this small means that the whole neighbourhood has merged.
    const auto log_merged = static_cast<double>(std::min<std::int64_t>(job.step.exponent, 0) * job.map.power() - 200);
    if (job.julia && rough_log2(extent(now.d)) + static_cast<double>(now.unit) < log_merged) return true;
    const double factor = pow2(earlier.unit - now.unit);
    if (std::abs(now.z.re - earlier.z.re * factor) > extent(now.z) * 0x1p-9) return false;
    return any(Settling::after(all(now.n), job.julia)
                   .holds(all(now.z), all(now.d), all(earlier.z * factor), all(earlier.d * factor)));
  }

  /// A counting sort into `sorted_`. It is stable, so neighbours in the tile stay together.
  void sort_by_size() {
    constexpr std::size_t buckets = 64;
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const std::uint16_t id : waiting_) {
      low = std::min(low, members_[id].log_size);
      high = std::max(high, members_[id].log_size);
    }
    const double per_log = std::min(1.0, (buckets - 1) / (high - low + 1));
    const auto bucket = [&](std::uint16_t id) {
      return static_cast<std::size_t>((members_[id].log_size - low) * per_log);
    };
    std::array<std::size_t, buckets + 1> starts{};
    for (const std::uint16_t id : waiting_) ++starts[bucket(id) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    sorted_.resize(waiting_.size());
    for (const std::uint16_t id : waiting_) sorted_[starts[bucket(id)]++] = id;
    waiting_.clear();
  }

  template <class Map>
  std::size_t gather(const Job<Map>& job, std::size_t first, Party& party) const {
    const double log_size = members_[sorted_[first]].log_size;
    Group<group_size>& group = party.group;
    group.track = &job.reference->critical;
    group.unit = unit_for(log_size);
    std::size_t count = 0;
    for (; count < group_size && first + count < sorted_.size(); ++count) {
      const std::size_t id = sorted_[first + count];
      const Member& member = members_[id];
      if (std::abs(member.log_size - log_size) > widest_spread / 2) break;
      const double factor = pow2(member.now.unit - group.unit);
      group.z.set(count, member.now.z * factor);
      group.d.set(count, member.now.d * factor);
      group.c.set(count, job.offset(id));
      group.stripe[count] = member.stripe;
      party.id[count] = static_cast<double>(id);
      party.n[count] = member.now.n;
    }
    for (std::size_t lane = count; lane < group_size; ++lane) {
      for (auto* values : {&group.z, &group.d, &group.c}) values->set(lane, Complex{});
      group.stripe[lane] = party.id[lane] = party.n[lane] = 0;
    }
    party.live = (1U << count) - 1;
    group.prepare(job);
    return count;
  }

  std::array<Member, tile_area> members_{};
  std::bitset<tile_area> seen_;
  std::vector<std::uint16_t> waiting_, sorted_;
};
