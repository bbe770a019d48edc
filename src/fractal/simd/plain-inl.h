// Plain iteration in doubles: all of a shallow view, and the chaotic end of a deep one.
// Passes of growing length sweep the queue and pack the survivors, which refills the lanes.

/// Enough independent vectors in flight to hide the latency of a step.
constexpr std::size_t plain_vectors = 3;

/// Where samples go from here.
struct PlainQueues {
  Queue running;
  Queue escaped;
  Queue imprecise;  ///< Rolled back to before a run of steps that passed too near 0.
};

/// A vector of samples during a pass. `kept` stops changing in a lane when its fate is known.
struct PlainLanes {
  Plain kept;
  Mask live;
  Mask imprecise;
};

template <bool Detailed, class Map>
HWY_INLINE void plain_steps(const Job<Map>& job, Pair (&z)[plain_vectors], Pair (&d)[plain_vectors],
                            PlainLanes (&all_lanes)[plain_vectors], Pair drift) {
  for (int i = 0; i < (Detailed ? 1 : job.map.unchecked_steps()); ++i) {
#pragma GCC unroll 3
    for (std::size_t v = 0; v < plain_vectors; ++v) {
      Plain& kept = all_lanes[v].kept;
      if (Detailed && job.stripes) {
        kept.stripe = hn::IfThenElse(all_lanes[v].live, hn::MulAdd(kept.stripe, all(stripe_decay), stripe_term(z[v])),
                                     kept.stripe);
      }
      d[v] = mul_add(job.map.slope(z[v]), d[v], drift);
      z[v] = Detailed ? job.map.next_unfused(z[v], kept.c) : job.map.next(z[v], kept.c);
    }
  }
}

/// Runs the vectors from `first` for up to `runs` runs of steps, and sends each sample on.
template <bool Detailed, class Map>
HWY_NOINLINE void plain_pass(Job<Map>& job, PlainQueues& queues, std::size_t first, std::size_t runs) {
  const int run_length = Detailed ? 1 : job.map.unchecked_steps();
  const Vec bailout = all(job.bailout_norm());
  const Vec least_d = all(job.reference != nullptr ? plain_exit_d : 0.0);
  const Pair drift = all(job.drift());
  const bool watch = runs * static_cast<std::size_t>(run_length) >= 32;
  PlainLanes state[plain_vectors];
  Pair z[plain_vectors], d[plain_vectors], start_z[plain_vectors], start_d[plain_vectors];
  Vec near[plain_vectors];
  const auto settling = [&](std::size_t v) HWY_ATTR { return Settling::after(state[v].kept.n, job.julia); };
#pragma GCC unroll 3
  for (std::size_t v = 0; v < plain_vectors; ++v) {
    const Plain& kept = state[v].kept = queues.running.vector(first + v * lanes);
    state[v].live = norm(kept.z) <= bailout;
    state[v].imprecise = hn::FirstN(tag, 0);
    z[v] = start_z[v] = kept.z;
    d[v] = start_d[v] = kept.d;
    near[v] = watch ? settling(v).z_share * hn::Min(size(kept.z), all(1.0)) : all(-1.0);
  }

  std::size_t done = 0;
  for (Mask any_live = hn::FirstN(tag, 1); done < runs && any(any_live); ++done) {
    plain_steps<Detailed>(job, z, d, state, drift);
    Mask any_return = any_live = hn::FirstN(tag, 0);
#pragma GCC unroll 3
    for (std::size_t v = 0; v < plain_vectors; ++v) {
      auto& [kept, live, imprecise] = state[v];
      const Mask bounded = hn::And(live, norm(z[v]) <= bailout);
      const Mask lost = hn::And(bounded, size(d[v]) < least_d);
      // A single step is right even when d ends it small, so there is nothing to roll back.
      const Mask taken = Detailed ? live : hn::AndNot(lost, live);
      kept.z = choose(taken, z[v], kept.z);
      kept.d = choose(taken, d[v], kept.d);
      kept.n += hn::IfThenElseZero(taken, all(run_length));
      imprecise = hn::Or(imprecise, lost);
      live = hn::AndNot(lost, bounded);
      any_live = hn::Or(any_live, live);
      any_return = hn::Or(any_return, hn::And(live, hn::Abs(z[v].re - start_z[v].re) <= near[v]));
    }
    if (any(any_return)) {
#pragma GCC unroll 3
      for (std::size_t v = 0; v < plain_vectors; ++v) {
        state[v].live = hn::AndNot(settling(v).holds(z[v], d[v], start_z[v], start_d[v]), state[v].live);
      }
    }
  }
  job.effort.steps += done * static_cast<std::size_t>(run_length) * plain_vectors * lanes;

#pragma GCC unroll 3
  for (const auto& [kept, live, imprecise] : state) {
    const Mask in_time = hn::And(live, kept.n <= all(job.limit));
    job.effort.undecided += hn::CountTrue(tag, hn::AndNot(in_time, live));
    queues.running.push(kept, in_time, job.stripes);
    queues.escaped.push(kept, hn::AndNot(norm(kept.z) <= bailout, kept.id >= all(0.0)), job.stripes);
    if (any(imprecise)) queues.imprecise.push(kept, imprecise, job.stripes);
  }
}

/// Empties `queues.running`. A pass's start is also where cycles are sought from, as in Brent's search.
template <class Map>
void run_plain(Job<Map>& job, PlainQueues& queues) {
  const auto run_length = static_cast<std::size_t>(job.detailed ? 1 : job.map.unchecked_steps());
  constexpr std::size_t longest_pass = std::size_t{1} << 24;
  for (std::size_t age = 0; queues.running.count() > 0;) {
    const std::size_t runs = std::clamp<std::size_t>(age / 3, age < 8 ? 8 : 16, longest_pass) / run_length;
    const std::size_t total = queues.running.take();
    for (std::size_t first = 0; first < total; first += plain_vectors * lanes) {
      job.cancel.check();
      if (job.detailed) {
        plain_pass<true>(job, queues, first, runs);
      } else {
        plain_pass<false>(job, queues, first, runs);
      }
    }
    age += runs * run_length;
  }
}
