#include "io/video/other_encoders.h"

extern "C" {
#include <libavutil/pixdesc.h>
}

#include <fmt/format.h>

#include "base/text.h"
#include "io/ffmpeg/av.h"

namespace mandelreel {
namespace {

/// FFmpeg's own default is 200 kbit/s at any size.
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

/// Those in ordinary memory, and in limited range.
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
    if ((facts.flags & AV_PIX_FMT_FLAG_HWACCEL) == 0 && !std::string_view(facts.name).starts_with("yuvj"))
      formats.push_back(*format);
  }
  // One that takes only a device's frames is sent these.
  return formats.empty() ? std::vector{AV_PIX_FMT_NV12, AV_PIX_FMT_P010} : formats;
}

}  // namespace

Encoding other_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video) {
  const AVCodec* codec = avcodec_find_encoder_by_name(choice.encoder.c_str());
  if (codec == nullptr || codec->type != AVMEDIA_TYPE_VIDEO) refuse_name(choice.encoder);
  const bool hdr = video.hdr != Hdr::none;
  std::vector<AVPixelFormat> formats = formats_of(*codec);
  formats.push_back(AV_PIX_FMT_NONE);
  const AVPixelFormat taken = avcodec_find_best_pix_fmt_of_list(
      formats.data(), hdr || video.bits > 8 ? AV_PIX_FMT_YUV420P10 : AV_PIX_FMT_YUV420P, 0, nullptr);
  const AVPixFmtDescriptor& facts = *av_pix_fmt_desc_get(taken);
  const bool deep = facts.comp[0].depth > 8;
  const bool rgb = (facts.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
  if (hdr && (!deep || rgb))
    throw InputError(fmt::format(
        "{} takes no 10-bit YUV, which HDR needs; choose another --encoder, or remove video.hdr", choice.encoder));
  PixelFormat format = rgb || facts.log2_chroma_w == 0 ? (deep ? PixelFormat::gbr16 : PixelFormat::bgr8)
                       : facts.log2_chroma_h == 0      ? PixelFormat::yuv422_10
                       : deep                          ? PixelFormat::yuv420_10
                                                       : PixelFormat::yuv420;
  if (hdr) format = hdr_format(video.hdr, format);
  Encoding encoding{container, choice.encoder, facts.name, {}, format, layout_of(format).chroma_x > 0, {250, 10, 8}};
  if (choice.crf) encoding.options["crf"] = fmt::format("{}", *choice.crf);
  if (!choice.preset.empty()) encoding.options["preset"] = choice.preset;
  const auto sets_rate = [&](std::string_view name) { return choice.options.contains(std::string(name)); };
  if (!choice.crf && std::ranges::none_of(words("b crf qp cq global_quality lossless"), sets_rate))
    encoding.options["b"] =
        fmt::format("{:.0f}", std::clamp(usual_bits_per_pixel * video.size.area() * video.fps.value(), 2e5, 4e8));
  return encoding;
}

}  // namespace mandelreel
