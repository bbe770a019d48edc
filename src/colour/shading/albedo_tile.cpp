#include "colour/shading/albedo_tile.h"

#include "colour/material/placement.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/shading/albedo_tile.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/palette/floats-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr hn::RebindToUnsigned<decltype(floats)> word;

static_assert(Placement::most_light < 65535 * compact_unit * 65535 * compact_unit);
static_assert(Placement::most_light < ((1 << IndexedSample::level_shift) - 1) * IndexedSample::light_unit);
static_assert(PaletteTable::finest == 1 << IndexedPalette::position_bits);

HWY_INLINE auto nearest_word(Floats value) { return hn::BitCast(word, hn::NearestInt(value)); }

void store_compact(const Colours& colours, std::uint16_t* roots) {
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

void store_indexed(const TableCoordinates& coordinates, std::uint32_t* words) {
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const auto level = hn::LoadU(floats, &coordinates.level[i]);
    const auto light =
        hn::IfThenElse(level == every(TableCoordinates::inside), every(1), hn::LoadU(floats, &coordinates.light[i]));
    hn::StoreU(hn::ShiftLeft<16>(nearest_word(hn::LoadU(floats, &coordinates.position[i]) * every(65536))) |
                   hn::ShiftLeft<IndexedSample::level_shift>(nearest_word(level)) |
                   nearest_word(light * every(1 / IndexedSample::light_unit)),
               word, words + i);
  }
}

void store_entries(const Colours& colours, std::uint32_t* entries) {
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    auto entry = hn::Zero(word);
    for (std::size_t channel = 0; channel < colours.size(); ++channel) {
      const int bits = IndexedPalette::bits[channel];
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

HWY_EXPORT(store_compact);
HWY_EXPORT(store_indexed);
HWY_EXPORT(store_entries);

namespace {

/// A table of counts is made for every frame, so it has only the even blur levels, up to this one.
constexpr int most_count_level = 30;

void round_levels_down(TableCoordinates& coordinates) {
  for (float& level : coordinates.level) {
    const int even = static_cast<int>(level) & ~1;
    level = static_cast<float>(even == TableCoordinates::inside ? even : std::min(even, most_count_level));
  }
}

}  // namespace

AlbedoTile::AlbedoTile(const Material& material, TileFormat tile_format, const Samples& samples, Spacing spacing,
                       std::pmr::memory_resource* memory)
    : bytes(albedo_bytes(tile_format), memory) {
  if (tile_format == TileFormat::indexed) {
    Placement placement;
    place(material.without_palette().base, samples, spacing, placement);
    TableCoordinates coordinates(placement, samples, false);
    if (material.base.method == Method::rank) round_levels_down(coordinates);
    HWY_DYNAMIC_DISPATCH(store_indexed)(coordinates, reinterpret_cast<std::uint32_t*>(bytes.data()));
    return;
  }
  Colours colours;
  apply_material(material, samples, spacing, colours);
  if (tile_format == TileFormat::compact) {
    HWY_DYNAMIC_DISPATCH(store_compact)(colours, reinterpret_cast<std::uint16_t*>(bytes.data()));
    return;
  }
  for (int y = 0; y < tile_side; ++y) {
    for (int channel = 0; channel < 3; ++channel)
      std::copy_n(&colours[channel][tile_index(0, y)], tile_side,
                  reinterpret_cast<float*>(bytes.data()) + colour_row(y, channel));
  }
}

// A level has as many entries as a tile has samples, so `look_up` can fill it as if it were a tile.
IndexedPalette::IndexedPalette(const PaletteTable& table, const Linear& interior)
    : entries((TableCoordinates::inside + 1) * tile_area) {
  static_assert(PaletteTable::finest == tile_area);
  Plane<float> light;
  light.fill(1);
  TableCoordinates coordinates(light);
  for (std::size_t i = 0; i < tile_area; ++i) coordinates.position[i] = (static_cast<float>(i) + 0.5F) / tile_area;
  Colours colours;
  for (int level = 0; level <= TableCoordinates::inside; ++level) {
    coordinates.level.fill(static_cast<float>(level));
    look_up(table, coordinates, interior, colours);
    HWY_DYNAMIC_DISPATCH(store_entries)(colours, &entries[level * tile_area]);
  }
}

// Each level is coloured as a tile whose samples have the entries' counts, and the distances that give that level's
// blur.
IndexedPalette::IndexedPalette(const Material& material, const ColourMap& index)
    : entries((TableCoordinates::inside + 1) * tile_area) {
  const Transfer& positions = index.ranks->rank;
  Samples samples(Channel::count | Channel::distance);
  Plane<float> rates;
  for (std::size_t i = 0; i < tile_area; ++i) {
    samples.count[i] = positions.count_at((static_cast<double>(i) + 0.5) / tile_area);
    rates[i] = static_cast<float>(positions.interval(samples.count[i]).rate);
  }
  Colours colours;
  const auto fill_level = [&](int level) {
    apply_material(material, samples, {.adjacent = false}, colours);
    HWY_DYNAMIC_DISPATCH(store_entries)(colours, &entries[level * tile_area]);
  };
  for (int level = 0; level <= most_count_level; level += 2) {
    const double blur = std::exp2((level + 0.5) / PaletteTable::levels_per_octave) / PaletteTable::finest;
    const auto distance_per_rate =
        static_cast<float>(TableCoordinates::blur_in_samples / (blur * std::log(index.power)));
    for (std::size_t i = 0; i < tile_area; ++i) samples.distance[i] = rates[i] * distance_per_rate;
    fill_level(level);
  }
  samples.clear();
  fill_level(TableCoordinates::inside);
}

}  // namespace mandelreel
#endif
