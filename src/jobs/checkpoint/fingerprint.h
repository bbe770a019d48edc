#pragma once

#include "io/video/encoding.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Raise this when a release draws different frames from the same scene, so that old saved work is not mixed with new.
constexpr int picture_version = 1;

/// A render's fingerprint: a digest of all that affects its frames and their encoding. Saved work is resumed or joined
/// only if its fingerprint matches. `direct` is the `--direct` option. Values are digested, not the text, so a comment
/// or a moved palette or image changes nothing. The soundtrack is left out, since it is added last.
std::string fingerprint_of(const Film& film, bool direct, const std::optional<Encoding>& encoding);

/// The fingerprints that earlier releases gave a render, since they read its files in other ways. Each is empty if it
/// equals the current release's.
struct EarlierFingerprints {
  std::string release_1_1;
  std::string release_1_2;

  /// `current`, and then the earlier fingerprints that are not empty, newest first.
  [[nodiscard]] std::vector<std::string> and_current(const std::string& current) const {
    std::vector<std::string> all{current, release_1_2, release_1_1};
    std::erase(all, "");
    return all;
  }
};

EarlierFingerprints earlier_fingerprints_of(const Film& film, bool direct, const std::optional<Encoding>& encoding);

}  // namespace mandelreel
