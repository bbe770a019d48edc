#pragma once

#include "io/video/encoding.h"

namespace mandelreel {

/// Adds the user's `--encoder-option`s to an encoding, overriding its own. Throws `InputError` for one that could have
/// no effect.
void add_user_options(const EncoderChoice& choice, Encoding& encoding);

/// Whether the user's options include rate control, such as a bit rate, a CRF or a quantiser.
bool sets_rate(const EncoderChoice& choice);

/// The options with which FFmpeg opens the encoder. Those added here to `encoding.options` are not part of a render's
/// fingerprint, the digest that decides whether saved work can be resumed.
std::map<std::string, std::string> library_options(const Encoding& encoding, Size size, int threads);

/// The value of SVT-AV1's `lp` option that uses about this many threads. Up to version 2 `lp` is a thread count, and
/// from version 3 a level of parallelism.
int svt_parallelism(int threads, int major_version);

}  // namespace mandelreel
