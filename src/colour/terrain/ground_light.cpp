#include "colour/terrain/ground_light.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/terrain/ground_light.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/shading/quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using ShadowPlanes = std::array<Plane<float>, ShadowTile::value_count>;

/// How much warmer the sun is than white, and so how much cooler the sky, for red, green and blue.
constexpr std::array<double, 3> warmth{0.16, 0.02, -0.22};

/// Interpolates one value of the patch at each fine sample.
void enlarge(const ShadowPatch& patch, std::size_t value, Plane<float>& fine) {
  const auto first_row = static_cast<int>(patch.corner.im);
  const auto last_row = static_cast<int>(patch.corner.im + (tile_side - 1) * patch.spacing) + 1;
  std::array<std::int32_t, tile_side> columns{};
  std::array<float, tile_side> parts{};
  for (std::size_t x = 0; x < tile_side; ++x) {
    const double at = patch.corner.re + static_cast<double>(x) * patch.spacing;
    columns[x] = static_cast<std::int32_t>(at);
    parts[x] = static_cast<float>(at - columns[x]);
  }
  std::array<float, tile_area + 2 * std::size_t{tile_side}> widened;
  std::array<float, 2 * std::size_t{tile_side}> row{};
  for (int y = first_row; y <= last_row; ++y) {
    for (std::size_t half = 0; half < 2; ++half) {
      if (const ShadowTile* tile = patch.tiles[static_cast<std::size_t>(y / tile_side) * 2 + half])
        std::copy_n(&tile->planes[value * tile_area + tile_index(0, y % tile_side)], tile_side, &row[half * tile_side]);
    }
    for (int x = 0; x < tile_side; x += lanes) {
      const auto column = hn::LoadU(whole, &columns[x]);
      const Vec left = hn::GatherIndex(real, row.data(), column);
      store(hn::MulAdd(hn::GatherIndex(real, row.data() + 1, column) - left, load(&parts[x]), left),
            &widened[tile_index(x, y - first_row)]);
    }
  }
  for (int y = 0; y < tile_side; ++y) {
    const double at = patch.corner.im + y * patch.spacing;
    const float* above = &widened[tile_index(0, static_cast<int>(at) - first_row)];
    for (int x = 0; x < tile_side; x += lanes)
      store(hn::MulAdd(load(above + tile_side + x) - load(above + x), all(at - std::floor(at)), load(above + x)),
            &fine[tile_index(x, y)]);
  }
}

/// A tile's depths with a border of one sample, extrapolated quadratically so that slopes meet those of the next tile.
class BorderedDepths {
 public:
  explicit BorderedDepths(const Plane<float>& depths) {
    const auto extend = [](float* edge, std::ptrdiff_t inwards) {
      edge[-inwards] = 3 * (edge[0] - edge[inwards]) + edge[2 * inwards];
    };
    for (int y = 0; y < tile_side; ++y) std::copy_n(&depths[tile_index(0, y)], tile_side, &values_[index(0, y)]);
    for (int i = 0; i < tile_side; ++i) {
      extend(&values_[index(0, i)], 1);
      extend(&values_[index(tile_side - 1, i)], -1);
      extend(&values_[index(i, 0)], stride);
      extend(&values_[index(i, tile_side - 1)], -stride);
    }
  }

  [[nodiscard]] HWY_INLINE Vec at(int x, int y) const { return load(&values_[index(x, y)]); }

 private:
  static constexpr std::ptrdiff_t stride = tile_side + 2;
  static std::size_t index(int x, int y) { return static_cast<std::size_t>((y + 1) * stride + x + 1); }

  std::array<float, stride * stride> values_{};
};

HWY_INLINE Vec within_one(Vec value) { return hn::Clamp(value, all(0), all(1)); }

/// The shares of the sun and of the sky that reach some samples.
HWY_INLINE std::array<Vec, 2> openness(const ShadowPlanes& planes, std::size_t i, Vec coarse_depth, double strength) {
  const Vec sunlit = load(&planes[ShadowTile::sunlit][i]);
  const Vec shade = within_one((coarse_depth - sunlit) / (load(&planes[ShadowTile::sunless][i]) - sunlit + all(1)));
  const Vec sunk = within_one(coarse_depth / (load(&planes[ShadowTile::depth][i]) + all(0.3)));
  return {all(1) - all(strength) * shade * shade * (all(3) - shade - shade),
          all(1) - all(strength) * within_one(load(&planes[ShadowTile::occlusion][i]) * sunk * all(1.5))};
}

void light_ground(const GroundLighting& lighting, const Samples& samples, const Plane<float>& depths,
                  const ShadowPatch* patch, Half* out) {
  thread_local const auto shadows = std::make_unique<ShadowPlanes>();
  for (std::size_t value = 0; patch != nullptr && value < shadows->size(); ++value)
    enlarge(*patch, value, (*shadows)[value]);
  const LightMap flat(lighting.flat, samples);
  const BorderedDepths bordered(depths);
  const double sun_share = std::min(0.85, 0.4 + 0.6 * lighting.relief);
  // The angle from the vertical, in radians, of the specular half-vector between the sun and an eye overhead, tilted a
  // little further towards the sun.
  const double halfway = (std::numbers::pi / 2 - std::atan(sun_slope)) / 2 + 0.25;
  // Shadows keep a little light at any strength but the greatest.
  const double strength = 1 - (1 - lighting.shadows) * (1 - lighting.shadows);
  const hn::RebindToUnsigned<decltype(real)> word;
  for (int y = 0; y < tile_side; ++y) {
    for (int x = 0; x < tile_side; x += lanes) {
      const std::size_t i = tile_index(x, y);
      const Vec across = (bordered.at(x + 1, y) - bordered.at(x - 1, y)) * all(0.5);
      const Vec down = (bordered.at(x, y + 1) - bordered.at(x, y - 1)) * all(0.5);
      const Vec upward = all(1) / hn::Sqrt(hn::MulAdd(across, across, hn::MulAdd(down, down, all(1))));
      const Vec sunward = hn::MulAdd(across, all(lighting.sun.re), down * all(lighting.sun.im)) * upward;
      const auto [sun_open, sky_open] = patch != nullptr
                                            ? openness(*shadows, i, load(&depths[i]) * all(patch->spacing), strength)
                                            : std::array{all(1), all(1)};
      const Vec direct = hn::ZeroIfNegative(hn::MulAdd(sunward, all(1 / sun_slope), upward)) * sun_open;
      // Slopes that face away from the sun get the light that the others throw back.
      const Vec diffuse =
          (all(0.75) + all(0.25) * upward + all(0.45) * hn::ZeroIfNegative(hn::Neg(sunward))) * sky_open;
      Vec lobe = hn::ZeroIfNegative(hn::MulAdd(sunward, all(std::sin(halfway)), upward * all(std::cos(halfway))));
      for (int k = 0; k < 5; ++k) lobe = lobe * lobe;

      const auto words = hn::LoadU(word, &flat.words[i]);
      const Vec gain = hn::ConvertTo(real, hn::BitCast(whole, hn::ShiftRight<16>(words))) * all(LightMap::gain_unit);
      const Vec sheen =
          hn::ConvertTo(real, hn::BitCast(whole, words & hn::Set(word, 0xffff))) * all(LightMap::sheen_unit);
      store(hn::Min(load(&depths[i]) * all(1 / GroundLight::depth_unit), all(60'000)),
            out + GroundLight::depth * tile_area + i);
      store(direct * gain * all(sun_share), out + GroundLight::sun * tile_area + i);
      store(diffuse * gain * all(1 - sun_share), out + GroundLight::sky * tile_area + i);
      store(hn::MulAdd(lobe * sun_open * hn::Min(gain, all(1)), all(0.8 * lighting.gloss), sheen),
            out + GroundLight::sheen * tile_area + i);
      if (!lighting.unlit) continue;
      for (const auto value : {GroundLight::sun, GroundLight::sky, GroundLight::sheen})
        store(all(value == GroundLight::sky ? 1 : 0), out + value * tile_area + i);
    }
  }
}

void bake_ground(const AlbedoTile& albedo, const Half* light, float headroom, Half* out) {
  const auto* roots = reinterpret_cast<const std::uint16_t*>(albedo.bytes.data());
  const hn::Rebind<std::uint16_t, decltype(real)> narrow;
  for (int y = 0; y < tile_side; ++y) {
    for (int x = 0; x < tile_side; x += lanes) {
      const std::size_t i = tile_index(x, y);
      const Vec sun = load(light + GroundLight::sun * tile_area + i);
      const Vec sky = load(light + GroundLight::sky * tile_area + i);
      const Vec sheen = load(light + GroundLight::sheen * tile_area + i);
      // Level ground in the open gets a light of 1, and keeps its own colour.
      const Vec tint = hn::Min(sun + sky - all(1), all(0.7));
      Four planes;
      for (int channel = 0; channel < 3; ++channel) {
        const Vec root =
            hn::ConvertTo(real, hn::PromoteTo(whole, hn::LoadU(narrow, roots + colour_row(y, channel) + x))) *
            all(compact_unit);
        const Vec gain = (sun + sky) * hn::MulAdd(tint, all(2 * warmth[channel]), all(1));
        planes[channel] =
            hn::MulAdd(sheen * sheen, all(headroom), hn::Min(hn::MulAdd(root * root, gain, sheen), all(1)));
      }
      planes[3] = load(light + GroundLight::depth * tile_area + i);
      const Four quads_in_order = interleaved(planes);
      for (int k = 0; k < 4; ++k) store(quads_in_order[k], out + 4 * i + k * lanes);
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(light_ground);
HWY_EXPORT(bake_ground);

GroundLight::GroundLight(const GroundLighting& lighting, const Samples& samples, const Plane<float>& depths,
                         const ShadowPatch* shadows, std::pmr::memory_resource* memory)
    : planes(value_count * tile_area, memory) {
  HWY_DYNAMIC_DISPATCH(light_ground)(lighting, samples, depths, shadows, planes.data());
}

ShadedTile baked_ground(const AlbedoTile& albedo, const GroundLight& light, float headroom,
                        std::pmr::memory_resource* memory) {
  ShadedTile tile(memory);
  HWY_DYNAMIC_DISPATCH(bake_ground)(albedo, light.planes.data(), headroom, tile.values.data());
  return tile;
}

}  // namespace mandelreel
#endif
