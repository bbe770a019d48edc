#include "render/plan/reference_chooser.h"

#include <numeric>

namespace mandelreel {
namespace {

/// How many view heights away a keyframe's reference may be. This leaves room for the moments on either side.
constexpr double key_reach = 8;

/// A keyframe tries this many of the deepest references, and then only its neighbours', so that the search stays short.
constexpr std::size_t most_shared_references = 256;

/// The most steps in a reference orbit under an automatic limit. A Julia set's critical orbit often never ends, and its
/// samples are not expected to follow it far.
constexpr std::uint64_t automatic_length = 100'000'000;
constexpr std::uint64_t automatic_julia_length = 4'000'000;
/// The most steps for a formula with folds (absolute values), where nothing stops an orbit that creeps for ever. Keys
/// in the disk cache depend on this value.
constexpr std::uint64_t automatic_folded_length = std::uint64_t{1} << 23;
/// The steps after which a written formula's orbit goes on only while it is on its way to resolving the view. Keys in
/// the disk cache depend on this value.
constexpr std::uint64_t automatic_written_length = std::uint64_t{1} << 20;
/// A scene whose `least_iterations` is above this is taken to expect a slow place, so its reference never stops early.
/// Keys in the disk cache depend on this value.
constexpr std::uint64_t highest_ordinary_floor = std::uint64_t{1} << 20;

}  // namespace

ReferenceChooser::ReferenceChooser(const Shot& shot, const Timeline& timeline)
    : shot_(shot), timeline_(timeline), channels_(shot.channels()), of_key_(shot.keyframes.size()) {
  const std::vector<Keyframe>& keys = shot.keyframes;
  std::vector<std::size_t> deepest_first(keys.size());
  std::iota(deepest_first.begin(), deepest_first.end(), 0);
  std::ranges::stable_sort(deepest_first,
                           [&](std::size_t a, std::size_t b) { return keys[b].view.zoom < keys[a].view.zoom; });
  std::vector<std::pair<Complex, std::shared_ptr<const ReferenceKey>>> made;
  for (const std::size_t i : deepest_first) {
    const Formula formula = timeline.at(keys[i].time).formula;
    const View& view = keys[i].view;
    const Complex roughly = view.centre.narrow();
    const double rough_reach = view.height().narrow() * std::sqrt(view.stretch.factor) * key_reach + 1e-12;
    const auto serving = std::ranges::find_if(made, [&](const auto& entry) {
      return extent(entry.first - roughly) < rough_reach && entry.second->serves(formula, view, key_reach);
    });
    if (serving != made.end()) of_key_[i] = serving->second;
    for (const std::size_t neighbour : {i - 1, i + 1}) {
      if (!of_key_[i] && neighbour < keys.size() && of_key_[neighbour] &&
          of_key_[neighbour]->serves(formula, view, key_reach))
        of_key_[i] = of_key_[neighbour];
    }
    if (of_key_[i]) continue;
    of_key_[i] = make(formula, view);
    if (made.size() < most_shared_references) made.emplace_back(roughly, of_key_[i]);
  }
}

std::shared_ptr<const ReferenceKey> ReferenceChooser::make(const Formula& formula, const View& view) const {
  const auto* power = formula.as<Power>();
  const std::uint64_t length = formula.as<Written>() != nullptr           ? automatic_written_length
                               : formula.is_julia()                       ? automatic_julia_length
                               : power == nullptr || power->keyed_as_step ? automatic_folded_length
                                                                          : automatic_length;
  const std::uint64_t automatic = std::max(shot_.fractal.least_iterations, length);
  const ReferenceBounds bounds{view.centre, view.least_height() * 0.5, shot_.fractal.iterations.value_or(automatic),
                               !shot_.fractal.iterations && shot_.fractal.least_iterations <= highest_ordinary_floor};
  return std::make_shared<const ReferenceKey>(formula, bounds, channels_);
}

std::shared_ptr<const ReferenceKey> ReferenceChooser::at(const Moment& moment) const {
  const Keyframe& from = timeline_.start_of(moment.leg);
  const Keyframe& to = timeline_.end_of(moment.leg);
  auto deeper = of_key_[moment.leg];
  auto wider = of_key_[std::min(moment.leg + 1, of_key_.size() - 1)];
  if (from.view.zoom < to.view.zoom) std::swap(deeper, wider);
  for (const auto& reference_key : {deeper, wider}) {
    if (reference_key->serves(moment.formula, moment.view)) return reference_key;
  }
  // A Julia set that is morphing has a new orbit at every moment.
  return make(moment.formula, moment.view);
}

}  // namespace mandelreel
