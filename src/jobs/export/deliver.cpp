#include "jobs/export/deliver.h"

#include "io/video/conformed_reel.h"

namespace mandelreel {

void deliver(const Reel& reel, const Delivery& delivery, const WorkFolder& work, const Control& control) {
  control.progress({"finishing"});
  const Container container = delivery.format.container;
  PendingFile file(delivery.output, work.path());
  if (is_animation(container)) {
    AnimationChoice format = delivery.format;
    format.carried = delivery.scene;
    write_animation(reel, delivery.size, format, file, control.notify, control.cancel);
  } else {
    const PendingFile sound(delivery.output, work.path());
    if (delivery.sound)
      encode_soundtrack(*delivery.sound, delivery.sound_from, delivery.sound_to, container, sound, control.cancel);
    const ConformedReel conformed(reel, work.path(), control.cancel);
    std::optional<PartRecord> record = delivery.record;
    if (record) record->digest = digest_of(conformed.reel());
    if (record) record->text = delivery.scene;
    splice(
        conformed.reel(),
        {container, delivery.sound ? sound.path() : delivery.encoded_sound, record ? record->json() : delivery.scene},
        file, control.cancel);
  }
  file.commit();
}

}  // namespace mandelreel
