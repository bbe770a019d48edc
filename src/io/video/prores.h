#pragma once

#include "io/video/encoding.h"

namespace mandelreel {

/// Whether an encoding has one of the ProRes profiles that hold 4:4:4.
bool is_prores_4444(const Encoding& encoding);

/// Makes a ProRes profile and pixel format agree. FFmpeg's ProRes encoders take their chroma subsampling from the pixel
/// format and their tag from the profile, and do not compare the two. If the user gave one, the other is set to match.
/// If the user gave both and they disagree, warns through `notify`. Other encodings stay as they are.
void match_prores_chroma(const EncoderChoice& choice, Encoding& encoding, const Notify& notify);

}  // namespace mandelreel
