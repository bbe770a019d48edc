#include "jobs/piece_store.h"

#include <fmt/core.h>

#include <sstream>

#include "base/parallel.h"

namespace mandelreel {
namespace {

/// A crash costs a twelfth of the work at most,
constexpr std::int64_t planned_pieces = 12;
/// unless pieces would then be so short that their first frames made the file much larger.
constexpr std::int64_t fewest_frames = 24;
/// The clock cuts a piece sooner if it has taken this long, or a tenth of the render and the least.
constexpr double most_seconds = 20;
constexpr double least_seconds = 1;

}  // namespace

PieceStore::Open::Open(const PieceStore& store, std::int64_t frame)
    : first(frame),
      file(store.work_.path() / "piece"),
      writer(file, store.encoding_, store.order_.scene.video.size, store.order_.scene.video.fps, store.threads_) {}

PieceStore::PieceStore(const Order& order, FrameRange range, const Estimate& estimate, const WorkFolder& work,
                       const Control& control, std::function<void(const Reel&)> deliver)
    : order_(order),
      encoding_(order.encoding.value()),
      range_(range),
      estimate_(estimate),
      work_(work),
      deliver_(std::move(deliver)),
      threads_(thread_count()) {
  const std::int64_t count = std::clamp<std::int64_t>(range.count() / fewest_frames, 1, planned_pieces);
  for (std::int64_t i = 0; i < count; ++i) planned_ends_.insert(estimate.part(range, i, count).end);
  adopt_saved(control);
}

Path PieceStore::name_for(FrameRange frames, const Path& file) const {
  const std::string checksum = Digest().add(work_.fingerprint(), frames.first, frames.end).add_file(file).hex();
  return work_.path() / fmt::format("{:08}_{:08}_{}.piece", frames.first, frames.end, checksum);
}

void PieceStore::adopt_saved(const Control& control) {
  std::int64_t covered = range_.first;
  for (const Path& file : work_.saved()) {
    control.cancel.check();
    FrameRange frames;
    char separator = 0;
    std::istringstream(file.filename().string()) >> frames.first >> separator >> frames.end;
    const bool sound = name_for(frames, file) == file;
    if (!sound) control.notify(fmt::format("the saved piece '{}' is damaged, and is redone", file.filename().string()));
    if (sound && frames.first >= covered && frames.end <= range_.end) {
      saved_[frames.first] = {file, frames.count()};
      covered = frames.end;
    } else {
      std::filesystem::remove(file);
    }
  }
}

bool PieceStore::had(std::int64_t frame) const {
  const auto after = saved_.upper_bound(frame);
  return after != saved_.begin() && frame < std::prev(after)->first + std::prev(after)->second.frames;
}

bool PieceStore::ends_piece(std::int64_t end) const {
  const double seconds = since_last_piece_.seconds();
  const bool large = estimate_.seconds({open_->first, end + 1}) > estimate_.seconds(range_) / 10;
  return planned_ends_.contains(end) || saved_.contains(end) || seconds > most_seconds ||
         (large && seconds > least_seconds);
}

void PieceStore::write(std::int64_t frame, const Picture& picture) {
  if (!open_) open_ = std::make_unique<Open>(*this, frame);
  open_->writer.write(picture);
  if (frame + 1 < range_.end && !ends_piece(frame + 1)) return;
  open_->writer.finish();
  const FrameRange frames{open_->first, frame + 1};
  const Path name = name_for(frames, open_->file.path());
  open_->file.commit_as(name);
  made_[frames.first] = {name, frames.count()};
  open_.reset();
  since_last_piece_.lap();
}

void PieceStore::finish() {
  made_.insert(saved_.begin(), saved_.end());
  Reel reel{{}, order_.scene.video.fps};
  for (const auto& [first, piece] : made_) reel.pieces.push_back(piece);
  deliver_(reel);
  work_.clear();
}

}  // namespace mandelreel
