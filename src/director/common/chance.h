#pragma once

#include <cstdint>
#include <random>

namespace mandelreel {

/// Seeded random choices that are the same with every standard library, unlike the standard distributions.
class Chance {
 public:
  explicit Chance(std::uint64_t seed) : random_(seed) {}
  /// One of many independent streams of a seed.
  Chance(std::uint64_t seed, std::uint64_t stream) : random_(seed * 0x9e3779b97f4a7c15U + stream) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_() >> 11U) * 0x1p-53;
  }
  std::size_t below(std::size_t count) { return static_cast<std::size_t>(between(0, static_cast<double>(count))); }
  bool happens(double probability) { return between(0, 1) < probability; }

 private:
  std::mt19937_64 random_;
};

}  // namespace mandelreel
