#include "fractal/reference/written_step.h"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "fractal/samples/tolerances.h"
#include "fractal/written/step_bounds.h"

namespace mandelreel {
namespace {

/// Doubles can take a step whose coefficients are below 2 to this power.
constexpr std::int64_t log_greatest_coefficient = 100;
/// A step's smallest terms may underflow if its linear part, or else every coefficient, is above 2 to this power.
constexpr std::int64_t log_least_coefficient = -300;

float bounded_log(const FloatExp& size) { return static_cast<float>(std::max(log2(size), -Bla::unbounded)); }

using Direction = std::vector<Complex>;

Direction slanting(std::size_t variables) {
  Direction made;
  for (std::size_t i = 0; i < variables; ++i) made.push_back(turn(37.0 + 100.0 * static_cast<double>(i)));
  return made;
}

/// A direction after a step, or with `backwards` a covector before it, scaled to a size near 1.
Direction carried(const BlockMatrix& slope, const Direction& direction, bool backwards) {
  Direction made(direction.size());
  double largest = 0;
  for (std::size_t i = 0; i < made.size(); ++i) {
    for (std::size_t k = 0; k < made.size(); ++k) {
      const Matrix& block = backwards ? slope.block(k, i) : slope.block(i, k);
      made[i] =
          made[i] + (backwards ? Matrix{{block.x.re, block.y.re}, {block.x.im, block.y.im}} : block)(direction[k]);
    }
    largest = std::max(largest, extent(made[i]));
  }
  if (largest < 0x1p-900) return slanting(made.size());
  for (Complex& each : made) each = each * (1 / largest);
  return made;
}

// Offsets soon line up with one direction. What becomes of an orbit depends, to first order, on one covector applied to
// its offset. Where the two are nearly at right angles, as at a tangency of a Hénon map, their product cancels, and an
// error does not.
void find_amplification(std::span<WrittenStep> steps, const WrittenMap& map) {
  std::vector<Direction> offsets{slanting(map.continuous)};
  for (const WrittenStep& step : steps) offsets.push_back(carried(step.slopes.by_variables, offsets.back(), false));
  Direction covector = slanting(map.continuous);
  for (std::size_t m = steps.size(); m-- > 0;) {
    WrittenStep& step = steps[m];
    // The step's own terms are those of the offset before it.
    covector = carried(step.slopes.by_variables, covector, true);
    Complex product;
    double terms = 0;
    for (std::size_t i = 0; i < map.continuous; ++i) {
      product = product + conj(covector[i]) * offsets[m][i];
      terms += extent(covector[i]) * extent(offsets[m][i]);
    }
    const double here = std::max(0.0, std::log2((terms + 0x1p-900) / (extent(product) + 0x1p-900)));
    step.log.amplification = static_cast<float>(here);
    // The variables share an exponent, in which z must not underflow.
    const FloatExp of_z = step.slopes.by_variables.gain(0);
    if (!of_z.is_zero() && of_z.exponent < step.slopes.by_variables.exponent + 2 * log_least_coefficient)
      step.log.amplification = static_cast<float>(-log_least_coefficient);
  }
}

/// The offset at which some variable's non-linear part is as large as its linear part. The other variables' offsets may
/// be far smaller than its own, so only its derivative by itself counts, if it has one.
FloatExp least_reach(const WrittenMap& map, const Program& program, const BlockMatrix& slopes,
                     const StepBounds& bounds) {
  if (map.rebases) return bounded_ratio(slopes.gain(0), bounds.result.bend);
  FloatExp least = unbounded_offset;
  for (std::size_t i = 0; i < map.continuous; ++i) {
    const bool feeds_back = program.slopes[i * (map.continuous + 2)][0] != Graph::zero;
    least = std::min(least, bounded_ratio(feeds_back ? widest(slopes.at(i, i)) : slopes.gain(i), bounds.bends[i]));
  }
  return least;
}

}  // namespace

WrittenStep::WrittenStep(const WrittenMap& map, const Program& program, const ExactProgram& run, StepSlopes derivatives)
    : slopes(std::move(derivatives)) {
  std::int64_t least = 0;
  std::int64_t greatest = 0;
  values.reserve(program.shared.coefficients.size());
  for (const NodeId id : program.shared.coefficients) {
    const PartsExp parts = run[id].parts();
    values.push_back(signed_narrow(parts));
    for (const FloatExp& part : {parts.re, parts.im}) {
      least = std::min(least, part.is_zero() ? 0 : part.exponent);
      greatest = std::max(greatest, part.exponent);
    }
  }
  if (least < 3 * log_least_coefficient || greatest > -3 * log_least_coefficient) {
    for (const NodeId id : program.shared.coefficients) wide.push_back(run[id].parts());
  }
  const FloatExp slope = slopes.by_variables.gain(0);
  is_ordinary = greatest < log_greatest_coefficient && std::max(least, slope.exponent) > log_least_coefficient;

  const StepBounds bounds(program, run, slope);
  const FloatExp z_size = abs(value(0).whole());
  const FloatExp range(map.returns_from_infinity ? map.plain_range / 0x1p10 : map.bailout);
  log = {.reach = bounded_log(least_reach(map, program, slopes.by_variables, bounds)),
         .branch = bounded_log(bounds.to_branch),
         .fold = bounded_log(bounds.to_fold),
         .end = bounded_log(bounds.to_end),
         .large = bounded_log(range < z_size ? unbounded_offset : std::max(FloatExp(1), z_size) * plain_offset),
         .gain = bounded_log(widest(slopes.by_variables)),
         .bend = bounded_log(bounds.result.bend)};
}

WrittenBla WrittenStep::bla() const {
  // Offsets this large are rescaled, which an approximation does not do.
  const bool is_vast = extent(values.front()) > pow2(log_greatest_coefficient);
  const float reach = is_vast ? static_cast<float>(-Bla::unbounded) : log.reach - log.amplification;
  const float clear = std::min({log.branch, log.fold, log.end, log.large});
  return {slopes.by_variables, slopes.by_c, {reach, reach}, {clear, clear}};
}

std::size_t WrittenStep::bytes() const {
  const std::size_t blocks = slopes.by_c.rows > 1 ? slopes.by_c.rows * (slopes.by_c.rows + 1) : 0;
  return sizeof(WrittenStep) + values.size() * sizeof(Complex) + wide.size() * sizeof(PartsExp) +
         blocks * sizeof(Matrix);
}

void WrittenStep::store(std::vector<Complex>& numbers) const {
  const auto real = [](auto value) { return static_cast<double>(value); };
  numbers.push_back({real(is_ordinary) + 2 * real(near != nullptr) + 4 * real(!wide.empty()), real(gap.exponent)});
  numbers.push_back(gap.mantissa);
  for (const Complex pair : std::bit_cast<std::array<Complex, 2>>(log)) numbers.push_back(pair);
  numbers.push_back({real(slopes.by_variables.exponent), real(slopes.by_c.exponent)});
  for (const BlockMatrix* slope : {&slopes.by_variables, &slopes.by_c}) {
    for (const Matrix& block : slope->blocks()) numbers.insert(numbers.end(), {block.x, block.y});
  }
  numbers.insert(numbers.end(), values.begin(), values.end());
  for (const auto& [re, im] : wide)
    numbers.insert(numbers.end(), {{re.mantissa, real(re.exponent)}, {im.mantissa, real(im.exponent)}});
}

bool WrittenStep::load(std::span<const Complex>& numbers, const Program& program, std::size_t continuous) {
  const auto next = [&] {
    if (numbers.empty()) throw std::out_of_range("a stored orbit ends within a step");
    return std::exchange(numbers, numbers.subspan(1)).front();
  };
  const auto whole = [](double value) { return static_cast<std::int64_t>(value); };
  const auto next_part = [&] {
    const Complex pair = next();
    return FloatExp(pair.re, whole(pair.im));
  };
  const Complex head = next();
  const std::int64_t flags = whole(head.re);
  is_ordinary = (flags & 1) != 0;
  gap = ComplexExp(next(), whole(head.im));
  log = std::bit_cast<Logs>(std::array{next(), next()});
  slopes = {{continuous, continuous}, {continuous, 1}};
  const Complex exponents = next();
  slopes.by_variables.exponent = whole(exponents.re);
  slopes.by_c.exponent = whole(exponents.im);
  for (BlockMatrix* slope : {&slopes.by_variables, &slopes.by_c}) {
    for (Matrix& block : slope->blocks()) block = {next(), next()};
  }
  values.resize(program.shared.coefficients.size());
  std::ranges::generate(values, next);
  wide.resize((flags & 4) != 0 ? values.size() : 0);
  for (PartsExp& each : wide) each = {next_part(), next_part()};
  return (flags & 2) != 0;
}

void look_ahead(std::span<WrittenStep> steps, const WrittenMap& map) {
  for (std::size_t m = 0; map.converge > 0 && m + 1 < steps.size(); ++m) {
    WrittenStep::Logs& log = steps[m].log;
    const float later = steps[m + 1].log.end - 1;
    log.end = std::min({log.end, later - log.gain, (later - log.bend) / 2});
  }
  if (map.continuous > 1) find_amplification(steps, map);
}

}  // namespace mandelreel
