#include "render/output/quantise.h"

#include <cstring>

#include "io/image/dither.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/output/quantise.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>
#include "colour/palette/srgb-inl.h"
#include "render/output/hdr-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, Block::widest_vector> real;
constexpr hn::RebindToUnsigned<decltype(real)> word;
constexpr int lanes = static_cast<int>(hn::MaxLanes(real));
using Vec = hn::Vec<decltype(real)>;
using Row = std::array<float, Block::width>;

static_assert(Block::width % dither_period == 0);

/// The weights of red and blue in luma: BT.2020's or BT.709's.
template <bool Bt2020>
constexpr double red_weight = Bt2020 ? hdr_red_weight : 0.2126;
template <bool Bt2020>
constexpr double blue_weight = Bt2020 ? hdr_blue_weight : 0.0722;

HWY_INLINE Vec all(double value) { return hn::Set(real, static_cast<float>(value)); }

/// What is added to a row's values before they are rounded. The thresholds stop short of a half
/// either way, so a colour that a level holds exactly is never dithered, even after a `ShadedTile` has rounded it.
const Row& thresholds(int y, bool dither) {
  static const std::vector<Row> rows = [] {
    std::vector<Row> made(dither_period + 1);
    for (int i = 0; i < dither_period * Block::width; ++i)
      made[i / Block::width][i % Block::width] = 0.89F * (dither_at(i, i / Block::width) - 0.5F);
    return made;
  }();
  return dither ? rows[y % dither_period] : rows.back();
}

template <class Level>
HWY_INLINE auto levels_of(Vec values) {
  // Adding this rounds a float to a whole number, which is then its lowest bits.
  return hn::TruncateTo(hn::Rebind<Level, decltype(real)>(), hn::BitCast(word, values + all(0x1.8p23)));
}

/// Has `write` fill a row of up to `Most` levels in whole vectors, and keeps `count` of them.
template <class Level, int Most>
HWY_INLINE void write_row(std::uint8_t* out, int count, const auto& write) {
  if (count == Most) return write(reinterpret_cast<Level*>(out));
  std::array<Level, Most> levels;
  write(levels.data());
  std::memcpy(out, levels.data(), count * sizeof(Level));
}

/// Applies sRGB's curve to some rows. This is a separate loop because the processor overlaps the passes of a short
/// loop, but not those of a long one.
HWY_INLINE void encode_rows(Block& block, int first, int count, const auto& encode) {
  for (float *at = block.row(0, first), *end = block.row(0, first + count); at < end; at += lanes)
    hn::Store(encode(hn::Clamp(hn::Load(real, at), all(0), all(1))), real, at);
}

HWY_INLINE void encode_exactly(Block& block, int y) {
  encode_rows(block, y, 1, [](Vec image) HWY_ATTR { return encode_srgb(real, image); });
}

template <class Level>
HWY_INLINE auto rgb_levels(const Block& block, int channel, int x, int y, const Row& threshold) {
  const Vec encoded = hn::Load(real, block.row(channel, y) + x);
  return levels_of<Level>(hn::MulAdd(encoded, all(std::numeric_limits<Level>::max()), hn::LoadU(real, &threshold[x])));
}

template <class Level>
void write_packed(Block& block, bool dither, int first_channel, Raster& raster) {
  const hn::Rebind<Level, decltype(real)> narrow;
  const Rect rect = block.rect;
  for (int y = 0; y < rect.height; ++y) {
    encode_exactly(block, y);
    const Row& threshold = thresholds(rect.y + y, dither);
    write_row<Level, 4 * Block::width>(raster.at(0, rect.x, rect.y + y), 4 * rect.width, [&](Level* out) HWY_ATTR {
      for (int x = 0; x < rect.width; x += lanes) {
        const auto levels = [&](int channel) HWY_ATTR { return rgb_levels<Level>(block, channel, x, y, threshold); };
        hn::StoreInterleaved4(levels(first_channel), levels(1), levels(2 - first_channel),
                              hn::Set(narrow, std::numeric_limits<Level>::max()), narrow, out + 4 * x);
      }
    });
  }
}

void write_gbr(Block& block, Raster& raster) {
  using Level = std::uint16_t;
  const Rect rect = block.rect;
  const Row& threshold = thresholds(0, false);
  for (int y = 0; y < rect.height; ++y) {
    encode_exactly(block, y);
    for (int plane = 0; plane < 3; ++plane) {
      write_row<Level, Block::width>(raster.at(plane, rect.x, rect.y + y), rect.width, [&](Level* out) HWY_ATTR {
        for (int x = 0; x < rect.width; x += lanes)
          hn::StoreU(rgb_levels<Level>(block, (plane + 1) % 3, x, y, threshold), hn::Rebind<Level, decltype(real)>(),
                     out + x);
      });
    }
  }
}

/// 10-bit levels are four times the 8-bit ones.
template <class Level>
constexpr double level_scale = sizeof(Level) == 1 ? 1 : 4;

template <bool Bt2020>
HWY_INLINE Vec luma_of(Vec red, Vec green, Vec blue) {
  return hn::MulAdd(
      red, all(red_weight<Bt2020>),
      hn::MulAdd(blue, all(blue_weight<Bt2020>), green * all(1 - red_weight<Bt2020> - blue_weight<Bt2020>)));
}

template <class Level, bool Bt2020>
HWY_INLINE void write_luma(const Block& block, int y, const Row& threshold, std::uint8_t* to) {
  const int width = block.rect.width;
  write_row<Level, Block::width>(to, width, [&](Level* out) HWY_ATTR {
    for (int x = 0; x < width; x += lanes) {
      const auto encoded = [&](int channel) HWY_ATTR { return hn::Load(real, block.row(channel, y) + x); };
      const Vec black = hn::LoadU(real, &threshold[x]) + all(16 * level_scale<Level>);
      const Vec luma =
          hn::MulAdd(luma_of<Bt2020>(encoded(0), encoded(1), encoded(2)), all(219 * level_scale<Level>), black);
      hn::StoreU(levels_of<Level>(luma), hn::Rebind<Level, decltype(real)>(), out + x);
    }
  });
}

HWY_INLINE Vec sums_of_pairs(Vec first, Vec second) {
#if HWY_TARGET == HWY_SCALAR
  return first + second;
#else
  return hn::ConcatEven(real, second, first) + hn::ConcatOdd(real, second, first);
#endif
}

/// Writes a row of chroma from pairs of pixels in rows `top` and `bottom`, which may be the same row.
template <class Level, bool Bt2020>
HWY_INLINE void write_chroma(const Block& block, int top, int bottom, const Row& threshold,
                             const std::array<std::uint8_t*, 2>& to) {
  const int width = block.rect.width / 2;
  write_row<Level, Block::width / 2>(to[0], width, [&](Level* blue_out) HWY_ATTR {
    write_row<Level, Block::width / 2>(to[1], width, [&](Level* red_out) HWY_ATTR {
      for (int x = 0; x < width; x += lanes) {
        const auto sum = [&](int channel) HWY_ATTR {
          const auto down = [&](int at) HWY_ATTR {
            return hn::Load(real, block.row(channel, top) + at) + hn::Load(real, block.row(channel, bottom) + at);
          };
          return sums_of_pairs(down(2 * x), down(2 * x + lanes));
        };
        const Vec red = sum(0);
        const Vec blue = sum(2);
        const Vec luma = luma_of<Bt2020>(red, sum(1), blue);
        const Vec grey = hn::LoadU(real, &threshold[x]) + all(128 * level_scale<Level>);
        const auto write = [&](Vec difference, double weight, Level* out) HWY_ATTR {
          const Vec chroma = hn::MulAdd(difference, all(112 * level_scale<Level> / (1 - weight) / 4), grey);
          hn::StoreU(levels_of<Level>(chroma), hn::Rebind<Level, decltype(real)>(), out + x);
        };
        write(blue - luma, blue_weight<Bt2020>, blue_out);
        write(red - luma, red_weight<Bt2020>, red_out);
      }
    });
  });
}

void encode_hdr_rows(Block& block, int first, int count, bool pq) {
  using Curves = HdrCurves<std::remove_const_t<decltype(real)>>;
  for (int y = first; y < first + count; ++y) {
    for (int x = 0; x < Block::width; x += lanes) {
      const auto at = [&](int channel) { return block.row(channel, y) + x; };
      std::array<Vec, 3> colour = Curves::widened(hn::Load(real, at(0)), hn::Load(real, at(1)), hn::Load(real, at(2)));
      pq ? Curves::to_pq(colour) : Curves::to_hlg(colour);
      for (int channel = 0; channel < 3; ++channel) hn::Store(colour[channel], real, at(channel));
    }
  }
}

void write_linear(const Block& block, Raster& raster) {
  for (int y = 0; y < block.rect.height; ++y) {
    auto* out = reinterpret_cast<float*>(raster.at(0, block.rect.x, block.rect.y + y));
    for (int i = 0; i < 4 * block.rect.width; ++i) out[i] = i % 4 == 3 ? 1 : std::max(0.0F, block.row(i % 4, y)[i / 4]);
  }
}

template <class Level, bool Bt2020 = false>
void write_yuv(Block& block, bool dither, Raster& raster) {
  const Rect rect = block.rect;
  constexpr int rows_ahead = 8;
  const int rows = 1 << layout_of(raster.format()).chroma_y;
  for (int y = 0; y < rect.height; y += rows) {
    const auto at = [&](int plane, int row) { return raster.at(plane, rect.x, rect.y + row); };
    // The output rows lie far apart in memory, so without prefetching each would stall when its turn came.
    for (int row = y == 0 ? 0 : y + rows_ahead; row < std::min(y + rows_ahead + rows, rect.height); ++row) {
      for (std::size_t line = 0; line < Block::width * sizeof(Level); line += 64) hwy::Prefetch(at(0, row) + line);
      hwy::Prefetch(at(1 + row % 2, row));
    }
    if constexpr (Bt2020) {
      encode_hdr_rows(block, y, rows, raster.format() <= PixelFormat::pq422);
    } else {
      encode_rows(block, y, rows, [](Vec image) HWY_ATTR { return encode_srgb_roughly(real, image); });
    }
    for (int row = y; row < y + rows; ++row)
      write_luma<Level, Bt2020>(block, row, thresholds(rect.y + row, dither), at(0, row));
    write_chroma<Level, Bt2020>(block, y, y + rows - 1, thresholds((rect.y + y) / rows, dither), {at(1, y), at(2, y)});
  }
}

void quantise_block(Block& block, bool dither, Raster& raster) {
  switch (raster.format()) {
    case PixelFormat::rgb8: return write_packed<std::uint8_t>(block, dither, 0, raster);
    case PixelFormat::bgra8:
    case PixelFormat::bgr8: return write_packed<std::uint8_t>(block, dither, 2, raster);
    case PixelFormat::rgb16: return write_packed<std::uint16_t>(block, false, 0, raster);
    case PixelFormat::gbr16: return write_gbr(block, raster);
    case PixelFormat::yuv420: return write_yuv<std::uint8_t>(block, dither, raster);
    case PixelFormat::yuv420_10:
    case PixelFormat::yuv422_10: return write_yuv<std::uint16_t>(block, false, raster);
    case PixelFormat::linear: return write_linear(block, raster);
    default: return write_yuv<std::uint16_t, true>(block, false, raster);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(quantise_block);

void quantise(const LinearImage& image, const Rect& region, bool dither, Raster& raster) {
  image(region, [&](Block& block) { HWY_DYNAMIC_DISPATCH(quantise_block)(block, dither, raster); });
}

}  // namespace mandelreel
#endif
