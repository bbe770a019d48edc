#pragma once
// H.264 and H.265 keep what a decoder must be set up with in *parameter sets*. In MP4 and Matroska
// those lie in the stream's header, and each unit of a packet follows its length in four bytes.

#include <string>

#include "io/ffmpeg/av.h"

namespace mandelreel {

inline bool has_parameter_sets(AVCodecID codec) { return codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_HEVC; }

/// Those in the header, as they would lie in a packet. Throws `WorkError` if it is cut short.
std::string parameter_sets_of(const AVCodecParameters& codec);

/// Puts those of a stream with start codes in their places, in order.
void replace_parameter_sets(AVCodecParameters& codec, std::string_view stream);

/// Those among units that lie as in a packet, in order.
std::vector<std::string_view> parameter_sets_in(AVCodecID codec, std::string_view units);

void remove_parameter_sets(AVCodecID codec, AVPacket& packet);

/// Puts them before the packet's own units.
void prepend(const std::string& sets, AVPacket& packet);

}  // namespace mandelreel
