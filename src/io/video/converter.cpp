#include "io/video/converter.h"

extern "C" {
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <algorithm>
#include <array>

namespace mandelreel {

void Converter::Free::operator()(SwsContext* context) const { sws_freeContext(context); }

bool is_yuv(AVPixelFormat format) {
  return (av_pix_fmt_desc_get(format)->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) == 0;
}

bool is_jpeg_yuv(AVPixelFormat format) { return std::string_view(av_get_pix_fmt_name(format)).starts_with("yuvj"); }

bool has_centred_chroma(AVCodecID codec, AVPixelFormat format) {
  const AVPixFmtDescriptor* facts = av_pix_fmt_desc_get(format);
  if (facts == nullptr || facts->log2_chroma_w == 0) return false;
  // H.264 and H.265 can signal chroma siting for 4:2:0 alone.
  if (codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_HEVC) return facts->log2_chroma_h > 0;
  constexpr std::array centred{AV_CODEC_ID_FFV1,       AV_CODEC_ID_MJPEG, AV_CODEC_ID_THEORA,
                               AV_CODEC_ID_MPEG1VIDEO, AV_CODEC_ID_H261,  AV_CODEC_ID_H263};
  return is_jpeg_yuv(format) || std::ranges::count(centred, codec) > 0;
}

SwsContext& Converter::context(Size from, AVPixelFormat from_format, Size to, AVPixelFormat to_format) {
  const Shape shape{from, from_format, to, to_format};
  if (context_ && shape == shape_) return *context_;
  shape_ = shape;
  const int flags = SWS_AREA | SWS_ACCURATE_RND | (is_yuv(to_format) ? 0 : SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP);
  context_.reset(sws_getContext(from.width, from.height, from_format, to.width, to.height, to_format, flags, nullptr,
                                nullptr, nullptr));
  if (!context_) av::check(AVERROR(EINVAL), "convert frames of this size");
  // swscale uses BT.601 unless told otherwise, whatever the stream is tagged.
  const auto matrix = [](AVPixelFormat format) {
    return sws_getCoefficients(is_jpeg_yuv(format) ? SWS_CS_ITU601 : SWS_CS_ITU709);
  };
  const auto full_range = [](AVPixelFormat format) { return is_yuv(format) && !is_jpeg_yuv(format) ? 0 : 1; };
  // Two matrices would make it convert between them, so an RGB side takes the other's.
  sws_setColorspaceDetails(context_.get(), matrix(is_yuv(from_format) ? from_format : to_format),
                           full_range(from_format), matrix(is_yuv(to_format) ? to_format : from_format),
                           full_range(to_format), 0, 1 << 16, 1 << 16);
  return *context_;
}

av::Frame Converter::to_frame(const Picture& picture, AVPixelFormat format, bool keeps_alpha) {
  av::Frame frame = av::picture_frame(picture.size.width, picture.size.height, format);
  const std::array<const std::uint8_t*, 4> planes{picture.bytes.data()};
  const std::array<int, 4> strides{static_cast<int>(picture.row_bytes())};
  SwsContext& scaler = context(picture.size,
                               picture.bits > 8 ? AV_PIX_FMT_RGBA64
                               : keeps_alpha    ? AV_PIX_FMT_RGBA
                                                : AV_PIX_FMT_RGB0,
                               picture.size, format);
  sws_scale(&scaler, planes.data(), strides.data(), 0, picture.size.height, frame->data, frame->linesize);
  tag_colours(*frame, frame->colorspace, format);
  return frame;
}

av::Frame Converter::to_frame(const AVFrame& from, AVPixelFormat format) {
  av::Frame frame = av::picture_frame(from.width, from.height, format);
  const Size size{from.width, from.height};
  sws_scale(&context(size, static_cast<AVPixelFormat>(from.format), size, format), from.data, from.linesize, 0,
            from.height, frame->data, frame->linesize);
  return frame;
}

Picture Converter::scaled(const AVFrame& frame, Size size) {
  Picture picture(size, 8);
  const std::array<std::uint8_t*, 4> planes{picture.bytes.data()};
  const std::array<int, 4> strides{static_cast<int>(picture.row_bytes())};
  SwsContext& scaler =
      context({frame.width, frame.height}, static_cast<AVPixelFormat>(frame.format), size, AV_PIX_FMT_RGBA);
  sws_scale(&scaler, frame.data, frame.linesize, 0, frame.height, planes.data(), strides.data());
  return picture;
}

Picture Converter::to_picture(const AVFrame& frame, Size size) {
  const Size own{frame.width, frame.height};
  const bool has_alpha =
      (av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format))->flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
  if (size == own || !has_alpha) return scaled(frame, size);
  // Colours are averaged by their alpha, or the black of clear pixels would darken the edges.
  const auto change_colours = [](Picture& picture, const auto& changed) {
    for (std::size_t i = 0; i < picture.row_bytes() * picture.size.height; i += 4) {
      for (std::size_t k = i; k < i + 3; ++k)
        picture.bytes[k] = static_cast<std::uint8_t>(changed(picture.bytes[k], picture.bytes[i + 3]));
    }
  };
  Picture whole = scaled(frame, own);
  change_colours(whole, [](int level, int alpha) { return (level * alpha + 127) / 255; });
  const av::Frame premultiplied(av_frame_alloc());
  std::tie(premultiplied->width, premultiplied->height) = std::tie(frame.width, frame.height);
  premultiplied->format = AV_PIX_FMT_RGBA;
  premultiplied->data[0] = whole.bytes.data();
  premultiplied->linesize[0] = static_cast<int>(whole.row_bytes());
  Picture picture = Converter().scaled(*premultiplied, size);
  change_colours(picture,
                 [](int level, int alpha) { return std::min(255, (level * 255 + alpha / 2) / std::max(alpha, 1)); });
  return picture;
}

}  // namespace mandelreel
