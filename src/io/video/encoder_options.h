#pragma once

#include "io/video/encoding.h"

namespace mandelreel {

/// Lays the user's `--encoder-option`s over an encoding's own. Throws `InputError` for one that could have no effect.
void add_user_options(const EncoderChoice& choice, Encoding& encoding);

/// Whether the user's options say how many bits to spend.
bool sets_rate(const EncoderChoice& choice);

/// The options that open the encoder. What this adds is no part of a render's fingerprint.
std::map<std::string, std::string> library_options(const Encoding& encoding, Size size, int threads);

/// The value of SVT-AV1's `lp` that takes about this many threads. Up to version 2 it is a count, and then a level.
int svt_parallelism(int threads, int major_version);

}  // namespace mandelreel
