#include <algorithm>

#include "colour/material/placement.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/material/palette_lookup.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/palette/floats-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The greatest blur, in turns of the table, for a palette that does not repeat. More would reach round its ends.
constexpr float most_mirrored_blur = 0.05F;

HWY_INLINE void find_positions(bool mirrored, const Placement& placement, TableCoordinates& coordinates) {
  const hn::ScalableTag<double> real;
  const hn::Rebind<float, decltype(real)> narrow;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    const auto turns = hn::LoadU(real, &placement.turns[i]);
    const auto position = mirrored ? hn::Min(hn::Max(turns, hn::Zero(real)), hn::Set(real, 1)) * hn::Set(real, 0.5)
                                   : turns - hn::Floor(turns);
    hn::StoreU(hn::DemoteTo(narrow, position), narrow, &coordinates.position[i]);
  }
}

// Finds each sample's blur, in turns of the table. Within a sample of the set, the gradient is steep only for a tiny
// distance and says little of the range over the sample. The differences from its neighbours cap the blur there, which
// keeps dense detail from turning grey. Samples inside the set get a negative blur.
HWY_INLINE void find_blurs(bool mirrored, const Placement& placement, const Samples& samples, Plane<float>& blurs) {
  const hn::ScalableTag<double> real;
  const hn::Rebind<float, decltype(real)> narrow;
  const auto share = hn::Set(narrow, TableCoordinates::blur_in_samples * (mirrored ? 0.5F : 1));
  const auto most = hn::Set(narrow, mirrored ? most_mirrored_blur : 8);
  for (int y = 0; y < tile_side; ++y) {
    // At the tile's edge, the next but one stands in for the neighbour that is missing.
    const double* above = &placement.turns[tile_index(0, y > 0 ? y - 1 : y + 2)];
    const double* below = &placement.turns[tile_index(0, y + 1 < tile_side ? y + 1 : y - 2)];
    std::array<double, tile_side + 2> row;
    std::copy_n(&placement.turns[tile_index(0, y)], tile_side, &row[1]);
    row.front() = row[3];
    row.back() = row[tile_side - 2];
    for (std::size_t x = 0; x < tile_side; x += hn::Lanes(real)) {
      const std::size_t i = tile_index(0, y) + x;
      const auto gap = [&](const double* other) HWY_ATTR {
        return hn::Abs(hn::LoadU(real, other + x) - hn::LoadU(real, &placement.turns[i]));
      };
      const auto roughness =
          hn::DemoteTo(narrow, hn::Max(hn::Max(gap(above), gap(below)), hn::Max(gap(row.data()), gap(&row[2]))));
      const auto change = hn::LoadU(narrow, &placement.change[i]);
      const auto dense = hn::LoadU(narrow, &samples.distance[i]) < hn::Set(narrow, 1);
      const auto blur = hn::Min(hn::Abs(hn::IfThenElse(dense, hn::Min(change, roughness), change)) * share, most);
      const auto inside = hn::DemoteTo(narrow, hn::LoadU(real, &samples.count[i])) > hn::Set(narrow, 1e30F);
      hn::StoreU(hn::IfThenElse(inside, hn::Set(narrow, -1), blur), narrow, &blurs[i]);
    }
  }
}

constexpr hn::RebindToSigned<decltype(floats)> whole;
constexpr float per_octave = PaletteTable::levels_per_octave;

void find_coordinates(const Placement& placement, const Samples& samples, bool mirrored,
                      TableCoordinates& coordinates) {
  find_positions(mirrored, placement, coordinates);
  find_blurs(mirrored, placement, samples, coordinates.level);
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    // A float's bits, read as a whole number, are near enough its logarithm.
    const auto blur = hn::LoadU(floats, &coordinates.level[i]) * every(PaletteTable::finest);
    const auto octaves =
        hn::MulAdd(hn::ConvertTo(floats, hn::BitCast(whole, blur)), every(0x1p-23), every(-127 + 0.21F));
    const auto level =
        hn::Floor(hn::Min(hn::Max(octaves * every(per_octave), every(0)), every(PaletteTable::levels - 1)));
    hn::StoreU(hn::IfThenElse(blur < every(0), every(TableCoordinates::inside), level), floats, &coordinates.level[i]);
  }
}

void look_up_lanes(const PaletteTable& table, const TableCoordinates& coordinates, const Linear& interior,
                   Colours& colours) {
  const std::array<double, 3> inner{interior.x, interior.y, interior.z};
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const auto inside = hn::LoadU(floats, &coordinates.level[i]) == every(TableCoordinates::inside);
    const auto level = hn::IfThenZeroElse(inside, hn::LoadU(floats, &coordinates.level[i]));
    const auto octave = hn::Floor((level + every(0.5)) * every(1 / per_octave));
    const auto length = hn::BitCast(
        floats, hn::BitCast(whole, every(PaletteTable::finest)) - hn::ShiftLeft<23>(hn::ConvertTo(whole, octave)));
    const auto start = every(2 * per_octave) * (every(PaletteTable::finest) - length) +
                       (level - octave * every(per_octave)) * length + level;
    const auto along = hn::LoadU(floats, &coordinates.position[i]) * length;
    const auto entry = hn::Min(hn::Floor(along), length - every(1));
    const auto index = hn::ConvertTo(whole, start + entry);
    for (std::size_t channel = 0; channel < colours.size(); ++channel) {
      const auto before = hn::GatherIndex(floats, table.channels[channel].data(), index);
      const auto after = hn::GatherIndex(floats, table.channels[channel].data() + 1, index);
      const auto colour = hn::MulAdd(after - before, along - entry, before) * hn::LoadU(floats, &coordinates.light[i]);
      hn::StoreU(hn::IfThenElse(inside, every(inner[channel]), colour), floats, &colours[channel][i]);
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(find_coordinates);
HWY_EXPORT(look_up_lanes);

TableCoordinates::TableCoordinates(const Placement& placement, const Samples& samples, bool mirrored)
    : light(placement.light) {
  HWY_DYNAMIC_DISPATCH(find_coordinates)(placement, samples, mirrored, *this);
}

void look_up(const PaletteTable& table, const TableCoordinates& coordinates, const Linear& interior, Colours& colours) {
  HWY_DYNAMIC_DISPATCH(look_up_lanes)(table, coordinates, interior, colours);
}

}  // namespace mandelreel
#endif
