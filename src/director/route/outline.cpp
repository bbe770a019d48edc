#include "director/route/outline.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <numbers>

namespace mandelreel {

Outline Outline::of_roots(std::span<const Complex> points, int power) {
  constexpr std::size_t rings = 2 * bands;
  constexpr std::size_t sectors = 16;
  constexpr double pi = std::numbers::pi;
  double furthest = 0;
  for (const Complex& point : points) furthest = std::max(furthest, abs(point));
  // Cells that hold a point count alike, so that a dense part does not outweigh the rest.
  std::array<std::bitset<sectors>, rings> covered;
  for (const Complex& point : points) {
    if (norm(point) == 0) continue;
    const auto ring = static_cast<std::size_t>(rings * std::pow(abs(point) / furthest, 1.0 / power));
    const auto sector = static_cast<std::size_t>(sectors * (arg(point) + pi) / (2 * pi));
    covered[std::min(ring, rings - 1)].set(sector % sectors);
  }
  Outline outline;
  Complex inner;
  for (std::size_t ring = 0; ring < rings; ++ring) {
    std::array<Complex, 3> harmonics{};
    for (std::size_t sector = 0; sector < sectors; ++sector) {
      for (std::size_t k = 0; k < harmonics.size() && covered[ring][sector]; ++k)
        harmonics[k] = harmonics[k] + turn(360.0 * static_cast<double>((k + 1) * sector) / sectors) *
                                          (1 / static_cast<double>(covered[ring].count()));
    }
    for (std::size_t k = 0; k < harmonics.size(); ++k) outline.arms[ring / 2][k] += abs(harmonics[k]) / 2;
    outline.bend += (harmonics[0] * conj(inner)).im;
    inner = harmonics[0];
    outline.fill += static_cast<double>(covered[ring].count() * (2 * ring + 1)) / (sectors * rings * rings);
  }
  outline.bend = std::abs(outline.bend);
  return outline;
}

double Outline::distance_to(const Outline& other) const {
  double sum = 0;
  for (std::size_t band = 0; band < bands; ++band) {
    for (std::size_t k = 0; k < arms[band].size(); ++k) sum += std::pow(arms[band][k] - other.arms[band][k], 2) / 6;
  }
  return std::sqrt(sum + std::pow(bend - other.bend, 2) / 16 + std::pow(fill - other.fill, 2));
}

}  // namespace mandelreel
