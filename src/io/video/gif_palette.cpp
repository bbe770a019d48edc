#include "io/video/gif_palette.h"

#include <libimagequant.h>

#include "base/threads/parallel.h"
#include "io/image/dither.h"

namespace mandelreel {
namespace {

constexpr std::size_t cube_side = 64;
/// The least alpha, out of 255, at which a pixel is drawn.
constexpr int least_opaque = 128;
/// The most frames that the palette is chosen from.
constexpr std::int64_t sampled_frames = 120;

template <class T>
using Owner = std::unique_ptr<T, void (*)(T*)>;

double weighted_dot(Srgb a, Srgb b) { return 0.3 * a.x * b.x + 0.5 * a.y * b.y + 0.2 * a.z * b.z; }

/// How far from `from` towards `to` the nearest mixture to `colour` lies.
double share_between(Srgb from, Srgb to, Srgb colour) {
  const Srgb span = to + from * -1;
  return std::clamp(weighted_dot(colour + from * -1, span) / (weighted_dot(span, span) + 1e-9), 0.0, 1.0);
}

double error(Srgb a, Srgb b) { return weighted_dot(a + b * -1, a + b * -1); }

std::vector<std::uint32_t> choose_colours(const SegmentList& segment_list, Size size, int colours, Cancel cancel,
                                          bool& has_clear_pixels) {
  const Owner<liq_attr> settings(liq_attr_create(), liq_attr_destroy);
  liq_set_max_colors(settings.get(), colours);
  const Owner<liq_histogram> histogram(liq_histogram_create(settings.get()), liq_histogram_destroy);
  decode_frames(
      segment_list, size, 1 + segment_list.frame_count() / sampled_frames, [&](const Picture& picture, std::int64_t) {
        cancel.check();
        // Each pixel of a GIF is opaque or clear.
        std::vector<std::uint8_t> bytes(picture.bytes.begin(), picture.bytes.end());
        for (std::size_t i = 3; i < picture.row_bytes() * size.height; i += 4) {
          has_clear_pixels |= bytes[i] < 255;
          bytes[i] = bytes[i] < least_opaque ? 0 : 255;
        }
        const Owner<liq_image> image(liq_image_create_rgba(settings.get(), bytes.data(), size.width, size.height, 0),
                                     liq_image_destroy);
        liq_histogram_add_image(histogram.get(), settings.get(), image.get());
      });
  liq_result* chosen = nullptr;
  if (liq_histogram_quantize(histogram.get(), settings.get(), &chosen) != LIQ_OK)
    throw WorkError("cannot choose the GIF's colours; try a smaller --size");
  const Owner<liq_result> result(chosen, liq_result_destroy);
  const liq_palette& palette = *liq_get_palette(chosen);
  std::vector<std::uint32_t> packed;
  for (const liq_color& colour : std::span(palette.entries, palette.count)) {
    packed.push_back(0xff000000U | static_cast<std::uint32_t>(colour.r << 16U | colour.g << 8U | colour.b));
  }
  return packed;
}

}  // namespace

GifPalette::GifPalette(const SegmentList& segment_list, Size size, int colours, Cancel cancel)
    : colours_(choose_colours(segment_list, size, colours, cancel, has_clear_pixels_)),
      mixtures_(cube_side * cube_side * cube_side) {
  for (const std::uint32_t colour : colours_)
    levels_.push_back(srgb_bytes(colour >> 16U & 255U, colour >> 8U & 255U, colour & 255U) * 255);
  in_parallel(cube_side, [&](std::size_t red) {
    const auto level = [](std::size_t cell) { return static_cast<double>(cell) * 255 / (cube_side - 1); };
    for (std::size_t i = 0; i < cube_side * cube_side; ++i) {
      mixtures_[red * cube_side * cube_side + i] =
          mixture_for({level(red), level(i / cube_side), level(i % cube_side)});
    }
  });
}

GifPalette::Mixture GifPalette::mixture_for(Srgb colour) const {
  const auto best = [&](const auto& cost) {
    return static_cast<std::uint8_t>(std::ranges::min_element(levels_, {}, cost) - levels_.begin());
  };
  const std::uint8_t first = best([&](Srgb entry) { return error(entry, colour); });
  // The partner lies on the colour's far side, and near, since distant colours make a coarse pattern.
  const Srgb mirrored = mix(levels_[first], colour, 2);
  return {first, best([&](const Srgb& entry) { return &entry == &levels_[first] ? 1e9 : error(entry, mirrored); })};
}

void GifPalette::map(const Picture& picture, std::uint8_t* entries, int stride) const {
  in_parallel(static_cast<std::size_t>(picture.size.height), [&](std::size_t row) {
    const int y = static_cast<int>(row);
    for (int x = 0; x < picture.size.width; ++x) {
      const std::uint8_t* pixel = picture.pixel(x, y);
      const auto [first, second] = mixtures_[(pixel[0] / 4U * cube_side + pixel[1] / 4U) * cube_side + pixel[2] / 4U];
      const double share =
          share_between(levels_[first], levels_[second], Srgb{1.0 * pixel[0], 1.0 * pixel[1], 1.0 * pixel[2]});
      // A colour near either entry is not dithered, which keeps flat areas flat and the file small.
      entries[static_cast<std::ptrdiff_t>(y) * stride + x] = has_clear_pixels_ && pixel[3] < least_opaque
                                                                 ? std::uint8_t{most_colours}
                                                             : share > 0.15 + 0.7 * dither_at(x, y) ? second
                                                                                                    : first;
    }
  });
}

}  // namespace mandelreel
