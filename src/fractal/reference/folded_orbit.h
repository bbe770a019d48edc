#pragma once

#include "fractal/reference/folded_bla.h"
#include "fractal/reference/orbit_following.h"
#include "fractal/samples/channels.h"

namespace mandelreel {

/// A reference orbit of a formula that `is_stepped`, with its table of BLAs.
class FoldedOrbit {
 public:
  static constexpr std::size_t max_length = std::size_t{1} << 25;
  /// BLAs start at steps 1, 9, 17, … and come in lengths 8, 16, 32, …
  static constexpr std::size_t shortest_bla = 8;

  /// A `StepValues` in doubles. A part that is too small for one keeps only its sign.
  struct Rounded {
    Complex z;
    Complex power;
  };

  struct Jump {
    const FoldedBla* bla = nullptr;
    std::size_t to = 0;
  };

  /// It starts with step number `phase`, and ends where `critical_orbit` would.
  FoldedOrbit(const Formula& formula, const Seed& seed, std::size_t phase, Channels channels, Cancel cancel,
              const OrbitProgress& progress);

  [[nodiscard]] std::size_t last() const { return points_.size() - 1; }
  /// Whether it ended only because it reached the limit.
  [[nodiscard]] bool cut_short() const { return cut_short_; }
  [[nodiscard]] std::size_t bytes() const;

  [[nodiscard]] const Rounded& rounded(std::size_t m) const { return points_[m]; }
  [[nodiscard]] StepValues step_values(std::size_t m) const;
  /// The stripe average of the steps before `m`.
  [[nodiscard]] double stripe(std::size_t m) const { return stripes_[m]; }

  [[nodiscard]] static bool has_blas_at(std::size_t m) { return m % shortest_bla == 1; }

  /// The longest BLA from `m` that suits a query, if there is one.
  [[nodiscard]] Jump longest_bla(std::size_t m, const FoldedBla::Query& query) const {
    Jump best;
    for (std::size_t level = 0, index = m / shortest_bla; level < levels_.size(); ++level, index /= 2) {
      if (!levels_[level][index].suits(query)) break;
      best = {&levels_[level][index], std::min(m + (shortest_bla << level), last())};
      if (index % 2 != 0) break;
    }
    return best;
  }

 private:
  void append(const StepValues& step_values);
  void follow(const Formula& formula, const Seed& seed, std::size_t phase, Cancel cancel,
              const OrbitProgress& progress);
  void tabulate(const Formula& formula, std::size_t phase, Cancel cancel);

  std::vector<Rounded> points_;
  std::map<std::size_t, StepValues> tiny_;
  std::vector<std::vector<FoldedBla>> levels_;
  std::vector<float> stripes_;
  bool cut_short_ = false;
};

/// A hybrid's sample may pass 0 before any of its steps, so each has an orbit of 0 to rebase onto.
struct FoldedReference {
  std::vector<FoldedOrbit> critical;  ///< By phase.
  std::optional<FoldedOrbit> julia_centre;

  FoldedReference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                  const OrbitProgress& progress);

  [[nodiscard]] const FoldedOrbit& start() const { return julia_centre ? *julia_centre : critical.front(); }
  [[nodiscard]] std::size_t bytes() const;
};

}  // namespace mandelreel
