#include "colour/palette_lookup.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/palette_lookup.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

void look_up_lanes(const PaletteTable& table, const Placement& placement, Colours& colours) {
  const hn::ScalableTag<float> real;
  const hn::RebindToSigned<decltype(real)> whole;
  const auto all = [&](float value) HWY_ATTR { return hn::Set(real, value); };
  constexpr float per_octave = PaletteTable::levels_per_octave;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    // A float's bits, read as a whole number, are near enough its logarithm.
    const auto blur = hn::LoadU(real, &placement.blur[i]) * all(PaletteTable::finest);
    const auto octaves = hn::MulAdd(hn::ConvertTo(real, hn::BitCast(whole, blur)), all(0x1p-23F), all(-127 + 0.21F));
    const auto level = hn::Floor(hn::Min(hn::Max(octaves * all(per_octave), all(0)), all(PaletteTable::levels - 1)));
    const auto octave = hn::Floor((level + all(0.5F)) * all(1 / per_octave));
    const auto length = hn::BitCast(
        real, hn::BitCast(whole, all(PaletteTable::finest)) - hn::ShiftLeft<23>(hn::ConvertTo(whole, octave)));
    const auto start = all(2 * per_octave) * (all(PaletteTable::finest) - length) +
                       (level - octave * all(per_octave)) * length + level;
    const auto along = hn::LoadU(real, &placement.position[i]) * length;
    const auto entry = hn::Min(hn::Floor(along), length - all(1));
    const auto index = hn::ConvertTo(whole, start + entry);
    for (std::size_t channel = 0; channel < colours.size(); ++channel) {
      const auto before = hn::GatherIndex(real, table.channels[channel].data(), index);
      const auto after = hn::GatherIndex(real, table.channels[channel].data() + 1, index);
      hn::StoreU(hn::MulAdd(after - before, along - entry, before), real, &colours[channel][i]);
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(look_up_lanes);

void look_up(const PaletteTable& table, const Placement& placement, Colours& colours) {
  HWY_DYNAMIC_DISPATCH(look_up_lanes)(table, placement, colours);
}

}  // namespace mandelreel
#endif
