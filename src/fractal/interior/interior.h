#pragma once

#include <span>

#include "fractal/interior/cycle_finder.h"

namespace mandelreel {

/// Proves that samples of one tile are inside the set. Near the edge of a component, orbits settle too slowly to wait
/// for, so the kernel's stages now and then pass their unfinished samples to `seek`. That spends a small share of the
/// tile's effort on finding an attracting cycle for one sample, and extends the proof to its neighbours. Effort is in
/// the unit of `Effort::steps`: one step of one vector lane.
class Interior {
 public:
  /// The arguments must outlive this object. `reference` may be null.
  Interior(const ConformalLattice& lattice, const AnalyticReference* reference, const TileRequest& request,
           Cancel cancel);

  /// Whether a tile has taken enough effort by now for another `seek` to be a small share of it.
  [[nodiscard]] bool due(std::uint64_t effort) const { return effort >= due_; }

  /// Tries to prove some samples inside. `running` holds the indexes of samples that have not escaped in `count` steps,
  /// and `effort` is what the tile has taken so far.
  void seek(std::span<const std::uint16_t> running, double count, std::uint64_t effort);

  /// Whether any sample has been proved inside, or a Julia set has a `trap()`.
  [[nodiscard]] bool any() const { return any_ || trap_; }
  /// Whether the sample with this index in the tile is proved inside.
  [[nodiscard]] bool holds(std::size_t index) const {
    return (inside_[index / tile_side] >> index % tile_side & 1U) != 0;
  }
  /// How many requested samples are not proved inside, in the square of `side` samples whose corner is (x, y). Valid
  /// only once `any()` is true.
  [[nodiscard]] int left_in(int x, int y, int side) const;

  /// A Julia set's trapping disc, once found. A sample whose orbit enters the disc is proved inside.
  [[nodiscard]] const std::optional<TrappingDisc>& trap() const { return trap_; }

  /// Fills `Channel::cycle` for the samples that have not escaped.
  void describe(Samples& samples);

  /// The effort spent on finding cycles so far.
  [[nodiscard]] std::uint64_t effort() const { return finder_ ? finder_->effort() : 0; }

 private:
  /// A bit for each sample, row by row.
  using Rows = std::array<std::uint64_t, tile_side>;

  CycleFinder& finder();
  [[nodiscard]] Complex position_of(std::size_t index) const;
  void spread(const AttractingCycle& seed);
  void seek_trap(std::uint64_t longest, std::uint64_t effort);

  const ConformalLattice& lattice_;
  const AnalyticReference* reference_;
  const TileRequest& request_;
  Cancel cancel_;
  std::unique_ptr<CycleFinder> finder_;
  Rows wanted_{};
  Rows inside_{};
  bool any_ = false;
  std::uint64_t due_;         ///< The tile's effort at which the next `seek` is due.
  std::uint64_t paid_up_to_;  ///< How much of the tile's effort has already had its share spent on failed searches.
  std::uint64_t searches_ = 0;
  std::optional<AttractingCycle> julia_cycle_;
  std::optional<TrappingDisc> trap_;
};

}  // namespace mandelreel
