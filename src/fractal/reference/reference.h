#pragma once

#include "fractal/reference/analytic_reference.h"
#include "fractal/reference/folded_reference.h"
#include "fractal/reference/written_reference.h"
#include "fractal/samples/tolerances.h"
#include "fractal/written/quadratic_form.h"

namespace mandelreel {

class Reference;

/// The reference orbits of a written formula (one that the user typed as expressions). A formula that is z² + m after a
/// change of variable also has the reference of z² + m, so that the faster built-in kernel can iterate it.
class WrittenReferences {
 public:
  struct Quadratic {
    QuadraticForm form;
    std::shared_ptr<const Reference> reference;
  };

  WrittenReferences(Formula formula, ReferenceBounds bounds, Channels channels, Cancel cancel,
                    const OrbitProgress& progress, const OrbitStore& store);

  [[nodiscard]] const std::optional<Quadratic>& quadratic() const { return quadratic_; }
  /// The orbits for the interpreter. A quadratic seldom needs them, so for one they are computed on first use.
  [[nodiscard]] const WrittenReference& interpreted(Cancel cancel, const OrbitProgress& progress = {},
                                                    const OrbitStore& store = {}) const;

  [[nodiscard]] std::size_t bytes() const;
  /// The length in iterations of the reference orbit, if it was stopped before it was complete.
  [[nodiscard]] std::optional<std::uint64_t> cut_short_at() const;

 private:
  struct OnDemand {
    std::mutex making;  ///< Guards `made`.
    std::unique_ptr<const WrittenReference> made;
  };

  Formula formula_;
  ReferenceBounds bounds_;
  Channels channels_;
  std::optional<Quadratic> quadratic_;
  std::unique_ptr<OnDemand> interpreted_ = std::make_unique<OnDemand>();
};

/// The reference orbits for perturbation around one point: deep samples are iterated as offsets from them. Each kind of
/// `Rule` has its own kind of reference.
class Reference {
 public:
  Reference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
            const OrbitProgress& progress = {}, const OrbitStore& store = {});

  /// Throws `std::bad_variant_access` if the formula's rule has another kind of reference.
  template <class Kind>
  [[nodiscard]] const Kind& as() const {
    return std::get<Kind>(orbits_);
  }

  [[nodiscard]] std::size_t bytes() const;
  /// The length in iterations of the orbit of 0, if it was stopped before it was complete. Samples would lose their
  /// precision beyond that length.
  [[nodiscard]] std::optional<std::uint64_t> cut_short_at() const;

 private:
  using Orbits = std::variant<AnalyticReference, FoldedReference, WrittenReferences>;

  Orbits orbits_;
};

/// Whether samples `spacing` apart, in units of the plane, are too close for plain doubles and need perturbation.
inline bool needs_reference(const Formula& formula, const FloatExp& spacing) {
  return log2(spacing) * (formula.is_julia() ? formula.power() : 1) < log_least_plain_spacing;
}

}  // namespace mandelreel
