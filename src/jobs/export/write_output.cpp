#include "jobs/export/write_output.h"

#include "io/video/conformed_segments.h"

namespace mandelreel {

void write_output(const SegmentList& segment_list, const OutputSpec& output_spec, const WorkFolder& work,
                  const Control& control) {
  control.progress({"finishing"});
  const Container container = output_spec.format.container;
  PendingFile file(output_spec.output, work.path());
  if (is_animation(container)) {
    AnimationChoice format = output_spec.format;
    format.carried = output_spec.scene;
    write_animation(segment_list, output_spec.size, format, file, control.notify, control.cancel);
  } else {
    const PendingFile sound(output_spec.output, work.path());
    if (output_spec.sound)
      encode_soundtrack(*output_spec.sound, output_spec.sound_from, output_spec.sound_to, container, sound,
                        control.cancel);
    const ConformedSegments conformed(segment_list, work.path(), control.cancel);
    std::optional<PartRecord> record = output_spec.record;
    if (record) record->digest = digest_of(conformed.segment_list());
    if (record) record->text = output_spec.scene;
    splice(conformed.segment_list(),
           {container, output_spec.sound ? sound.path() : output_spec.encoded_sound,
            record ? record->json() : output_spec.scene},
           file, control.cancel);
  }
  file.commit();
}

}  // namespace mandelreel
