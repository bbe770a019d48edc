#pragma once

#include <span>

#include "fractal/interior/cycle_finder.h"

namespace mandelreel {

/// What is proved of a tile's interior. Near the edge of a component orbits settle too slowly to wait for, so the
/// kernel's stages now and then offer the samples that they are still running. This spends a small share of their
/// effort on seeking a cycle for one, and spreads what it finds to the neighbours.
class Interior {
 public:
  /// Its arguments must outlive it.
  Interior(const ConformalLattice& lattice, const Reference* reference, const TileRequest& request, Cancel cancel);

  /// Whether a tile has taken enough effort by now for another `seek` to be a small share of it.
  [[nodiscard]] bool due(std::uint64_t effort) const { return effort >= due_; }

  /// `running` are the indexes of samples that have not escaped in `count` steps.
  void seek(std::span<const std::uint16_t> running, double count, std::uint64_t effort);

  [[nodiscard]] bool any() const { return any_ || trap_; }
  [[nodiscard]] bool holds(std::size_t index) const {
    return (inside_[index / tile_side] >> index % tile_side & 1U) != 0;
  }
  /// How many wanted samples of a square it does not hold, once it holds `any`.
  [[nodiscard]] int left_in(int x, int y, int side) const;

  /// In a Julia set, samples are proved inside when they reach this.
  [[nodiscard]] const std::optional<TrappingDisc>& trap() const { return trap_; }

  /// Fills `Channel::cycle` for the samples that have not escaped.
  void describe(Samples& samples);

  [[nodiscard]] std::uint64_t effort() const { return finder_ ? finder_->effort() : 0; }

 private:
  /// A bit for each sample, row by row.
  using Rows = std::array<std::uint64_t, tile_side>;

  CycleFinder& finder();
  [[nodiscard]] Complex position_of(std::size_t index) const;
  void spread(const AttractingCycle& seed);
  void seek_trap(std::uint64_t longest, std::uint64_t effort);

  const ConformalLattice& lattice_;
  const Reference* reference_;
  const TileRequest& request_;
  Cancel cancel_;
  std::unique_ptr<CycleFinder> finder_;
  Rows wanted_{};
  Rows inside_{};
  bool any_ = false;
  std::uint64_t due_;
  std::uint64_t paid_up_to_;  ///< The tile's effort whose share has been spent in vain.
  std::uint64_t searches_ = 0;
  std::optional<AttractingCycle> julia_cycle_;
  std::optional<TrappingDisc> trap_;
};

}  // namespace mandelreel
