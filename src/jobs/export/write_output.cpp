#include "jobs/export/write_output.h"

#include <fmt/format.h>

#include "io/video/conformed_segments.h"

namespace mandelreel {

namespace {

void verify_song(const OutputSpec& spec) {
  if (!spec.sound || sound_digest_of(*spec.sound) == spec.sound_digest) return;
  throw WorkError(
      fmt::format("the soundtrack '{}' has changed or gone since the work began, so nothing is written; the frames are "
                  "kept, so put it back or leave it, and run the same command again",
                  spec.sound->file.string()));
}

void write_video(const SegmentList& segments, const OutputSpec& spec, const PendingFile& file, const Path& folder,
                 Cancel cancel) {
  const Container container = spec.format.container;
  const PendingFile encoded(folder / "sound", folder);
  if (spec.sound) encode_soundtrack(*spec.sound, spec.sound_from, spec.sound_to, container, encoded, cancel);
  const Path sound = spec.sound ? encoded.path() : spec.encoded_sound;
  const ConformedSegments conformed(segments, folder, cancel);
  std::optional<PartRecord> record = spec.record;
  if (record) {
    record->digest = digest_of(conformed.segment_list());
    record->text = spec.film;
    if (record->carries_whole_sound) record->sound_checksum = inspect_sound(sound).checksum;
  }
  splice(conformed.segment_list(), {container, sound, record ? record->json() : spec.film, spec.chapters}, file,
         cancel);
}

}  // namespace

void write_output(const SegmentList& segments, const OutputSpec& spec, const WorkFolder& work, const Control& control) {
  control.progress({"finishing"});
  const auto verify = [&] {
    spec.verify_segments();
    verify_song(spec);
  };
  PendingFile file(spec.output, work.path());
  try {
    AnimationChoice animation = spec.format;
    animation.carried = spec.film;
    is_animation(animation.container)
        ? write_animation(segments, spec.size, animation, file, control.notify, control.cancel)
        : write_video(segments, spec, file, work.path(), control.cancel);
  } catch (const WorkError&) {
    // A damaged input is the better explanation, if there is one.
    verify();
    throw;
  }
  verify();
  const Path name = spec.final_name ? spec.final_name() : spec.output;
  name == spec.output ? file.commit() : file.commit_as(name);
}

}  // namespace mandelreel
