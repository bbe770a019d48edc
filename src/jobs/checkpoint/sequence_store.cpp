#include "jobs/checkpoint/sequence_store.h"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "base/digest.h"
#include "io/image/png.h"
#include "io/image/still_writer.h"

namespace mandelreel {

SequenceStore::SequenceStore(const Film& film, const Path& pattern, const EncoderThreads& encoder_threads,
                             FrameRange range, const WorkFolder& work, const Control& control)
    : pattern_(pattern),
      work_(work),
      grey_(film.video.grey),
      alpha_(film.video.alpha),
      first_(range.first),
      had_(static_cast<std::size_t>(range.count())),
      queues_(encoder_threads.encoders, encoder_threads.queued_frames) {
  std::ifstream log(work.path() / "frames");
  std::int64_t damaged = 0;
  for (std::string line; std::getline(log, line);) {
    control.cancel.check();
    std::int64_t frame = 0;
    std::string logged;
    if (!(std::istringstream(line) >> frame >> logged) || frame < range.first || frame >= range.end || had(frame))
      continue;
    had_[static_cast<std::size_t>(frame - first_)] = logged == checksum(frame);
    damaged += had(frame) ? 0 : 1;
  }
  if (const Path beyond = pattern_.path(film.frame_count()); std::filesystem::exists(beyond)) {
    control.notify(fmt::format(
        "'{}' and any after it are left from a longer render; delete them, or they will play after this one",
        beyond.string()));
  }
  if (damaged > 0) control.notify(fmt::format("{} saved frames are damaged or missing, and are redone", damaged));
}

Path SequenceStore::work_folder(const Path& pattern, FrameRange asked, Part part) {
  const std::string name =
      Digest().add(pattern.filename().string(), asked.first, asked.end, part.number, part.count).hex();
  return WorkFolder::beside(pattern.parent_path() / ('.' + name));
}

std::string SequenceStore::checksum(std::int64_t frame) const {
  return Digest().add(work_.fingerprint(), frame).add_file(pattern_.path(frame)).hex();
}

void SequenceStore::write(std::int64_t frame, Raster pixels) {
  const auto planes = planes_of_ ? std::make_shared<const NamedPlanes>(planes_of_(frame)) : nullptr;
  queues_.push(static_cast<std::size_t>(frame),
               [this, frame, planes, picture = std::make_shared<const Picture>(std::move(pixels).into_picture())] {
                 save(frame, [&](PendingFile& file) {
                   picture->bits == 32
                       ? exr_writer({.size = picture->size, .alpha = alpha_, .planes = planes}, file)->write(*picture)
                       : file.write(encode_png(*picture, grey_, alpha_));
                 });
               });
}

void SequenceStore::save(std::int64_t frame, const std::function<void(PendingFile&)>& fill) {
  PendingFile file(pattern_.path(frame), work_.path());
  fill(file);
  file.commit();
  // The line break comes first, which ends any line that a crash cut short.
  const std::string line = fmt::format("\n{} {}", frame, checksum(frame));
  const std::lock_guard lock(logging_);
  if (!(std::ofstream(work_.path() / "frames", std::ios::app | std::ios::binary) << line << std::flush))
    throw_write_error(work_.path() / "frames");
}

}  // namespace mandelreel
