#pragma once
// The metadata that players need in order to show 360° and HDR video.

#include "io/ffmpeg/av.h"
#include "io/video/encoding.h"

namespace mandelreel {

/// Adds side data to a stream: the equirectangular projection for 360° video, and the mastering display and content
/// light levels for PQ.
void describe_stream(const Encoding& encoding, AVStream& stream);
/// Sets an encoding's projection, content light levels and kind of HDR from a stream: the reverse of `describe_stream`.
void read_description(const AVStream& stream, Encoding& encoding);

/// The mastering display and content light levels as text to append to x265-params, since x265 repeats them inside the
/// stream. Empty unless the encoding is PQ.
std::string x265_light_parameters(const Encoding& encoding);

}  // namespace mandelreel
