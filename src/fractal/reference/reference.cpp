#include "fractal/reference/reference.h"

namespace mandelreel {

// NOLINTBEGIN(misc-no-recursion): a written formula's reference holds at most one more, which is built in.

WrittenReferences::WrittenReferences(Formula formula, ReferenceBounds bounds, Channels channels, Cancel cancel,
                                     const OrbitProgress& progress, const OrbitStore& store)
    : formula_(std::move(formula)), bounds_(bounds), channels_(channels) {
  const auto form = QuadraticForm::of(formula_, bounds.centre, Seed::critical(formula_, bounds).most_bits(2));
  if (!form) {
    static_cast<void>(interpreted(cancel, progress, store));
    return;
  }
  bounds.centre = form->centre;
  bounds.radius = bounds.radius * abs(form->slope);
  quadratic_ = {*form, std::make_shared<const Reference>(Formula{}, bounds, channels, cancel, progress, store)};
}

const WrittenReference& WrittenReferences::interpreted(Cancel cancel, const OrbitProgress& progress,
                                                       const OrbitStore& store) const {
  const std::lock_guard lock(interpreted_->making);
  auto& made = interpreted_->made;
  if (!made) made = std::make_unique<const WrittenReference>(formula_, bounds_, channels_, cancel, progress, store);
  return *made;
}

std::size_t WrittenReferences::bytes() const {
  return quadratic_ ? quadratic_->reference->bytes() : interpreted({}).start().bytes();
}

std::optional<std::uint64_t> WrittenReferences::cut_short_at() const {
  if (quadratic_) return quadratic_->reference->cut_short_at();
  const WrittenOrbit& start = interpreted({}).start().orbit();
  return start.cut_short ? std::optional(start.last()) : std::nullopt;
}

Reference::Reference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                     const OrbitProgress& progress, const OrbitStore& store)
    : orbits_(match(
          formula.rule,
          [&](const Power&) -> Orbits {
            return AnalyticReference::of(formula, bounds, channels, cancel, progress, store);
          },
          [&](const Folded&) -> Orbits { return FoldedReference(formula, bounds, channels, cancel, progress, store); },
          [&](const Written&) -> Orbits {
            return WrittenReferences(formula, bounds, channels, cancel, progress, store);
          })) {}

std::size_t Reference::bytes() const {
  return std::visit([](const auto& orbits) { return orbits.bytes(); }, orbits_);
}

std::optional<std::uint64_t> Reference::cut_short_at() const {
  return std::visit([](const auto& orbits) { return orbits.cut_short_at(); }, orbits_);
}

// NOLINTEND(misc-no-recursion)

}  // namespace mandelreel
