#include "io/video/other_encoders.h"

extern "C" {
#include <libavutil/pixdesc.h>
}

#include <fmt/format.h>

#include "base/text.h"
#include "io/ffmpeg/av.h"
#include "io/video/converter.h"
#include "io/video/encoder_options.h"

namespace mandelreel {
namespace {

/// The default bit rate, in bits per pixel of each frame. FFmpeg's own default is 200 kbit/s at any size.
constexpr double usual_bits_per_pixel = 0.4;

[[noreturn]] void refuse_name(const std::string& name) {
  std::vector<std::string> names;
  void* place = nullptr;
  while (const AVCodec* codec = av_codec_iterate(&place)) {
    if (av_codec_is_encoder(codec) != 0 && codec->type == AVMEDIA_TYPE_VIDEO) names.emplace_back(codec->name);
  }
  const std::string nearest = suggest(name, names);
  throw InputError(fmt::format("your FFmpeg has no video encoder {}; {}", quoted_text(name),
                               nearest.starts_with("did") ? nearest : "'ffmpeg -encoders' lists those that it has"));
}

/// The pixel formats that an encoder takes, apart from those in a hardware device's memory.
std::vector<AVPixelFormat> formats_of(const AVCodec& codec) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
  const void* listed = nullptr;
  avcodec_get_supported_config(nullptr, &codec, AV_CODEC_CONFIG_PIX_FORMAT, 0, &listed, nullptr);
  const auto* format = static_cast<const AVPixelFormat*>(listed);
#else
  const AVPixelFormat* format = codec.pix_fmts;
#endif
  if (format == nullptr) return {AV_PIX_FMT_YUV420P};
  std::vector<AVPixelFormat> formats;
  for (; *format != AV_PIX_FMT_NONE; ++format) {
    const AVPixFmtDescriptor& facts = *av_pix_fmt_desc_get(*format);
    if ((facts.flags & AV_PIX_FMT_FLAG_HWACCEL) == 0) formats.push_back(*format);
  }
  // An encoder that takes only hardware frames has them uploaded from these formats.
  return formats.empty() ? std::vector{AV_PIX_FMT_NV12, AV_PIX_FMT_P010} : formats;
}

bool holds_hdr(AVPixelFormat format) { return is_yuv(format) && av_pix_fmt_desc_get(format)->comp[0].depth > 8; }

/// The encoder's pixel formats that can hold the video, starting with the one that changes its frames least. Full range
/// comes last, since players expect it of JPEG alone.
std::vector<std::string> ranked_formats(const AVCodec& codec, const VideoSpec& video) {
  const bool hdr = video.hdr != Hdr::none;
  const AVPixelFormat source = hdr || video.bits > 8 ? AV_PIX_FMT_YUV420P10 : AV_PIX_FMT_YUV420P;
  std::vector<std::string> ranked;
  for (const bool full_range : {false, true}) {
    std::vector<AVPixelFormat> left = formats_of(codec);
    std::erase_if(left, [&](AVPixelFormat format) { return is_jpeg_yuv(format) != full_range; });
    for (left.push_back(AV_PIX_FMT_NONE); left.size() > 1;) {
      const AVPixelFormat best = avcodec_find_best_pix_fmt_of_list(left.data(), source, 0, nullptr);
      if (best == AV_PIX_FMT_NONE) break;
      std::erase(left, best);
      const bool coloured = av_pix_fmt_desc_get(best)->nb_components >= 3 || ranked.empty();
      if (coloured && (!hdr || holds_hdr(best))) ranked.emplace_back(av_get_pix_fmt_name(best));
    }
  }
  return ranked;
}

/// The format in which frames are rendered for an encoder that takes the format `taken`.
PixelFormat made_format(AVPixelFormat taken, Hdr hdr) {
  const AVPixFmtDescriptor& facts = *av_pix_fmt_desc_get(taken);
  const bool deep = facts.comp[0].depth > 8;
  const PixelFormat format = !is_yuv(taken) || is_jpeg_yuv(taken) || facts.log2_chroma_w == 0
                                 ? (deep ? PixelFormat::gbr16 : PixelFormat::bgr8)
                             : facts.log2_chroma_h == 0 ? PixelFormat::yuv422_10
                             : deep                     ? PixelFormat::yuv420_10
                                                        : PixelFormat::yuv420;
  return hdr == Hdr::none ? format : hdr_format(hdr, format);
}

}  // namespace

void set_pixel_format(const std::string& name, Hdr hdr, Encoding& encoding) {
  const AVPixelFormat taken = av_get_pix_fmt(name.c_str());
  const std::vector<AVPixelFormat> formats = formats_of(*avcodec_find_encoder_by_name(encoding.encoder.c_str()));
  if (std::ranges::count(formats, taken) == 0)
    throw InputError(
        fmt::format("{0} does not take the pixel format {1}; 'ffmpeg -h encoder={0}' lists those that it takes",
                    encoding.encoder, quoted_text(name)));
  if (hdr != Hdr::none && !holds_hdr(taken))
    throw InputError(fmt::format("{} cannot hold HDR; choose a 10-bit YUV format, or remove video.hdr", name));
  encoding.pixel_format = av_get_pix_fmt_name(taken);
  encoding.format = made_format(taken, hdr);
  encoding.even_size = layout_of(encoding.format).chroma_x > 0;
  encoding.other_pixel_formats.clear();
}

Encoding other_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video) {
  const AVCodec* codec = avcodec_find_encoder_by_name(choice.encoder.c_str());
  if (codec == nullptr || codec->type != AVMEDIA_TYPE_VIDEO) refuse_name(choice.encoder);
  const std::vector<std::string> formats = ranked_formats(*codec, video);
  if (formats.empty())
    throw InputError(fmt::format(
        "{} takes no 10-bit YUV, which HDR needs; choose another --encoder, or remove video.hdr", choice.encoder));
  Encoding encoding{.container = container, .encoder = choice.encoder, .cost = {250, 10, 8, 40, 40e6}};
  set_pixel_format(formats.front(), video.hdr, encoding);
  encoding.other_pixel_formats.assign(formats.begin() + 1, formats.end());
  if (choice.crf) encoding.options["crf"] = fmt::format("{}", *choice.crf);
  if (!choice.preset.empty()) encoding.options["preset"] = choice.preset;
  if (!choice.crf && !sets_rate(choice))
    encoding.options["b"] =
        fmt::format("{:.0f}", std::clamp(usual_bits_per_pixel * video.size.area() * video.fps.value(), 2e5, 4e8));
  return encoding;
}

}  // namespace mandelreel
