#include "render/plan/coarse_view.h"

#include <bit>

#include "base/threads/parallel.h"
#include "render/camera/grid_layout.h"

namespace mandelreel {
namespace {

constexpr std::uint64_t first_limit = 4096;
constexpr std::uint64_t last_limit = std::uint64_t{1} << 33;
/// The iteration limit as a multiple of the highest count. The share of samples above a count falls at least as fast as
/// 1 / count. The highest of a thousand lies near the 0.1% mark, so this factor leaves a few in a hundred thousand.
constexpr double limit_margin = 12;
/// Raising the limit stops once a round has cost this many steps a sample.
constexpr double most_steps = 400'000;
/// `most_steps` for formulas with folds (absolute values), in whose chaotic regions samples go on escaping at any
/// limit.
constexpr double most_folded_steps = 20'000;
/// A view so wide that plain doubles serve is taken to be all interior if nothing escapes within this many iterations.
constexpr std::uint64_t last_limit_of_wide_black = std::uint64_t{1} << 20;

/// The mean cost of a sample, in steps, that a view may have for the sake of the last 2% of lingering orbits.
constexpr double most_lingering_steps = 2000;

/// Whether a formula may have whole regions whose orbits never settle, and of which a few escape however late, as about
/// the nearly neutral points of the phoenix.
bool has_lingering_orbits(const Formula& formula) {
  return formula.as<Written>() != nullptr && !formula.capabilities().routes;
}

CoarseView summarise(const Samples& samples, Size size, const Effort& effort, bool clears_dust) {
  CoarseView coarse;
  const double share = 1 / size.area();
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const std::size_t i = tile_index(x, y);
      coarse.inside += std::isinf(samples.count[i]) ? share : 0;
      coarse.detail += samples.distance[i] < 1 ? share : 0;
      if (!std::isinf(samples.count[i])) coarse.highest = std::max(coarse.highest, samples.count[i]);
      // Counts right on the boundary are chaotic, and would differ between processors. Resolved ones are not.
      if (!std::isinf(samples.count[i]) && (clears_dust || samples.distance[i] > 1e-7F))
        coarse.counts.push_back(samples.count[i]);
    }
  }
  std::ranges::sort(coarse.counts);
  coarse.undecided = static_cast<double>(effort.undecided) * share;
  coarse.steps = static_cast<double>(effort.steps) * share;
  return coarse;
}

/// How far it is worth raising the limit. Beyond the end of a reference that was cut short, samples
/// would lose their precision.
std::uint64_t highest_limit(const Reference* reference, const CoarseView& coarse) {
  if (reference == nullptr) return coarse.highest > 0 ? last_limit : last_limit_of_wide_black;
  return reference->cut_short_at().value_or(last_limit);
}

}  // namespace

void prepare_reference(const ReferenceKey& reference_key, Size size, ReferenceCache& references,
                       const Control& control) {
  if (!needs_reference(reference_key.formula, reference_key.bounds.radius * (2.0 / size.height))) return;
  references.get(reference_key, control.cancel, [&](double done) { control.progress({"reference orbit", done}); });
}

void prepare_references(std::span<const ReferenceKey* const> keys, Size size, ReferenceCache& references,
                        const Control& control) {
  std::mutex reporting;
  std::vector<double> done(keys.size());
  in_parallel(keys.size(), [&](std::size_t i) {
    const auto report = [&](Progress now) {
      const std::lock_guard lock(reporting);
      done[i] = now.fraction;
      now.fraction = std::ranges::min(done);
      control.progress(now);
    };
    prepare_reference(*keys[i], size, references, {control.cancel, report});
    const std::lock_guard lock(reporting);
    done[i] = 1;
  });
}

CoarseView sample_coarsely(const CoarseRequest& request, const ReferenceKey& reference_key, ReferenceCache& references,
                           Cancel cancel) {
  const auto& [view, size, fractal, options, clears_dust] = request;
  const FloatExp spacing = view.height() * (1.0 / size.height);
  const Complex origin =
      (applied(view.stretch.to_picture(), view.centre - reference_key.bounds.centre) / spacing).narrow() +
      coarse_origin(size);
  Lattice lattice{reference_key.formula,
                  reference_key.bounds.centre,
                  spacing * Complex{1, 0},
                  origin,
                  fractal.iterations.value_or(std::max(first_limit, fractal.least_iterations)),
                  options,
                  {},
                  view.stretch};
  if (clears_dust) lattice.dust = survey_dust(view, lattice.centre);
  const auto reference =
      needs_reference(reference_key.formula, lattice.spacing()) ? references.get(reference_key, cancel) : nullptr;
  const auto samples = std::make_shared<Samples>(Channel::count | Channel::distance);
  while (true) {
    const Effort effort = iterate(lattice, reference.get(), {0, 0, size.width, size.height}, *samples, cancel);
    CoarseView coarse = summarise(*samples, size, effort, clears_dust);
    const double wanted = limit_margin * (coarse.counts.empty() ? 0 : coarse.counts.back());
    const auto tried = static_cast<double>(lattice.limit);
    // Samples that are undecided far beyond every count are inside, though not yet proved to be.
    const bool unseen = coarse.undecided > 0.2 && (coarse.highest == 0 || limit_margin * coarse.highest > tried);
    const bool unsure = unseen || (coarse.undecided > 0 && wanted > tried);
    const std::uint64_t most = highest_limit(reference.get(), coarse);
    if (unsure && !fractal.iterations && lattice.limit < most &&
        coarse.steps < (reference_key.formula.capabilities().settles ? most_steps : most_folded_steps)) {
      lattice.limit = std::min(8 * lattice.limit, most);
      continue;
    }
    // If nothing escaped, a high limit would only make black slow.
    double enough = std::max(wanted, unsure && coarse.highest > 0 ? tried : 0);
    if (has_lingering_orbits(reference_key.formula) && coarse.undecided > 0)
      enough = std::min(enough, std::max(4 * coarse.quantile(0.98), tried * most_lingering_steps / coarse.steps));
    const std::uint64_t chosen = std::min(std::bit_ceil(static_cast<std::uint64_t>(enough)), most);
    coarse.limit = fractal.iterations.value_or(std::max({chosen, first_limit, fractal.least_iterations}));
    coarse.steps *= 1 - coarse.undecided * std::max(0.0, 1 - static_cast<double>(coarse.limit) / tried);
    coarse.given_up_at = unseen && !fractal.iterations ? lattice.limit : 0;
    coarse.samples = samples;
    return coarse;
  }
}

std::vector<double> counts_in_frame(const CoarseRequest& request, const Video& video, const ReferenceKey& reference_key,
                                    ReferenceCache& references, Cancel cancel) {
  const View& view = request.view;
  const Size size = request.size;
  const Point& centre = reference_key.bounds.centre;
  const FloatExp spacing = view.height() * (1.0 / size.height);
  Lattice lattice{reference_key.formula,
                  centre,
                  spacing * Complex{1, 0},
                  (applied(view.stretch.to_picture(), view.centre - centre) / spacing).narrow(),
                  request.fractal.iterations.value_or(first_limit),
                  request.options,
                  {},
                  view.stretch};
  if (request.clears_dust) lattice.dust = survey_dust(view, centre);
  // Each row and column is moved by a different part of a sample, so that none follows an axis of symmetry.
  const auto [right, down] = screen_axes(view.rotation, video.flip);
  const double scale = static_cast<double>(size.height) / video.size.short_side();
  const auto positions = std::make_unique<Plane<Complex>>();
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const auto jitter = [](int i) { return std::fmod(0.3 + i * std::numbers::phi, 1.0); };
      (*positions)[tile_index(x, y)] = right * (((x + jitter(y)) / size.width - 0.5) * video.size.width * scale) +
                                       down * (((y + jitter(x)) / size.height - 0.5) * video.size.height * scale);
    }
  }
  const auto reference =
      needs_reference(reference_key.formula, lattice.spacing()) ? references.get(reference_key, cancel) : nullptr;
  Samples samples(Channel::count | Channel::distance);
  const Effort effort =
      iterate(lattice, reference.get(), {0, 0, size.width, size.height, false, positions.get()}, samples, cancel);
  return summarise(samples, size, effort, true).counts;
}

}  // namespace mandelreel
