#pragma once
// The metadata that players need in order to show 360° and HDR video.

#include "io/ffmpeg/av.h"
#include "io/video/encoding.h"

namespace mandelreel {

/// Marks a sphere as one, and gives PQ its mastering display and light levels.
void describe_stream(const Encoding& encoding, AVStream& stream);
/// The reverse, with the kind of HDR too.
void read_description(const AVStream& stream, Encoding& encoding);

/// The same light for x265, which repeats it inside the stream. Empty unless the encoding is PQ.
std::string x265_light_parameters(const Encoding& encoding);

}  // namespace mandelreel
