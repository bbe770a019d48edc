#include "fractal/interior/interior.h"

#include <deque>

namespace mandelreel {
namespace {

/// A tile's effort up to this earns no searches. Most tiles finish within it, and so pay nothing for proofs.
constexpr std::uint64_t free_effort = 256 * tile_area;
/// Beyond `free_effort`, failed searches may take one part in this many of the tile's effort.
constexpr std::uint64_t effort_for_each = 48;
/// A Julia set's one cycle and its trapping disc serve every sample, so they may take this many times that share.
constexpr std::uint64_t julia_allowance = 4;
/// A period is tried only once the samples have been iterated for this many periods.
constexpr double least_rounds = 4;
/// Koebe's quarter, less a little for the estimate's own error.
constexpr double safe_share = 0.24;
/// Nearer to the edge than this, in samples, rounding c could matter.
constexpr double least_proved_distance = 0x1p-10;

/// A mask of the columns from `first` to `last` inclusive, clipped to the tile.
std::uint64_t columns(double first, double last) {
  const double low = std::max(0.0, std::ceil(first));
  const double high = std::min(tile_side - 1.0, std::floor(last));
  if (low > high) return 0;
  return UINT64_MAX >> (tile_side - 1 - static_cast<int>(high - low)) << static_cast<int>(low);
}

}  // namespace

Interior::Interior(const ConformalLattice& lattice, const AnalyticReference* reference, const TileRequest& request,
                   Cancel cancel)
    : lattice_(lattice),
      reference_(reference),
      request_(request),
      cancel_(cancel),
      due_(lattice.options.interior_proofs && request.positions == nullptr ? 2 * free_effort : UINT64_MAX),
      paid_up_to_(free_effort) {}

CycleFinder& Interior::finder() {
  if (finder_) return *finder_;
  constexpr std::uint64_t odd = 0xaaaaaaaaaaaaaaaa;
  for (int y = 0; y < (request_.height + 7) / 8 * 8; ++y)
    wanted_[y] = columns(0, ((request_.width + 7) & -8) - 1) & (request_.skip_even && y % 2 == 0 ? odd : UINT64_MAX);
  finder_ = CycleFinder::of(lattice_, reference_, cancel_);
  return *finder_;
}

Complex Interior::position_of(std::size_t index) const {
  const auto [row, column] = std::div(static_cast<int>(index), tile_side);
  return lattice_.shape.matrix({static_cast<double>(request_.x + column), static_cast<double>(request_.y + row)});
}

int Interior::left_in(int x, int y, int side) const {
  const std::uint64_t span = columns(x, x + side - 1);
  int left = 0;
  for (int row = y; row < y + side; ++row) left += std::popcount(span & wanted_[row] & ~inside_[row]);
  return left;
}

void Interior::seek(std::span<const std::uint16_t> running, double count, std::uint64_t effort) {
  const auto longest = static_cast<std::uint64_t>(count / least_rounds) + 1;
  const std::uint64_t saved = (effort - std::min(effort, paid_up_to_)) / effort_for_each;
  due_ = effort + effort / 2;
  if (lattice_.formula.is_julia()) {
    paid_up_to_ = effort;
    return seek_trap(longest, saved * julia_allowance);
  }
  // A stride that is prime and large scatters the choices.
  constexpr std::uint64_t stride = 2'654'435'761;
  for (std::size_t tried = 0; tried < running.size() && paid_up_to_ < effort; ++tried) {
    const std::size_t index = running[++searches_ * stride % running.size()];
    if (holds(index)) continue;
    const std::uint64_t before = finder().effort();
    const auto cycle = finder().search(position_of(index), longest, saved);
    if (cycle && cycle->distance > least_proved_distance) {
      spread(*cycle);
    } else {
      paid_up_to_ += (finder().effort() - before) * effort_for_each;
    }
  }
}

// Each cycle proves a disc, and is the guess for the samples next to that.
void Interior::spread(const AttractingCycle& seed) {
  const Complex corner = position_of(0);
  const auto for_rows = [&](const AttractingCycle& cycle, double radius, const auto& visit) {
    const Complex centre = lattice_.shape.matrix.adjugate()(cycle.position - corner) * (1 / lattice_.shape.widest);
    const auto last = static_cast<int>(std::min(tile_side - 1.0, centre.im + radius));
    for (auto y = static_cast<int>(std::ceil(std::max(0.0, centre.im - radius))); y <= last; ++y) {
      const double half = std::sqrt(std::max(0.0, radius * radius - (y - centre.im) * (y - centre.im)));
      visit(y, columns(centre.re - half, centre.re + half));
    }
  };
  std::deque<AttractingCycle> edge;
  const double proved_share = safe_share / lattice_.shape.widest;
  const auto add = [&](const AttractingCycle& cycle) {
    for_rows(cycle, cycle.distance * proved_share, [&](int y, std::uint64_t disc) { inside_[y] |= disc; });
    edge.push_back(cycle);
  };
  any_ = true;
  Rows untried = wanted_;
  for (add(seed); !edge.empty(); edge.pop_front()) {
    for_rows(edge.front(), edge.front().distance * proved_share + 1.5, [&](int y, std::uint64_t around) {
      while (const std::uint64_t left = around & untried[y] & ~inside_[y]) {
        const int x = std::countr_zero(left);
        untried[y] &= ~(std::uint64_t{1} << x);
        const auto cycle = finder().follow(edge.front(), position_of(tile_index(x, y)));
        if (cycle && cycle->distance > least_proved_distance) add(*cycle);
      }
    });
  }
}

void Interior::seek_trap(std::uint64_t longest, std::uint64_t effort) {
  if (!julia_cycle_) julia_cycle_ = finder().search({}, longest, effort);
  if (!julia_cycle_) return;
  trap_ = finder().trap(*julia_cycle_, effort);
  if (trap_->largest) due_ = UINT64_MAX;
}

void Interior::describe(Samples& samples) {
  // A search may take about what a sample that reaches the limit does.
  const std::uint64_t effort = std::max<std::uint64_t>(2 * lattice_.limit, 1 << 18);
  const bool julia = lattice_.formula.is_julia();
  std::array<std::optional<AttractingCycle>, tile_side> above;
  std::optional<AttractingCycle> latest = julia_cycle_;
  finder();
  for (std::size_t i = 0; i < tile_area; ++i) {
    if ((wanted_[i / tile_side] >> i % tile_side & 1U) == 0 || !std::isinf(samples.count[i])) continue;
    const Complex position = position_of(i);
    std::optional<AttractingCycle>& neighbour = above[i % tile_side];
    std::optional<AttractingCycle> cycle = julia ? latest : std::nullopt;
    if (!cycle && neighbour) cycle = finder().follow(*neighbour, position);
    if (!cycle && latest) cycle = finder().follow(*latest, position);
    if (!cycle) cycle = finder().search(position, lattice_.limit, effort);
    if (!cycle && julia) return;
    neighbour = cycle;
    if (!cycle) continue;
    latest = cycle;
    samples.period[i] = static_cast<float>(cycle->period);
    samples.depth[i] =
        static_cast<float>((julia ? std::min(finder().julia_depth(*cycle, position), 1e30) : cycle->distance) /
                           std::sqrt(lattice_.shape.widest));
  }
}

}  // namespace mandelreel
