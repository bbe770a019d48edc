#pragma once

#include "io/ffmpeg/av.h"
#include "io/image/picture.h"
#include "io/video/video_spec.h"

struct SwsContext;

namespace mandelreel {

/// Converts between pictures and FFmpeg's frames. YUV is
/// BT.709 in limited range, except JPEG's, which is BT.601 in full range.
class Converter {
 public:
  /// Converts a picture to a frame, which is opaque unless `keeps_alpha` is set.
  av::Frame to_frame(const Picture& picture, AVPixelFormat format, bool keeps_alpha = false);
  /// Converts a frame to another pixel format. Between YUV formats the colour matrix is kept, whichever it is.
  av::Frame to_frame(const AVFrame& from, AVPixelFormat format);
  /// Converts a frame to an 8-bit picture, averaged down if `size` is smaller than the frame.
  Picture to_picture(const AVFrame& frame, Size size);

 private:
  /// As `to_picture`, but alpha is averaged like any other channel.
  Picture scaled(const AVFrame& frame, Size size);
  SwsContext& context(Size from, AVPixelFormat from_format, Size to, AVPixelFormat to_format);

  struct Free {
    void operator()(SwsContext* context) const;
  };
  std::unique_ptr<SwsContext, Free> context_;
  /// The size and format that `context_` converts from, and then those that it converts to.
  using Shape = std::tuple<Size, AVPixelFormat, Size, AVPixelFormat>;
  Shape shape_;
};

bool is_yuv(AVPixelFormat format);
bool is_jpeg_yuv(AVPixelFormat format);

/// Whether a codec in this format can signal, or is known to have, chroma sited midway between the pixels that share
/// it.
bool has_centred_chroma(AVCodecID codec, AVPixelFormat format);

inline AVColorTransferCharacteristic tag_of(TransferTag transfer) {
  return transfer == TransferTag::bt709 ? AVCOL_TRC_BT709 : AVCOL_TRC_IEC61966_2_1;
}

inline bool is_hdr(const AVCodecParameters& codec) {
  return codec.color_trc == AVCOL_TRC_SMPTE2084 || codec.color_trc == AVCOL_TRC_ARIB_STD_B67;
}

/// Sets the colour tags of a codec context, codec parameters or a frame to match `Converter`'s output, or to BT.2100
/// for HDR. `space` is the member of `tagged` that holds the matrix, whose name differs between those types.
template <class Tagged>
void tag_colours(Tagged& tagged, AVColorSpace& space, AVPixelFormat format, Hdr hdr = Hdr::none,
                 TransferTag transfer = {}) {
  space = is_jpeg_yuv(format) ? AVCOL_SPC_BT470BG : is_yuv(format) ? AVCOL_SPC_BT709 : AVCOL_SPC_RGB;
  tagged.color_range = space == AVCOL_SPC_BT709 ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
  tagged.color_primaries = AVCOL_PRI_BT709;
  tagged.color_trc = tag_of(transfer);
  if (hdr == Hdr::none) return;
  space = AVCOL_SPC_BT2020_NCL;
  tagged.color_primaries = AVCOL_PRI_BT2020;
  tagged.color_trc = hdr == Hdr::pq ? AVCOL_TRC_SMPTE2084 : AVCOL_TRC_ARIB_STD_B67;
}

}  // namespace mandelreel
