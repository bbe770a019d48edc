#include "io/video/encoding.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/ffmpeg/av.h"
#include "io/video/alpha_encoding.h"
#include "io/video/encoder_options.h"
#include "io/video/other_encoders.h"
#include "io/video/prores.h"

namespace mandelreel {
namespace {

constexpr std::array<std::string_view, 6> extensions{".mp4", ".mov", ".webm", ".mkv", ".gif", ".webp"};

struct Encoder {
  std::string_view names;  ///< What `--codec` takes; the first is the one shown.
  const char* library;
  std::string_view containers;
  PixelFormat format;
  double most_crf;            ///< The highest CRF, or 0 if the encoder has no such setting.
  std::array<double, 4> crf;  ///< The default CRF for each `Quality`.
  const char* preset_option;
  std::string_view presets;  ///< The default comes first.
  std::string_view fixed;    ///< Options as key=value.
  /// `useful_threads` is also within what the library accepts: 16 for x265, 64 for ProRes and VP9.
  EncoderCost cost;
  int least_side = 1;
  Size most{max_video_side, max_video_side};

  [[nodiscard]] bool takes(Size size) const {
    if (layout_of(format).chroma_x > 0) size = size.even();
    return size.short_side() >= least_side && size.width <= most.width && size.height <= most.height;
  }
};

constexpr std::string_view x26x_presets =
    "veryfast ultrafast superfast faster fast medium slow slower veryslow placebo";

// A container's default is the first encoder that lists it with a star. `stitchable` and closed groups of pictures let
// segments that were encoded apart be joined.
// clang-format off
constexpr std::array<Encoder, 7> encoders{{
    {"h264 x264 avc", "libx264", "*.mp4 .mov .mkv", PixelFormat::yuv420, 51, {23, 19, 16, 12},
     "preset", x26x_presets, "x264-params=stitchable=1", h264_cost},
    {"h265 hevc x265", "libx265", ".mp4 .mov .mkv", PixelFormat::yuv420_10, 51, {25, 21, 18, 14},
     "preset", x26x_presets, "x265-params=log-level=none:open-gop=0", {428, 11, 16, 40, 42e6}, 16},
    {"av1", "libsvtav1", ".mp4 .webm .mkv", PixelFormat::yuv420_10, 63, {36, 28, 22, 16},
     "preset", "10 0 1 2 3 4 5 6 7 8 9 11 12 13", "", {560, 0, 32, 40, 75e6}, 64, {16384, 8704}},
    {"av1", "libaom-av1", ".mp4 .webm .mkv", PixelFormat::yuv420_10, 63, {36, 28, 22, 16},
     "cpu-used", "8 0 1 2 3 4 5 6 7", "row-mt=1", {560, 0, 16, 40, 75e6}},
    {"vp9", "libvpx-vp9", "*.webm .mp4 .mkv", PixelFormat::yuv420_10, 63, {36, 28, 22, 16},
     "cpu-used", "5 0 1 2 3 4", "row-mt=1 b=0", {258, 1, 8, 40, 36e6}},
    {"prores", "prores_ks", "*.mov .mkv", PixelFormat::yuv422_10, 0, {}, nullptr, "", "profile=hq vendor=apl0", {98, 6, 16, 24}},
    {"ffv1", "ffv1", "*.mkv", PixelFormat::bgr8, 0, {}, nullptr, "", "level=3 g=1", {170, 0, 4, 12, 28e6}},
}};
// clang-format on

/// The slower presets of the x264 family look further ahead, and hold that many more frames.
constexpr double slow_preset_bytes_per_pixel = 310;

/// Whether a list of words has `word`, with or without a star before it.
bool is_listed(std::string_view list, std::string_view word) {
  const std::vector<std::string_view> all = words(list, " *");
  return std::ranges::find(all, word) != all.end();
}

bool present(const char* library) { return avcodec_find_encoder_by_name(library) != nullptr; }

const Encoder& find_encoder(std::string_view extension, const std::string& codec, const VideoSpec& video) {
  const std::string wanted = replace_all(lower(codec), ".", "");
  std::vector<std::string> usable;
  const Encoder* wrong_size = nullptr;
  std::string problem = fmt::format("there is no codec {}", quoted_text(codec));
  for (const Encoder& encoder : encoders) {
    const std::string name(words(encoder.names).front());
    const bool fits = is_listed(encoder.containers, extension);
    const bool asked = wanted.empty() ? encoder.containers.starts_with(fmt::format("*{}", extension))
                                      : is_listed(encoder.names, wanted) || wanted == encoder.library;
    const bool there = fits && present(encoder.library);
    if (asked && there && encoder.takes(video.size)) return encoder;
    if (asked && there) wrong_size = &encoder;
    if (asked)
      problem = fits ? fmt::format("your FFmpeg has no {} encoder ({})", name, encoder.library)
                     : fmt::format("{} does not go in a {} file", name, extension);
    if (there && std::ranges::count(usable, name) == 0) usable.push_back(name);
  }
  if (wrong_size != nullptr) {
    throw InputError(
        video.size_place.value_or(Place{}),
        fmt::format("{0} takes sizes from {1}x{1} to {2}x{3}; choose another --size or --codec", wrong_size->library,
                    wrong_size->least_side, wrong_size->most.width, wrong_size->most.height));
  }
  if (usable.empty())
    throw InputError(problem + "; install an FFmpeg that has it, or write PNG frames with -o frames/%05d.png");
  throw InputError(fmt::format("{}; for {} it has --codec {}", problem, extension, list_choices(usable)));
}

void apply_choice(const Encoder& encoder, const EncoderChoice& choice, Quality quality, const Notify& notify,
                  Encoding& encoding) {
  if (encoder.preset_option == nullptr) {
    if (choice.crf || !choice.preset.empty())
      notify(fmt::format("{} has a fixed quality, so --crf and --preset do nothing", words(encoder.names).front()));
    return;
  }
  const double crf = choice.crf.value_or(encoder.crf[static_cast<std::size_t>(quality)]);
  if (!(crf >= 0 && crf <= encoder.most_crf))
    throw InputError(fmt::format("--crf {} is out of range; use 0 (best) to {}", crf, encoder.most_crf));
  if (encoding.encoder == "libx264" && crf < 1) {
    notify(
        "below --crf 1 H.264 is lossless, and takes the High 4:4:4 Predictive profile, which many players refuse; use "
        "--crf 1 for a video that plays anywhere");
  }
  // Only the x264 family takes fractions.
  encoding.options["crf"] = fmt::format("{}", encoder.presets == x26x_presets ? crf : std::round(crf));
  const std::vector<std::string_view> presets = words(encoder.presets);
  const std::string preset = choice.preset.empty() ? std::string(presets.front()) : lower(choice.preset);
  if (!is_listed(encoder.presets, preset)) {
    throw InputError(fmt::format("{} has no preset {}; {}", encoder.library, quoted_text(preset),
                                 suggest(preset, std::vector<std::string>(presets.begin(), presets.end()))));
  }
  encoding.options[encoder.preset_option] = preset;
  if (encoder.presets == x26x_presets && !is_listed("ultrafast superfast veryfast", preset))
    encoding.cost.bytes += slow_preset_bytes_per_pixel;
}

void check_animation(Container container, const EncoderChoice& choice, const Notify& notify) {
  const char* library = container == Container::gif ? "gif" : "libwebp_anim";
  if (!present(library))
    throw InputError(
        fmt::format("your FFmpeg has no {} encoder; install one that has, or choose another format", library));
  if (!choice.codec.empty() || choice.is_advanced())
    throw InputError("GIF and WebP have one codec each; leave out --codec, --encoder and --encoder-option");
  if (choice.crf && !(*choice.crf >= 0 && *choice.crf <= 51))
    throw InputError("--crf is out of range; use 0 (lossless) to 51");
  if (!choice.preset.empty() || (choice.crf && container == Container::gif))
    notify("this format has no use for --preset, nor a GIF for --crf");
}

/// The default codec for HDR, or empty if the container's usual codec holds HDR.
std::string usual_hdr_codec(Container container, const EncoderChoice& choice, const Notify& notify) {
  if (container == Container::webm || (container == Container::mkv && choice.is_default())) return "";
  if (container == Container::mkv)
    notify("with encoder settings an HDR .mkv is H.265, which is lossy; --codec ffv1 is lossless");
  return "h265";
}

Encoding listed_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video,
                         const Notify& notify) {
  const std::string& named = choice.encoder.empty() ? choice.codec : choice.encoder;
  const bool hdr = video.hdr != Hdr::none;
  const std::string codec = named.empty() && hdr ? usual_hdr_codec(container, choice, notify) : named;
  const Encoder& encoder = find_encoder(extensions[static_cast<std::size_t>(container)], codec, video);
  if (hdr && encoder.format == PixelFormat::yuv420)
    throw InputError(
        "H.264 is made in 8 bits, which cannot hold HDR; use --codec h265, av1 or vp9, or remove video.hdr");
  const PixelFormat format = hdr ? hdr_format(video.hdr, encoder.format)
                             : encoder.format == PixelFormat::bgr8 && video.bits == 16 ? PixelFormat::gbr16
                                                                                       : encoder.format;
  Encoding encoding{container,   encoder.library, name_of(format), {}, format, layout_of(format).chroma_x > 0,
                    encoder.cost};
  for (const std::string_view option : words(encoder.fixed)) {
    const std::size_t equals = option.find('=');
    encoding.options.emplace(option.substr(0, equals), option.substr(equals + 1));
  }
  apply_choice(encoder, choice, video.quality, notify, encoding);
  return encoding;
}

}  // namespace

std::string name_of(PixelFormat format) {
  return std::string(
      words(
          "rgb0 rgba64le bgr0 gbrp16le yuv420p yuv420p10le yuv422p10le yuv420p10le yuv422p10le yuv420p10le yuv422p10le "
          "rgbaf32le bgra")
          .at(static_cast<std::size_t>(format)));
}

std::optional<Container> container_of(const Path& path) {
  const auto* found = std::ranges::find(extensions, extension_of(path));
  return found == extensions.end() ? std::nullopt : std::optional(static_cast<Container>(found - extensions.begin()));
}

std::string muxer_of(Container container) {
  return container == Container::mkv ? "matroska"
                                     : std::string(extensions[static_cast<std::size_t>(container)].substr(1));
}

Encoding choose_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video,
                         const Notify& notify) {
  if (is_animation(container)) {
    check_animation(container, choice, notify);
    return choose_encoding(Container::mkv, {}, VideoSpec{.size = video.size, .alpha = video.alpha}, notify);
  }
  if (!choice.encoder.empty() && !choice.codec.empty())
    throw InputError("--codec and --encoder both choose the encoder; give one of them");
  const bool listed = choice.encoder.empty() || std::ranges::count(encoders, choice.encoder, [](const Encoder& each) {
                                                  return std::string_view(each.library);
                                                }) > 0;
  Encoding encoding =
      listed ? listed_encoding(container, choice, video, notify) : other_encoding(container, choice, video);
  encoding.hdr = video.hdr;
  encoding.projection = video.projection;
  encoding.transfer = video.transfer;
  add_user_options(choice, encoding);
  for (const auto& [name, value] : choice.options) {
    if (is_pixel_format_option(name)) set_pixel_format(value, video.hdr, encoding);
  }
  match_prores_chroma(choice, encoding, notify);
  if (video.alpha) add_alpha(choice, video, encoding);
  return encoding;
}

std::string audio_encoder_for(Container container) {
  const char* library = container == Container::webm  ? "libopus"
                        : container == Container::mkv ? "flac"
                        : container == Container::mov ? "pcm_s16le"
                                                      : "aac";
  if (!present(library))
    throw InputError(fmt::format(
        "your FFmpeg has no {} encoder for the sound; choose another format, or remove video.audio", library));
  return library;
}

}  // namespace mandelreel
