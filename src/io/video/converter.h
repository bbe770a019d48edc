#pragma once

#include "io/ffmpeg/av.h"
#include "io/image/picture.h"
#include "io/video/video_spec.h"

struct SwsContext;

namespace mandelreel {

/// Converts between pictures and FFmpeg's frames, always of the same size and format. YUV is always BT.709 in limited
/// range.
class Converter {
 public:
  av::Frame to_frame(const Picture& picture, AVPixelFormat format);
  /// To another layout. Between YUV formats the matrix stays, whichever it is.
  av::Frame to_frame(const AVFrame& from, AVPixelFormat format);
  /// An 8-bit picture, averaged down if `size` is smaller than the frame.
  Picture to_picture(const AVFrame& frame, Size size);

 private:
  SwsContext& context(Size from, AVPixelFormat from_format, Size to, AVPixelFormat to_format);

  struct Free {
    void operator()(SwsContext* context) const;
  };
  std::unique_ptr<SwsContext, Free> context_;
};

bool is_yuv(AVPixelFormat format);

inline bool is_hdr(const AVCodecParameters& codec) {
  return codec.color_trc == AVCOL_TRC_SMPTE2084 || codec.color_trc == AVCOL_TRC_ARIB_STD_B67;
}

/// Tags a codec or its parameters as `Converter` converts.
template <class Tagged>
void tag_colours(Tagged& tagged, AVColorSpace& space, AVPixelFormat format, Hdr hdr = Hdr::none) {
  space = is_yuv(format) ? AVCOL_SPC_BT709 : AVCOL_SPC_RGB;
  tagged.color_range = is_yuv(format) ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
  tagged.color_primaries = AVCOL_PRI_BT709;
  tagged.color_trc = AVCOL_TRC_IEC61966_2_1;  // docs/formats.md says why.
  if (hdr == Hdr::none) return;
  space = AVCOL_SPC_BT2020_NCL;
  tagged.color_primaries = AVCOL_PRI_BT2020;
  tagged.color_trc = hdr == Hdr::pq ? AVCOL_TRC_SMPTE2084 : AVCOL_TRC_ARIB_STD_B67;
}

}  // namespace mandelreel
