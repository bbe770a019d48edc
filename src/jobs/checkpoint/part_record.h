#pragma once

#include "io/video/segment_list.h"
#include "io/video/soundtrack.h"
#include "jobs/checkpoint/fingerprint.h"
#include "jobs/checkpoint/stored_plan.h"
#include "render/plan/shot_plan.h"

namespace mandelreel {

/// What a part of a render says about itself, as JSON in the file's comment.
struct PartRecord {
  static constexpr int version = 1;

  std::string fingerprint;
  FrameRange frames;
  std::int64_t total_frames = 0;
  FrameRate fps;
  std::string digest;  ///< Of its video packets.
  std::optional<SoundCut> sound;
  std::string sound_digest;  ///< Of the sound file's bytes and the cut.
  bool carries_whole_sound = false;
  double pause = 0;                             ///< For an animation that is joined from it.
  std::string text;                             ///< The scene, for the whole to carry.
  std::optional<StoredPlan> plan;               ///< Releases before 1.2 stored none.
  std::optional<std::uint32_t> sound_checksum;  ///< Of the sound that it carries. Likewise.
  EarlierFingerprints earlier;                  ///< What earlier releases' parts of this render have.
  TransferTag transfer{};
  std::vector<Chapter> chapters{};  ///< Of the whole.

  /// Whether it is of the render that has these fingerprints.
  [[nodiscard]] bool is_of(const std::string& current, const EarlierFingerprints& others) const {
    return fingerprint == current || fingerprint == others.release_1_2 || (!plan && fingerprint == others.release_1_1);
  }

  [[nodiscard]] std::string json() const;
};

std::string sound_digest_of(const SoundCut& cut);

/// One for each landmark among these frames, after one for their start. None if there is no landmark.
std::vector<Chapter> chapters_of(const Scene& scene, FrameRange frames);

/// The scene's soundtrack, by its absolute path.
std::optional<SoundCut> sound_cut_of(const Scene& scene);

struct PartFile {
  Path path;
  PartRecord record;
  Size size;
  bool hdr = false;
};

/// Reads a part through. Throws `InputError` if the file is not a part, or is damaged.
PartFile read_part(const Path& path);

/// The plan in a part or a .json file. Nothing if the path is empty, or that file is still to be written. Throws
/// `InputError`.
std::optional<StoredPlan> read_plan(const Path& path);

}  // namespace mandelreel
