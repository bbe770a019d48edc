#pragma once
// H.264 and H.265 keep a decoder's settings in NAL units called *parameter sets*. In MP4 and Matroska the sets lie in
// the stream's header (FFmpeg's extradata), and each NAL unit of a packet is prefixed by its length in four bytes.

#include <string>

#include "io/ffmpeg/av.h"

namespace mandelreel {

inline bool has_parameter_sets(AVCodecID codec) { return codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_HEVC; }

/// The parameter sets in a stream's header, length-prefixed as in a packet. Throws `WorkError` if the header is cut
/// short.
std::string parameter_sets_of(const AVCodecParameters& codec);

/// Replaces the parameter sets in `codec`'s header, in order, by those in `stream`, which has Annex B start codes.
void replace_parameter_sets(AVCodecParameters& codec, std::string_view stream);

/// The parameter sets among length-prefixed NAL units, in order and without their prefixes.
std::vector<std::string_view> parameter_sets_in(AVCodecID codec, std::string_view units);

void remove_parameter_sets(AVCodecID codec, AVPacket& packet);

/// Inserts length-prefixed parameter sets before a packet's own NAL units.
void prepend(const std::string& sets, AVPacket& packet);

}  // namespace mandelreel
