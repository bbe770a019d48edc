#include "colour/shading/pigment.h"

#include "colour/material/placement.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/shading/pigment.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/palette/floats-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr hn::RebindToUnsigned<decltype(floats)> word;

static_assert(Placement::most_light < 65535 * compact_unit * 65535 * compact_unit);
static_assert(Placement::most_light < ((1 << Places::level_shift) - 1) * Places::light_unit);
static_assert(PaletteTable::finest == 1 << QuickTable::position_bits);

HWY_INLINE auto nearest_word(Floats value) { return hn::BitCast(word, hn::NearestInt(value)); }

void keep_compact(const Colours& colours, std::uint16_t* roots) {
  const hn::Rebind<std::uint16_t, decltype(floats)> narrow;
  for (int y = 0; y < tile_side; ++y) {
    for (int channel = 0; channel < 3; ++channel) {
      for (int x = 0; x < tile_side; x += static_cast<int>(hn::Lanes(floats))) {
        const auto root = hn::Sqrt(hn::ZeroIfNegative(hn::LoadU(floats, &colours[channel][tile_index(x, y)])));
        hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(root * every(1 / compact_unit))), narrow,
                   roots + colour_row(y, channel) + x);
      }
    }
  }
}

void keep_places(const Readings& readings, std::uint32_t* words) {
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const auto level = hn::LoadU(floats, &readings.level[i]);
    const auto light =
        hn::IfThenElse(level == every(Readings::inside), every(1), hn::LoadU(floats, &readings.light[i]));
    hn::StoreU(hn::ShiftLeft<16>(nearest_word(hn::LoadU(floats, &readings.position[i]) * every(65536))) |
                   hn::ShiftLeft<Places::level_shift>(nearest_word(level)) |
                   nearest_word(light * every(1 / Places::light_unit)),
               word, words + i);
  }
}

void keep_entries(const Colours& colours, std::uint32_t* entries) {
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    auto entry = hn::Zero(word);
    for (std::size_t channel = 0; channel < colours.size(); ++channel) {
      const int bits = QuickTable::bits[channel];
      const auto root = hn::Sqrt(hn::Clamp(hn::LoadU(floats, &colours[channel][i]), every(0), every(1)));
      entry = hn::ShiftLeftSame(entry, bits) | nearest_word(root * every((1 << bits) - 1));
    }
    hn::StoreU(entry, word, entries + i);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(keep_compact);
HWY_EXPORT(keep_places);
HWY_EXPORT(keep_entries);

Pigment::Pigment(const Paint& paint, Keeping keeping, const Samples& samples, Spacing spacing,
                 std::pmr::memory_resource* memory)
    : bytes(pigment_bytes(keeping), memory) {
  if (keeping == Keeping::places) {
    Placement placement;
    place(paint.placing().base, samples, spacing, placement);
    HWY_DYNAMIC_DISPATCH(keep_places)
    (Readings(placement, samples, false), reinterpret_cast<std::uint32_t*>(bytes.data()));
    return;
  }
  Colours colours;
  paint_tile(paint, samples, spacing, colours);
  if (keeping == Keeping::compact) {
    HWY_DYNAMIC_DISPATCH(keep_compact)(colours, reinterpret_cast<std::uint16_t*>(bytes.data()));
    return;
  }
  for (int y = 0; y < tile_side; ++y) {
    for (int channel = 0; channel < 3; ++channel)
      std::copy_n(&colours[channel][tile_index(0, y)], tile_side,
                  reinterpret_cast<float*>(bytes.data()) + colour_row(y, channel));
  }
}

// A level is as long as a tile, so it is looked up as one.
QuickTable::QuickTable(const PaletteTable& table, const Linear& interior)
    : entries((Readings::inside + 1) * tile_area) {
  static_assert(PaletteTable::finest == tile_area);
  Plane<float> light;
  light.fill(1);
  Readings readings(light);
  for (std::size_t i = 0; i < tile_area; ++i) readings.position[i] = (static_cast<float>(i) + 0.5F) / tile_area;
  Colours colours;
  for (int level = 0; level <= Readings::inside; ++level) {
    readings.level.fill(static_cast<float>(level));
    look_up(table, readings, interior, colours);
    HWY_DYNAMIC_DISPATCH(keep_entries)(colours, &entries[level * tile_area]);
  }
}

}  // namespace mandelreel
#endif
