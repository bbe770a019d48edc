#pragma once

#include "io/video/segment_list.h"
#include "io/video/soundtrack.h"
#include "jobs/checkpoint/fingerprint.h"
#include "jobs/checkpoint/stored_plan.h"
#include "render/plan/shot_plan.h"

namespace mandelreel {

/// The metadata with which parts are checked and joined, stored as JSON in each part's comment tag. A part is a video
/// file of one range of a film's frames, rendered separately with `--part`.
struct PartRecord {
  static constexpr int version = 1;

  std::string fingerprint;  ///< A digest of all that affects the render's frames and their encoding.
  FrameRange frames;        ///< The frames of the whole video that the part holds.
  std::int64_t total_frames = 0;
  FrameRate fps;
  std::string digest;  ///< A digest of the part's video packets.
  std::optional<SoundCut> sound;
  std::string sound_digest;          ///< A digest of the sound file's bytes, start time and fades.
  bool carries_whole_sound = false;  ///< Whether this part's audio stream is the whole video's soundtrack.
  double pause = 0;                  ///< Seconds on the last frame of a GIF or WebP joined from the parts.
  std::string text;                  ///< The scene's text, for the joined video to carry.
  std::optional<StoredPlan> plan;    ///< The colours and limits that the part used. Unset before release 1.2.
  /// A checksum of the sound that the part carries. Unset in parts from releases before 1.2.
  std::optional<std::uint32_t> sound_checksum;
  EarlierFingerprints earlier;  ///< The fingerprints that earlier releases' parts of this render have.
  TransferTag transfer{};
  std::vector<Chapter> chapters{};  ///< The chapters of the whole video.

  /// Whether the part belongs to the render that has these fingerprints.
  [[nodiscard]] bool is_of(const std::string& current, const EarlierFingerprints& others) const {
    return fingerprint == current || fingerprint == others.release_1_2 || (!plan && fingerprint == others.release_1_1);
  }

  [[nodiscard]] std::string json() const;
};

std::string sound_digest_of(const SoundCut& cut);

/// A chapter for each landmark (a keyframe marked as a minibrot or a Julia figure) among these frames, after one for
/// their start. Empty if there is no landmark.
std::vector<Chapter> chapters_of(const Film& film, FrameRange frames);

/// The scene's soundtrack, by its absolute path.
std::optional<SoundCut> sound_cut_of(const Film& film);

struct PartFile {
  Path path;
  PartRecord record;
  Size size;
  bool hdr = false;
};

/// Reads a whole part and verifies its checksums. Throws `InputError` if the file is not a part, or is damaged.
PartFile read_part(const Path& path);

/// The stored plan in a part or a .json file. Nothing if the path is empty, or that file is still to be written. Throws
/// `InputError`.
std::optional<StoredPlan> read_plan(const Path& path);

}  // namespace mandelreel
