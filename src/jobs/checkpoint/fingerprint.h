#pragma once

#include "io/video/encoding.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// Raised when a release draws different frames from the same scene, which keeps old segments and
/// parts from being mixed with new ones.
constexpr int picture_version = 1;

/// A digest of the values, not the text, so a comment or a moved palette file changes nothing.
/// The soundtrack is left out: it is added last.
std::string fingerprint_of(const Scene& scene, bool direct, const std::optional<Encoding>& encoding);

/// The fingerprint that an earlier release gave the same render, if it differs. Otherwise empty.
std::string earlier_fingerprint_of(const Scene& scene, bool direct, const std::optional<Encoding>& encoding);

}  // namespace mandelreel
