// The kernel's *map* (a formula's arithmetic, with the state of one tile) for a formula that the user typed as
// expressions. This map shares the built-in maps' groups, bilinear approximations, rebasing and scheduling. Its steps
// are interpreted, and its orbits end by other rules.
//
// written_kernel.cpp makes an `InterpretedMap` for each tile, and every stage takes it as `tile`. z is an orbit's
// value, and d its derivative by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/context-inl.h"
#include "fractal/kernel/written/offsets-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A value with its derivatives by the position in samples.
struct Varying {
  ComplexVec z;
  Jacobian d;
};

HWY_INLINE Varying choose(Mask mask, const Varying& yes, const Varying& no) {
  return {choose(mask, yes.z, no.z), choose(mask, yes.d, no.d)};
}

/// The number of vectors that are interpreted at a time, which spreads the cost of dispatching each operation.
constexpr std::size_t interpreted_vectors = 2;

/// Room for the values of the longest program.
struct WrittenScratch {
  Varying values[Program::max_size * interpreted_vectors];
  Offset<VectorArithmetic> offsets[Program::max_size * 3];
  std::array<Offset<WideArithmetic>, Program::max_size * 3> wide_offsets;
};

/// One tile of a written formula, with the formula's compiled programs. `deep` is the reference, if there is one.
struct InterpretedMap : TileContext<Matrix> {
  InterpretedMap(const Lattice& samples_of, const WrittenReference* deep, const TileRequest& request, Samples& out,
                 SamplePlanes& kept, WrittenScratch& room, Cancel stop)
      : TileContext(samples_of, samples_of.axes(), std::get<Written>(samples_of.formula.rule).formula->steps.size(),
                    request, out, kept, stop),
        lattice(samples_of),
        reference(deep),
        map(std::get<Written>(lattice.formula.rule)),
        scratch(room),
        conformal(map.analytic && lattice.stretch.is_none()) {
    const auto rounded_values = [](const Program& program) {
      const ExactProgram exact(program, 128);
      std::vector<Complex> values;
      for (const BigComplex& value : exact.values())
        values.push_back(value.is_finite() ? value.value().narrow() : Complex{std::nan(""), 0});
      return values;
    };
    for (const Program& program : map.programs) constants.push_back(rounded_values(program));
    start_constants = rounded_values(map.start);
  }

  /// The number by which the rebase queue (`Visit::orbit`) names a critical point's orbit.
  std::size_t number_of(const CriticalPoint* point) {
    const auto number = static_cast<std::size_t>(std::ranges::find(points, point) - points.begin());
    if (number == points.size()) points.push_back(point);
    return number;
  }

  /// The critical orbit that `number_of` gave this number, and its first *phase*: which of a hybrid's steps comes
  /// first.
  [[nodiscard]] std::pair<const WrittenOrbit*, std::size_t> critical_orbit(std::size_t number) const {
    return {&reference->orbit_of(*points[number], cancel), points[number]->phase};
  }

  const Lattice& lattice;
  const WrittenReference* reference;  ///< Null when plain doubles serve throughout.
  WrittenMap map;
  WrittenScratch& scratch;
  bool conformal;  ///< Whether each derivative along the columns is i times that along the rows.
  std::vector<std::vector<Complex>> constants;  ///< For each program, the values of the instructions that do not vary.
  std::vector<Complex> start_constants;         ///< The values of the start program's instructions that do not vary.
  std::vector<const CriticalPoint*> points;     ///< The critical points met so far, indexed by `number_of`.
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
