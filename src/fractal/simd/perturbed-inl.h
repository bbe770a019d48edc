// Runs parties of samples along a track until each has rebased or can go on in plain doubles.

/// Everything that the stages of one thread keep between calls.
struct Workspace {
  PlainQueues plain;
  Pool pool;
  std::vector<std::uint16_t> fresh;  ///< Samples to iterate from z₀.
};

/// Which lanes leave a party at this step, and where to.
struct Leavers {
  unsigned to_plain = 0;
  unsigned to_pool = 0;
};

template <class Map>
HWY_INLINE Leavers find_leavers(const Job<Map>& job, const Party& party, const WholeScale& scale) {
  const Group<group_size>& group = party.group;
  const bool large = group.unit == 0 && group.z_size > plain_offset;
  const Vec bailout = all(scale.unit == 0 ? job.bailout_norm() + (job.detailed ? 1e-6 : 0) : HUGE_VAL);
  unsigned to_plain = 0;
  unsigned must_rebase = 0;
  unsigned may_rebase = 0;
  for (std::size_t i = 0; i < group_size; i += lanes) {
    const Pair w = scale.whole(group.z.vector(i));
    const Vec z_size = size(group.z.vector(i)) * all(scale.offset_factor);
    const Vec d_size = size(group.d.vector(i)) * all(scale.offset_factor);
    const Vec w_size = size(w);
    to_plain |= bits_of(norm(w) > bailout) << i;
    if (large) to_plain |= bits_of(hn::AndNot(d_size<all(plain_entry_d), z_size> all(plain_offset / 256))) << i;
    // Rebase before Z + z cancels: beyond that, z has lost the bits that tell samples apart.
    must_rebase |= bits_of(w_size < z_size) << i;
    // Those that lose next to nothing by it go along, which keeps parties full.
    may_rebase |= bits_of(hn::And(w_size < z_size * all(16.0), w_size < d_size * all(0x1p24))) << i;
  }
  to_plain &= party.live;
  const unsigned rest = party.live & ~to_plain;
  if (group.at_end()) return {to_plain, rest};
  return {to_plain, (must_rebase & rest) != 0 ? (must_rebase | may_rebase) & rest : 0};
}

template <class Map>
HWY_INLINE void release(Job<Map>& job, Workspace& work, Party& party, const Outset& outset) {
  Group<group_size>& group = party.group;
  const WholeScale scale = whole_scale(group);
  const auto [to_plain, to_pool] = find_leavers(job, party, scale);
  if ((to_plain | to_pool) == 0) return;
  if (to_pool == party.live && rebase_together(job, party, scale, outset)) return;
  for (std::size_t i = 0; to_plain != 0 && i < group_size; i += lanes) {
    const Plain whole{scale.whole(group.z.vector(i)),
                      group.d.vector(i) * all(scale.offset_factor),
                      job.plain_c(group.c.vector(i)),
                      load(&party.n[i]) + all(group.steps),
                      load(&party.id[i]),
                      load(&group.stripe[i])};
    work.plain.running.push(whole, mask_of(to_plain >> i), job.stripes);
  }
  for (unsigned rest = to_pool; rest != 0; rest &= rest - 1) {
    const auto lane = static_cast<std::size_t>(std::countr_zero(rest));
    const Pool::Visit visit{group.z.one(lane) * scale.offset_factor + scale.reference,
                            group.d.one(lane) * scale.offset_factor, scale.unit, party.n[lane] + group.steps};
    work.pool.add(job, static_cast<std::size_t>(static_cast<int>(party.id[lane])), visit, group.stripe[lane]);
  }
  party.live &= ~(to_plain | to_pool);
  if (party.live != 0) party.clear_empty_lanes();
}

template <class Map>
HWY_NOINLINE void run_party(Job<Map>& job, Workspace& work, Party& party) {
  Group<group_size>& group = party.group;
  const Outset outset{group.z, group.d, group.unit,
                      *std::min_element(party.n.begin(), party.n.begin() + std::bit_width(party.live))};
  while (outset.n + group.steps <= job.limit + 1) {
    const bool may_leave =
        group.at_end() || !clear_of_zero(group) || job.detailed || (group.unit == 0 && group.z_size > plain_offset);
    // A Julia sample may start nearer to 0 than to its reference, or outside the escape radius.
    if (may_leave && (group.m > 0 || group.track != &job.reference->critical)) release(job, work, party, outset);
    if (party.live == 0) return;
    advance(job, group);
    job.cancel.check();
  }
  job.effort.undecided += static_cast<std::uint64_t>(std::popcount(party.live));
}

/// Moves samples that plain doubles would lose into the pool, at their closest approach to 0.
template <class Map>
void recover_imprecise(Job<Map>& job, Workspace& work) {
  const std::size_t total = work.plain.imprecise.take();
  for (std::size_t i = 0; i < total; i += lanes) {
    Plain closest = work.plain.imprecise.vector(i);
    Plain now = closest;
    for (int step = 1; !job.detailed && step < job.map.unchecked_steps(); ++step) {
      now.d = mul_add(job.map.slope(now.z), now.d, all(job.drift()));
      now.z = job.map.next(now.z, now.c);
      // Once d has fallen the steps are no longer to be trusted.
      now.z = choose(size(now.d) < all(plain_exit_d), all(Complex{1e9, 0}), now.z);
      const Mask closer = norm(now.z) < norm(closest.z);
      closest.z = choose(closer, now.z, closest.z);
      closest.d = choose(closer, now.d, closest.d);
      closest.n = hn::IfThenElse(closer, now.n + all(step), closest.n);
    }
    Pairs<4 * lanes> got;
    got.set(0, closest.z);
    got.set(lanes, closest.d);
    got.set(2 * lanes, Pair{closest.id, closest.n});
    store(closest.stripe, &got.re[3 * lanes]);
    for (std::size_t lane = 0; lane < std::min(lanes, total - i); ++lane) {
      const auto [id, n] = got.one(2 * lanes + lane);
      work.pool.add(job, static_cast<std::size_t>(id), {got.one(lane), got.one(lanes + lane), 0, n},
                    got.re[3 * lanes + lane]);
    }
  }
}
