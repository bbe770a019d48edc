#include "colour/shading/lit_samples.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/shading/lit_samples.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>
#include "colour/shading/quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::RebindToUnsigned<decltype(real)> word;
using Words = hn::Vec<decltype(word)>;

/// How many runs ahead to prefetch. Tiles rarely stay in the processor's cache, and short runs defeat its own
/// prefetching.
constexpr std::size_t runs_ahead = 8;

struct Colour {
  Vec red, green, blue;
};

template <int Shift, int Bits>
HWY_INLINE Words field(Words words) {
  const Words shifted = hn::ShiftRight<Shift>(words);
  return Shift + Bits == 32 ? shifted : shifted & hn::Set(word, (1U << Bits) - 1);
}

HWY_INLINE Vec as_real(Words words) { return hn::ConvertTo(real, hn::BitCast(whole, words)); }

/// Each of the three readers loads a vector of colours from one `TileFormat`, stored as `Value`s. A loaded colour times
/// the reader's `unit` is linear light.
struct ExactReader {
  using Value = float;
  static constexpr int planes = 3;
  static constexpr double unit = 1;

  [[nodiscard]] static HWY_INLINE Colour at(const Value* red) {
    return {hn::Load(real, red), hn::Load(real, red + tile_side), hn::Load(real, red + 2 * tile_side)};
  }
};

struct CompactReader {
  using Value = std::uint16_t;
  static constexpr int planes = 3;
  static constexpr double unit = double{compact_unit} * compact_unit;

  [[nodiscard]] static HWY_INLINE Colour at(const Value* red) {
    const auto channel = [](const Value* roots) HWY_ATTR {
      const Vec root = as_real(hn::PromoteTo(word, hn::Load(hn::Rebind<Value, decltype(real)>(), roots)));
      return root * root;
    };
    return {channel(red), channel(red + tile_side), channel(red + 2 * tile_side)};
  }
};

struct IndexedReader {
  using Value = std::uint32_t;
  static constexpr int planes = 1;
  static constexpr double unit = double{IndexedSample::light_unit} / (2047 * 2047);

  const std::uint32_t* entries;
  std::uint32_t offset;  ///< The palette offset, in 2⁻³² turns, so that integer overflow wraps as the palette does.

  [[nodiscard]] HWY_INLINE Colour at(const Value* places) const {
    static_assert(IndexedPalette::bits == std::array{11, 11, 10});
    constexpr int position_bits = IndexedPalette::position_bits;
    const Words place = hn::Load(word, places);
    const Words index =
        hn::ShiftLeft<position_bits>(field<IndexedSample::level_shift, 16 - IndexedSample::level_shift>(place)) |
        hn::ShiftRight<32 - position_bits>(place + hn::Set(word, offset));
    const Words entry = hn::GatherIndex(word, entries, hn::BitCast(whole, index));
    const Vec light = as_real(field<0, IndexedSample::level_shift>(place));
    const Vec red = as_real(field<21, 11>(entry));
    const Vec green = as_real(field<10, 11>(entry));
    const Vec blue = as_real(field<0, 10>(entry)) * all(2047.0 / 1023);
    return {red * red * light, green * green * light, blue * blue * light};
  }
};

template <class Reader>
HWY_INLINE const typename Reader::Value* albedo_of(const SampleRun& run) {
  return reinterpret_cast<const typename Reader::Value*>(run.tile_view->albedo) +
         tile_index(run.x, Reader::planes * run.y);
}

template <class Reader>
HWY_INLINE void prefetch(const SampleRun& run) {
  for (std::size_t x = 0; x < run.count; x += run_alignment) {
    for (int plane = 0; plane < Reader::planes; ++plane) hwy::Prefetch(albedo_of<Reader>(run) + plane * tile_side + x);
    for (const std::uint32_t* light_map : run.tile_view->light_maps)
      hwy::Prefetch(light_map + tile_index(run.x, run.y) + x);
  }
}

HWY_INLINE Words gain_of(Words light_map) { return field<16, 16>(light_map); }
HWY_INLINE Words sheen_of(Words light_map) { return field<0, 16>(light_map); }

/// The weights of a value from the earlier light map and one from the later.
struct Mix {
  Vec earlier, later;

  HWY_INLINE Mix(double later_share, double unit)
      : earlier(all((1 - later_share) * unit)), later(all(later_share * unit)) {}

  [[nodiscard]] HWY_INLINE Vec of(Words first, Words second) const {
    return hn::MulAdd(as_real(first), earlier, as_real(second) * later);
  }
};

HWY_INLINE Colour shaded(const Colour& colour, Vec gain, Vec sheen, float headroom) {
  const auto lit = [&](Vec value) HWY_ATTR {
    const Vec within_white = hn::Min(hn::MulAdd(value, gain, sheen), all(1));
    return HWY_LIKELY(headroom == 0) ? within_white : hn::MulAdd(sheen * sheen, all(headroom), within_white);
  };
  return {lit(colour.red), lit(colour.green), lit(colour.blue)};
}

template <class Value>
HWY_INLINE void store_samples(const Four& planes, Value* out) {
  const Four samples = interleaved(planes);
  for (int i = 0; i < 4; ++i) store(samples[i], out + i * lanes);
}

template <class Reader>
HWY_INLINE void light_runs(Reader reader, const FrameShading& frame_shading, std::span<const SampleRun> runs,
                           float* values) {
  const Mix gains(frame_shading.later_share, LightMap::gain_unit * Reader::unit);
  const Mix sheens(frame_shading.later_share, LightMap::sheen_unit);
  const float headroom = frame_shading.headroom;
  const std::size_t fetched = frame_shading.in_cache ? 0 : runs.size();
  for (std::size_t i = 0; i < std::min(runs_ahead, fetched); ++i) prefetch<Reader>(runs[i]);
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (i + runs_ahead < fetched) prefetch<Reader>(runs[i + runs_ahead]);
    const SampleRun& run = runs[i];
    const auto* albedo = albedo_of<Reader>(run);
    const std::uint32_t* earlier = run.tile_view->light_maps[0] + tile_index(run.x, run.y);
    const std::uint32_t* later = run.tile_view->light_maps[1] + tile_index(run.x, run.y);
    float* out = values + run.place;
    for (std::size_t x = 0, count = run.count; x < count; x += lanes) {
      const Words first = hn::Load(word, earlier + x);
      const Words second = hn::Load(word, later + x);
      const Colour lit = shaded(reader.at(albedo + x), gains.of(gain_of(first), gain_of(second)),
                                sheens.of(sheen_of(first), sheen_of(second)), headroom);
      store_samples({lit.red, lit.green, lit.blue, lit.green}, out + 4 * x);
    }
  }
}

void light_lanes(const FrameShading& frame_shading, std::span<const SampleRun> runs, float* values) {
  if (frame_shading.tile_format == TileFormat::compact) return light_runs(CompactReader{}, frame_shading, runs, values);
  if (frame_shading.tile_format == TileFormat::exact) return light_runs(ExactReader{}, frame_shading, runs, values);
  const auto offset = static_cast<std::uint32_t>(std::lround(std::fmod(frame_shading.offset, 1) * 65536)) << 16U;
  light_runs(IndexedReader{frame_shading.table->entries.data(), offset}, frame_shading, runs, values);
}

void copy_runs(std::span<const SampleRun> runs, bool in_cache, Half* out) {
  const hn::ScalableTag<std::uint16_t> bits;
  const auto start_of = [](const SampleRun& run) {
    return reinterpret_cast<const std::uint16_t*>(run.tile_view->baked) + 4 * tile_index(run.x, run.y);
  };
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (!in_cache && i + 2 * runs_ahead < runs.size()) {
      const SampleRun& later = runs[i + 2 * runs_ahead];
      for (std::size_t k = 0; k < 4 * std::size_t{later.count}; k += 64 / sizeof(Half))
        hwy::Prefetch(start_of(later) + k);
    }
    const std::uint16_t* from = start_of(runs[i]);
    auto* to = reinterpret_cast<std::uint16_t*>(out + runs[i].place);
    for (const std::uint16_t* end = from + 4 * std::size_t{runs[i].count}; from < end;
         from += 4 * run_alignment, to += 4 * run_alignment) {
      for (std::size_t k = 0; k < 4 * run_alignment; k += hn::Lanes(bits))
        hn::Store(hn::Load(bits, from + k), bits, to + k);
    }
  }
}

void bake(const TileView tile_view, float headroom, Half* out) {
  const auto* roots = reinterpret_cast<const CompactReader::Value*>(tile_view.albedo);
  for (int y = 0; y < tile_side; ++y) {
    for (int x = 0; x < tile_side; x += lanes) {
      const Colour colour = CompactReader::at(roots + colour_row(y, 0) + x);
      const auto under = [&](const std::uint32_t* light_map) HWY_ATTR {
        const Words words = hn::Load(word, light_map + tile_index(x, y));
        return shaded(colour, as_real(gain_of(words)) * all(LightMap::gain_unit * CompactReader::unit),
                      as_real(sheen_of(words)) * all(LightMap::sheen_unit), headroom);
      };
      const Colour a = under(tile_view.light_maps[0]);
      const Colour b = under(tile_view.light_maps[1]);
      store_samples({(a.red + b.red) * all(0.5), (a.green + b.green) * all(0.5), (a.blue + b.blue) * all(0.5),
                     (b.red - a.red) + (b.green - a.green) + (b.blue - a.blue)},
                    out + 4 * tile_index(x, y));
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(light_lanes);
HWY_EXPORT(copy_runs);
HWY_EXPORT(bake);

void copy_baked(std::span<const SampleRun> runs, bool in_cache, Half* out) {
  HWY_DYNAMIC_DISPATCH(copy_runs)(runs, in_cache, out);
}

void light_samples(const FrameShading& frame_shading, std::span<const SampleRun> runs, float* out) {
  HWY_DYNAMIC_DISPATCH(light_lanes)(frame_shading, runs, out);
}

ShadedTile::ShadedTile(const AlbedoTile& albedo, const LightMap& earlier, const LightMap& later, float headroom,
                       std::pmr::memory_resource* memory)
    : values(4 * tile_area, memory) {
  HWY_DYNAMIC_DISPATCH(bake)({albedo, earlier, later}, headroom, values.data());
}

}  // namespace mandelreel
#endif
