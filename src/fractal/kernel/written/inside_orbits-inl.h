// What colourings read of the orbits that do not end, in a formula that the user typed as expressions. The samples are
// iterated again for this, in plain doubles and with every step.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_INSIDE_ORBITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_INSIDE_ORBITS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_INSIDE_ORBITS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_INSIDE_ORBITS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/fresh_samples-inl.h"
#include "fractal/kernel/written/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Fills `Channel::inside_orbit`, and `Channel::angle` inside the set. Call this when the tile is finished.
template <class Kind>
void describe_inside_orbits(WrittenTile<Kind>& tile, const TileRequest& request) {
  Samples& out = tile.samples;
  std::vector<std::uint16_t> ids = wanted_ids(request);
  std::erase_if(ids, [&](std::uint16_t id) { return !std::isinf(out.count[id]); });
  tile.follow(nullptr);
  const std::uint64_t steps = std::min(tile.lattice.limit, longest_inside_orbit);
  for (std::size_t first = 0; first < ids.size(); first += block_size) {
    tile.cancel.check();
    const std::size_t count = std::min(block_size, ids.size() - first);
    WrittenGroup<Kind, block_size> group{};
    group.live = group.first_lanes(count);
    for (std::size_t lane = 0; lane < count; ++lane) group.c.set(lane, tile.offset(ids[first + lane]));
    start_at_first_step(tile, group);
    load_registers(tile, group);
    Register nearest;  // The least |z|² so far, and its step.
    for (std::size_t i = 0; i < count; i += lanes) nearest.set(i, all(Complex{1e10, 0}));
    for (std::uint64_t n = 0; n < steps; ++n) {
      const Program& program = tile.map.step(n % tile.phases);
      tile.run(program, program.plain, count);
      tile.work.registers.move_on();
      tile.effort.steps += (cost::written_step + program.plain.cost) * count;
      for (std::size_t i = 0; i < count; i += lanes) {
        const ComplexVec here{norm(tile.registers(Bank::now, tile.map.shown).z().vector(i)),
                              all(static_cast<double>(n + 1))};
        // Rounding must not make a later turn of a cycle the nearest.
        nearest.set(i, choose(here.re < nearest.vector(i).re * all(1 - 0x1p-46), here, nearest.vector(i)));
      }
    }
    for (std::size_t lane = 0; lane < count; ++lane) {
      const std::size_t id = ids[first + lane];
      const Complex last = tile.registers(Bank::now, tile.map.shown).z().one(lane);
      out.nearest[id] = static_cast<float>(std::sqrt(nearest.one(lane).re));
      out.nearest_step[id] = static_cast<float>(nearest.one(lane).im);
      if (out.angle_x.empty() || !(extent(last) < 1e30)) continue;
      out.angle_x[id] = static_cast<float>(last.re);
      out.angle_y[id] = static_cast<float>(last.im);
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
