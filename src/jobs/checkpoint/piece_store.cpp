#include "jobs/checkpoint/piece_store.h"

namespace mandelreel {
namespace {

/// A crash costs a twelfth of the work at most,
constexpr std::int64_t planned_pieces = 12;
/// unless pieces would then be so short that their first frames made the file much larger.
constexpr std::int64_t fewest_frames = 24;
/// The clock cuts a piece sooner if it has taken this long, or a tenth of the render and the least.
constexpr double most_seconds = 20;
constexpr double least_seconds = 1;

std::set<std::int64_t> ends_by_cost(FrameRange range, const Workload& workload) {
  const std::int64_t count = std::clamp<std::int64_t>(range.count() / fewest_frames, 1, planned_pieces);
  std::set<std::int64_t> ends;
  for (std::int64_t i = 0; i < count; ++i) ends.insert(workload.part(range, i, count).end);
  return ends;
}

/// Encoders that take turns get as many pieces each, all of one length.
std::set<std::int64_t> ends_for_turns(FrameRange range, const Crew& crew) {
  const std::int64_t round = std::int64_t{crew.encoders} * crew.piece_frames;
  const std::int64_t most =
      std::max<std::int64_t>(1, range.count() / std::min<std::int64_t>(fewest_frames, crew.piece_frames));
  const std::int64_t count = std::min((range.count() + round - 1) / round * crew.encoders, most);
  std::set<std::int64_t> ends;
  for (std::int64_t i = 1; i <= count; ++i) ends.insert(range.first + range.count() * i / count);
  return ends;
}

}  // namespace

PieceStore::PieceStore(VideoFormat format, const Crew& crew, FrameRange range, const Workload& workload,
                       const WorkFolder& work, const Control& control)
    : format_(std::move(format)),
      crew_(crew),
      range_(range),
      workload_(workload),
      planned_ends_(crew.piece_frames > 0 ? ends_for_turns(range, crew) : ends_by_cost(range, workload)),
      work_(work),
      saving_(1, crew.encoders + 1),
      encoding_(crew.encoders, crew.queued_frames) {
  for (const auto& [frames, file] : SavedPieces(work).adopt(range, control))
    saved_[frames.first] = {file, frames.count()};
}

bool PieceStore::had(std::int64_t frame) const {
  const auto after = saved_.upper_bound(frame);
  return after != saved_.begin() && frame < std::prev(after)->first + std::prev(after)->second.frames;
}

bool PieceStore::ends_piece(std::int64_t end) const {
  const double seconds = since_last_piece_.seconds();
  const bool large = workload_.cost({open_->first, end + 1}) > workload_.cost(range_) / 10;
  return planned_ends_.contains(end) || saved_.contains(end) || seconds > most_seconds ||
         (large && seconds > least_seconds);
}

void PieceStore::write(std::int64_t frame, Raster pixels) {
  if (!open_) open_ = std::make_shared<Open>(frame, work_.path());
  const bool last = ends_piece(frame + 1);
  encoding_.push(opened_, [this, frame, last, piece = open_, held = std::make_shared<const Raster>(std::move(pixels))] {
    if (!piece->writer) piece->writer.emplace(piece->file, format_, crew_.threads);
    piece->writer->write(held);
    if (!last) return;
    piece->writer->finish();
    piece->writer.reset();
    saving_.push(0, [this, piece, frame] { save(*piece, frame + 1); });
  });
  if (!last) return;
  open_.reset();
  ++opened_;
  since_last_piece_.lap();
}

void PieceStore::save(Open& piece, std::int64_t end) {
  const auto [frames, file] = SavedPieces(work_).save(piece.file, {piece.first, end}, range_);
  made_[frames.first] = {file, frames.count()};
}

void PieceStore::finish() {
  encoding_.drain();
  saving_.drain();
}

Reel PieceStore::reel() const {
  std::map<std::int64_t, Reel::Piece> all = saved_;
  all.insert(made_.begin(), made_.end());
  Reel reel{{}, format_.fps};
  for (const auto& [first, piece] : all) reel.pieces.push_back(piece);
  return reel;
}

}  // namespace mandelreel
