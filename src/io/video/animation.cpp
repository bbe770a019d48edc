#include "io/video/animation.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/import/embedded.h"
#include "io/video/converter.h"
#include "io/video/gif_palette.h"
#include "io/video/webp_mux.h"

namespace mandelreel {
namespace {

constexpr double least_shared_fps = 10;
constexpr int least_shared_side = 16;
constexpr double usual_webp_crf = 15;

struct Settings {
  Size size;
  double pause = 0;
  std::string_view carried;
  std::int64_t stride = 1;
  int economy = 0;  ///< 0, 1 or 2. Each level halves a GIF's colours, or lowers a WebP's quality.

  [[nodiscard]] int colours() const { return GifPalette::most_colours >> economy; }
  [[nodiscard]] double quality(std::optional<double> crf) const {
    return std::max(0.0, 100 - crf.value_or(usual_webp_crf) - 15 * economy);
  }
};

av::Codec open_encoder(av::Output& output, const char* name, Size size, AVPixelFormat format, int ticks,
                       const av::Options& options) {
  av::Codec codec = output.new_encoder(name);
  codec->width = size.width;
  codec->height = size.height;
  codec->pix_fmt = format;
  codec->time_base = {1, ticks};
  av::open_codec(*codec, options);
  output.add(*codec);
  return codec;
}

/// When a frame starts, in whole units of 1 / `ticks` seconds. Rounding start times, not delays, keeps the total true.
std::int64_t tick_of(std::int64_t frame, const SegmentList& segment_list, int ticks) {
  return std::llround(static_cast<double>(frame) * ticks / segment_list.fps.value());
}

void write_gif(const SegmentList& segment_list, const Settings& settings, const PendingFile& file, Cancel cancel) {
  const GifPalette palette(segment_list, settings.size, settings.colours(), cancel);
  av::Output output(file.path(), "gif", file.target());
  const av::Codec codec = open_encoder(output, "gif", settings.size, AV_PIX_FMT_PAL8, 100, {});
  const std::int64_t last = (segment_list.frame_count() - 1) / settings.stride * settings.stride;
  output.start(
      {{"loop", "0"},
       {"final_delay", std::to_string(tick_of(segment_list.frame_count(), segment_list, 100) -
                                      tick_of(last, segment_list, 100) + std::llround(settings.pause * 100))}});
  decode_frames(segment_list, settings.size, settings.stride, [&](const Picture& picture, std::int64_t number) {
    cancel.check();
    const av::Frame frame = av::picture_frame(picture.size.width, picture.size.height, AV_PIX_FMT_PAL8);
    auto* entries = reinterpret_cast<std::uint32_t*>(frame->data[1]);
    std::fill_n(entries, AVPALETTE_COUNT, 0xff000000U);
    std::ranges::copy(palette.colours(), entries);
    palette.map(picture, frame->data[0], frame->linesize[0]);
    if (palette.has_clear_pixels()) entries[GifPalette::most_colours] = 0;
    frame->pts = tick_of(number, segment_list, 100);
    output.encode(*codec, frame.get());
  });
  output.encode(*codec, nullptr);
  output.finish();
  add_gif_comment(file, settings.carried);
}

void write_webp(const SegmentList& segment_list, const Settings& settings, std::optional<double> crf,
                const PendingFile& file, Cancel cancel) {
  av::Output output(file.path(), "webp", file.target());
  const bool lossless = crf == 0 && settings.economy == 0;
  const av::Options options{{"lossless", lossless ? "1" : "0"},
                            {"quality", std::to_string(lossless ? 50 : settings.quality(crf))}};
  const av::Codec codec = open_encoder(output, "libwebp_anim", settings.size, AV_PIX_FMT_RGB32, 1000, options);
  output.start({{"loop", "0"}});
  Converter converter;
  decode_frames(segment_list, settings.size, settings.stride, [&](const Picture& picture, std::int64_t number) {
    cancel.check();
    // A stride that does not divide the length would leave a last frame too short to play.
    if (number > 0 &&
        static_cast<double>(segment_list.frame_count() - number) * most_webp_fps < segment_list.fps.value())
      return;
    const av::Frame frame = converter.to_frame(picture, AV_PIX_FMT_RGB32, true);
    frame->pts = tick_of(number, segment_list, 1000);
    output.encode(*codec, frame.get());
  });
  output.encode(*codec, nullptr);
  output.finish();
  finish_webp(file, tick_of(segment_list.frame_count(), segment_list, 1000) + std::llround(settings.pause * 1000),
              settings.carried);
}

/// Lowers the settings whose loss shows least, to bring a file down to `share` of its bytes. Returns false if nothing
/// is left to lower.
bool economise(Settings& settings, const SegmentList& segment_list, Size full, double share) {
  if (settings.economy == 0) {
    settings.economy = 1;
    if (share > 0.7) return true;
    share /= 0.85;
  }
  // Only a stride that divides the length keeps a loop's seam even.
  for (std::int64_t stride = 2; settings.stride == 1 && share < 0.7 &&
                                segment_list.fps.value() / static_cast<double>(stride) >= least_shared_fps;
       ++stride) {
    if (segment_list.frame_count() % stride != 0) continue;
    settings.stride = stride;
    share *= static_cast<double>(stride);
  }
  if (share < 0.25 && settings.economy == 1) settings.economy = 2;
  if (share >= 1) return true;
  const int side = settings.size.short_side();
  const int smaller = std::max(least_shared_side, static_cast<int>(side * std::sqrt(share) * 0.98));
  const auto scaled = [&](int length) {
    return static_cast<int>(std::lround(static_cast<double>(length) * smaller / full.short_side()));
  };
  settings.size = {scaled(full.width), scaled(full.height)};
  return smaller < side;
}

}  // namespace

std::size_t animation_bytes(Size size, std::int64_t frames, const AnimationChoice& choice) {
  constexpr double working_bytes = 76e6;
  constexpr double working_bytes_per_pixel = 100;
  // libwebp holds the whole file, and copies it as it finishes. A GIF is streamed.
  constexpr double copies = 4;
  const double file_bytes_per_pixel = choice.container == Container::gif         ? 0
                                      : choice.crf == 0                          ? 2
                                      : choice.crf.value_or(usual_webp_crf) < 10 ? 1
                                                                                 : 0.5;
  return static_cast<std::size_t>(
      working_bytes +
      size.area() * (working_bytes_per_pixel + static_cast<double>(frames) * file_bytes_per_pixel * copies));
}

void write_animation(const SegmentList& segment_list, Size size, const AnimationChoice& choice, const PendingFile& file,
                     const Notify& notify, Cancel cancel) {
  const bool gif = choice.container == Container::gif;
  Settings settings{size, choice.pause, choice.carried};
  if (!gif && segment_list.fps.value() > most_webp_fps) {
    settings.stride = static_cast<std::int64_t>(std::ceil(segment_list.fps.value() / most_webp_fps));
    notify(fmt::format("browsers cannot play a WebP at {:.4g} fps, so it is made at {:.4g}", segment_list.fps.value(),
                       segment_list.fps.value() / static_cast<double>(settings.stride)));
  }
  while (true) {
    gif ? write_gif(segment_list, settings, file, cancel)
        : write_webp(segment_list, settings, choice.crf, file, cancel);

    const auto bytes = static_cast<double>(std::filesystem::file_size(file.path()));
    if (!choice.max_bytes) return;
    const auto allowed = static_cast<double>(*choice.max_bytes);
    if (bytes <= allowed) {
      const std::string detail = gif ? fmt::format("{} colours", settings.colours())
                                     : fmt::format("quality {:g}", settings.quality(choice.crf));
      return notify(fmt::format("to fit {}: {}x{}, {:.4g} fps, {}", describe_bytes(allowed), settings.size.width,
                                settings.size.height, segment_list.fps.value() / static_cast<double>(settings.stride),
                                detail));
    }
    if (!economise(settings, segment_list, size, allowed / bytes)) {
      throw WorkError(fmt::format("even at its smallest the clip takes {}; raise --max-size or shorten the scene",
                                  describe_bytes(bytes)));
    }
  }
}

}  // namespace mandelreel
