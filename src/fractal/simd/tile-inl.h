// The order of the stages: rings over ever smaller squares, then samples in perturbation, in plain
// doubles, and finished.

constexpr int leaf_side = 8;

template <class Map>
class TileRun {
 public:
  TileRun(Job<Map>& job, Workspace& work, const TileRequest& request) : job_(job), work_(work), request_(request) {
    for (int y = 0; y < leaf_side; ++y) {
      for (int x = 0; x < leaf_side; ++x) {
        if (request.skip_even && x % 2 == 0 && y % 2 == 0) continue;
        leaf_.set(leaf_count_++, Complex{static_cast<double>(x), static_cast<double>(y)});
      }
    }
  }

  void run() {
    for (Queue* queue : {&work_.plain.running, &work_.plain.escaped, &work_.plain.imprecise}) queue->take();
    work_.pool.reset();
    work_.fresh.clear();
    // Whole counts and stripes are not analytic in the pixel, so rings cannot carry them.
    if (job_.detailed) {
      for_each_leaf({0, 0, tile_side}, [&](const Square& leaf) { start_fresh(leaf); });
    } else {
      run_square({0, 0, tile_side}, nullptr);
    }
    run_fresh();
    do {
      while (!work_.pool.empty()) work_.pool.sweep(job_, [&](Party& party) { run_party(job_, work_, party); });
      run_plain(job_, work_.plain);
      recover_imprecise(job_, work_);
    } while (!work_.pool.empty());
    finish(job_, work_.plain.escaped);
    for_each_leaf({0, 0, tile_side}, [&](const Square&) { job_.effort.samples += leaf_count_; });
  }

 private:
  struct Square {
    int x;
    int y;
    int side;
  };

  template <class Visit>
  void for_each_leaf(const Square& square, const Visit& visit) const {
    for (int y = square.y; y < std::min(square.y + square.side, request_.height); y += leaf_side) {
      for (int x = square.x; x < std::min(square.x + square.side, request_.width); x += leaf_side)
        visit(Square{x, y, leaf_side});
    }
  }

  void run_square(const Square& square, const Patch* parent) {
    if (square.x >= request_.width || square.y >= request_.height) return;
    const Disc disc = Disc::around(square.x, square.y, square.side);
    Ring ring = ring_around(disc, parent);
    const RingEnd end = run_ring(job_, ring, disc.radius);
    if (end == RingEnd::settled) return;
    if (end == RingEnd::at_limit)
      return for_each_leaf(square, [&](const Square&) { job_.effort.undecided += leaf_count_; });
    const Patch patch(ring, disc, parent);
    if (end == RingEnd::escaping || square.side == leaf_side) {
      return for_each_leaf(square,
                           [&](const Square& leaf) { ring.steps > 0 ? start_from(patch, leaf) : start_fresh(leaf); });
    }
    const int half = square.side / 2;
    for (const int y : {square.y, square.y + half}) {
      for (const int x : {square.x, square.x + half}) run_square({x, y, half}, ring.steps > 0 ? &patch : nullptr);
    }
  }

  Ring ring_around(const Disc& disc, const Patch* parent) const {
    Pairs<ring_size> positions;
    Ring ring;
    for (std::size_t i = 0; i < ring_size; i += lanes) {
      positions.set(i, ring_tables().rim.vector(i) * all(disc.radius) + all(disc.centre));
      ring.c.set(i, job_.offset(positions.vector(i)));
    }
    if (parent != nullptr) {
      parent->hand_over(job_, positions, ring);
    } else {
      ring.start(job_);
    }
    return ring;
  }

  Party party_at(const Pairs<group_size>& positions) const {
    Party party;
    for (std::size_t i = 0; i < group_size; i += lanes) {
      const Pair position = positions.vector(i);
      party.group.c.set(i, job_.offset(position));
      store(hn::MulAdd(position.im, all(tile_side), position.re), &party.id[i]);
    }
    party.n.fill(0);
    party.live = (1U << group_size) - 1;
    return party;
  }

  void start_from(const Patch& patch, const Square& leaf) {
    const Pair corner = all(Complex{static_cast<double>(leaf.x), static_cast<double>(leaf.y)});
    for (std::size_t first = 0; first < leaf_count_; first += group_size) {
      Pairs<group_size> positions;
      for (std::size_t i = 0; i < group_size; i += lanes) positions.set(i, leaf_.vector(first + i) + corner);
      Party party = party_at(positions);
      patch.hand_over(job_, positions, party.group);
      const unsigned unsafe = patch.unsafe(positions);
      for (unsigned rest = unsafe; rest != 0; rest &= rest - 1) {
        work_.fresh.push_back(static_cast<std::uint16_t>(party.id[static_cast<std::size_t>(std::countr_zero(rest))]));
      }
      party.live &= ~unsafe;
      job_.effort.steps += 40 * group_size;
      launch(party, patch.plain());
    }
  }

  void start_fresh(const Square& leaf) {
    for (std::size_t i = 0; i < leaf_count_; ++i) {
      work_.fresh.push_back(static_cast<std::uint16_t>(
          tile_index(leaf.x + static_cast<int>(leaf_.re[i]), leaf.y + static_cast<int>(leaf_.im[i]))));
    }
  }

  void run_fresh() {
    for (std::size_t first = 0; first < work_.fresh.size(); first += group_size) {
      const std::size_t count = std::min(group_size, work_.fresh.size() - first);
      Pairs<group_size> positions;
      for (std::size_t i = 0; i < group_size; ++i)
        positions.set(i, Job<Map>::position_of(work_.fresh[first + std::min(i, count - 1)]));
      Party party = party_at(positions);
      party.live = (1U << count) - 1;
      party.group.start(job_);
      job_.effort.steps += 24 * group_size;
      launch(party, job_.reference == nullptr);
    }
  }

  HWY_INLINE void launch(Party& party, bool plain) {
    if (party.live == 0) return;
    if (!plain) return run_party(job_, work_, party);
    const Group<group_size>& group = party.group;
    const Pair reference = all(group.track != nullptr ? group.track->orbit().points[group.m] : Complex{});
    for (std::size_t i = 0; i < group_size; i += lanes) {
      const Plain whole{group.z.vector(i) + reference,
                        group.d.vector(i),
                        job_.plain_c(group.c.vector(i)),
                        all(group.steps),
                        load(&party.id[i]),
                        all(0.0)};
      work_.plain.running.push(whole, mask_of(party.live >> i), job_.stripes);
    }
  }

  Job<Map>& job_;
  Workspace& work_;
  const TileRequest& request_;
  Pairs<std::size_t{leaf_side} * leaf_side> leaf_;  ///< The positions in a leaf that are wanted.
  std::size_t leaf_count_ = 0;
};
