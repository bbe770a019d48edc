#include "fractal/buddhabrot/density.h"

#include <numeric>

#include "base/threads/parallel.h"
#include "fractal/buddhabrot/importance_map.h"
#include "fractal/buddhabrot/orbits.h"

namespace mandelreel {
namespace {

/// An ordinary visit's weight in the histogram.
constexpr double unit_weight = 0x1p14;
/// How many visits a small pilot render counts first, to learn how many each orbit makes.
constexpr double pilot_visits = 60'000;
constexpr int deepest_stratum = 62;

/// A range of the strata (equal sub-squares) of one source cell. Each stratum gives one orbit or, with probability
/// `split`, four orbits of a quarter of the weight.
struct Patch {
  const ImportanceCell* source;
  int levels;
  double split;
  std::uint64_t first;
  std::uint64_t end;
};

/// How many orbits a source cell gets, as a multiple of what an ordinary cell of its area gets.
double attention(const ImportanceCell& source) {
  // Long orbits visit many times, close together, so each shows unless there are more. In the small cells of a close
  // view, most of the noise is in which cells were kept, and more orbits would only be slow.
  const double lingering = std::clamp(pow2(11 - source.cell.depth) / source.multiplicity, 0.4, 3.0);
  // A cell whose orbits seldom visit the view is a source only because it could not be split further.
  constexpr double seldom = 0.1;
  return (source.on_edge ? lingering : 1) * std::min(1.0, source.hits / seldom);
}

/// Divides the sources into tasks: lists of patches of about one batch of seeds each. `area` is the area of the c plane
/// that an ordinary orbit stands for.
std::vector<std::vector<Patch>> tasks_for(const std::vector<ImportanceCell>& sources, double area) {
  constexpr std::uint64_t strata_in_a_patch = OrbitBatch::capacity / 4;
  std::vector<std::vector<Patch>> tasks(1);
  std::uint64_t load = 0;
  for (const ImportanceCell& source : sources) {
    const double wanted = std::max(1.0, source.multiplicity * source.cell.area() * attention(source) / area);
    const int levels = std::min(std::ilogb(wanted) / 2, deepest_stratum - 1 - source.cell.depth);
    // Splitting this share of the strata gives the noise of `wanted` equal orbits.
    const double split = std::min(1.0, (1 - pow2(2 * levels) / wanted) * 4 / 3);
    const std::uint64_t strata = std::uint64_t{1} << 2 * levels;
    for (std::uint64_t first = 0; first < strata; first += strata_in_a_patch) {
      const std::uint64_t end = std::min(strata, first + strata_in_a_patch);
      if (load >= 4 * OrbitBatch::capacity) {
        tasks.emplace_back();
        load = 0;
      }
      tasks.back().push_back({&source, levels, split, first, end});
      load += 2 * (end - first);
    }
  }
  return tasks;
}

void draw_orbits(const DensityRequest& request, const std::vector<Patch>& patches, double area, std::uint64_t salt,
                 Histogram& histogram, Cancel cancel) {
  const auto seeds = std::make_unique<OrbitBatch>();
  const auto sow = [&](const Cell& cell, std::uint64_t bits, double weight) {
    const Complex c = cell.at(share_from(bits, 0, 22), share_from(bits, 22, 22));
    seeds->re[seeds->count] = c.re;
    seeds->im[seeds->count] = c.im;
    seeds->weight[seeds->count++] = weight;
  };
  for (const auto& [source, levels, split, first, end] : patches) {
    const double exact = source->multiplicity * source->cell.part(levels + 1, 0, 0).area() / area * unit_weight;
    // Rounded up or down by chance, which keeps even the faintest source's mean.
    const double quarter = std::floor(std::min(exact, 0x1p48) + share_from(source->cell.chance(salt + 1), 0, 32));
    for (std::uint64_t i = first; i < end; ++i) {
      const Cell stratum = source->cell.part(levels, i & ((std::uint64_t{1} << levels) - 1), i >> levels);
      const std::uint64_t bits = stratum.chance(salt);
      if (share_from(bits, 44, 20) >= split) {
        sow(stratum, bits, 4 * quarter);
      } else {
        for (std::uint64_t k = 0; k < 4; ++k) {
          const Cell part = stratum.part(1, k % 2, k / 2);
          sow(part, part.chance(salt), quarter);
        }
      }
      if (seeds->count + 4 <= OrbitBatch::capacity) continue;
      add_orbits(request, *seeds, histogram, cancel);
      seeds->count = 0;
    }
  }
  add_orbits(request, *seeds, histogram, cancel);
}

Histogram count_visits(const DensityRequest& request, const std::vector<ImportanceCell>& sources, double area,
                       Cancel cancel) {
  Histogram histogram(request);
  const std::vector<std::vector<Patch>> tasks = tasks_for(sources, area);
  in_parallel(tasks.size(),
              [&](std::size_t i) { draw_orbits(request, tasks[i], area, 4 * request.seed + 1, histogram, cancel); });
  return histogram;
}

/// The visits that the whole view gets. The importance map's own estimate is rough, and jumps as the view moves.
double total_visits(const DensityRequest& request, const std::vector<ImportanceCell>& sources, Cancel cancel) {
  double estimate = 0;
  for (const ImportanceCell& source : sources) estimate += source.visits();
  DensityRequest pilot = request;
  pilot.width = pilot.height = 16;
  pilot.to_plane = {request.to_plane.x * (request.width / 16.0), request.to_plane.y * (request.height / 16.0)};
  pilot.seed = request.seed + (1U << 20);
  const double area = estimate / pilot_visits;
  const Histogram histogram = count_visits(pilot, sources, area, cancel);
  // Where nearly nothing escapes in time, more orbits would only be slow.
  return std::max(estimate / 16,
                  std::accumulate(histogram.sums.begin(), histogram.sums.end(), 0.0) / unit_weight * area);
}

}  // namespace

Density::Density(const DensityRequest& wanted, Cancel cancel) : request(wanted) {
  const std::size_t pixels = static_cast<std::size_t>(request.width) * request.height;
  values.resize(3 * pixels);
  const std::vector<ImportanceCell> sources = importance_map(request, cancel);
  if (sources.empty()) return;
  const double area = total_visits(request, sources, cancel) / request.visits;
  const Histogram histogram = count_visits(request, sources, area, cancel);
  const double scale = area / unit_weight / request.pixel_area();
  in_parallel(static_cast<std::size_t>(request.height), [&](std::size_t y) {
    for (std::size_t i = y * request.width; i < (y + 1) * request.width; ++i) {
      for (std::size_t channel = 0; channel < 3; ++channel) {
        std::uint64_t sum = 0;
        for (std::size_t plane = 0;
             plane < histogram.limits.size() && histogram.limits[plane] <= request.limits[channel]; ++plane)
          sum += histogram.sums[plane * pixels + i];
        values[3 * i + channel] = static_cast<float>(static_cast<double>(sum) * scale);
      }
    }
  });
}

}  // namespace mandelreel
