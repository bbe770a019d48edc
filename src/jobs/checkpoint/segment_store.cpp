#include "jobs/checkpoint/segment_store.h"

#include <fmt/format.h>

namespace mandelreel {
namespace {

/// A render is divided into this many segments of equal cost, so that a crash loses a twelfth of the work at most.
constexpr std::int64_t planned_segments = 12;
/// Fewer segments are planned if they would average fewer frames than this, since their first frames would make the
/// file much larger.
constexpr std::int64_t fewest_frames = 24;
/// A segment also ends once it has taken `most_seconds`, or a tenth of the render's work and `least_seconds`.
constexpr double most_seconds = 20;
constexpr double least_seconds = 1;

std::set<std::int64_t> ends_by_cost(FrameRange range, const Workload& workload) {
  const std::int64_t count = std::clamp<std::int64_t>(range.count() / fewest_frames, 1, planned_segments);
  std::set<std::int64_t> ends;
  for (std::int64_t i = 0; i < count; ++i) ends.insert(workload.part(range, i, count).end);
  return ends;
}

/// The frames at which segments end when encoders take turns. Each encoder gets as many segments, all of one length.
std::set<std::int64_t> ends_for_turns(FrameRange range, const EncoderThreads& encoder_threads) {
  const std::int64_t round = std::int64_t{encoder_threads.encoders} * encoder_threads.segment_frames;
  const std::int64_t most =
      std::max<std::int64_t>(1, range.count() / std::min<std::int64_t>(fewest_frames, encoder_threads.segment_frames));
  const std::int64_t count = std::min((range.count() + round - 1) / round * encoder_threads.encoders, most);
  std::set<std::int64_t> ends;
  for (std::int64_t i = 1; i <= count; ++i) ends.insert(range.first + range.count() * i / count);
  return ends;
}

}  // namespace

SegmentStore::SegmentStore(VideoFormat format, const EncoderThreads& encoder_threads, FrameRange range,
                           const Workload& workload, const WorkFolder& work, const Control& control)
    : format_(std::move(format)),
      encoder_threads_(encoder_threads),
      range_(range),
      workload_(workload),
      planned_ends_(encoder_threads.segment_frames > 0 ? ends_for_turns(range, encoder_threads)
                                                       : ends_by_cost(range, workload)),
      work_(work),
      saving_(1, encoder_threads.encoders + 1),
      encoding_(encoder_threads.encoders, encoder_threads.queued_frames) {
  for (const auto& [frames, file] : SavedSegments(work).adopt(range, control))
    saved_[frames.first] = {file, frames.count()};
}

bool SegmentStore::had(std::int64_t frame) const {
  const auto after = saved_.upper_bound(frame);
  return after != saved_.begin() && frame < std::prev(after)->first + std::prev(after)->second.frames;
}

bool SegmentStore::ends_segment(std::int64_t end) const {
  const double seconds = since_last_segment_.seconds();
  const bool large = workload_.cost({open_->first, std::min(end + 1, range_.end)}) > workload_.cost(range_) / 10;
  return planned_ends_.contains(end) || saved_.contains(end) || seconds > most_seconds ||
         (large && seconds > least_seconds);
}

void SegmentStore::write(std::int64_t frame, Raster pixels) {
  if (!open_) open_ = std::make_shared<Open>(frame, work_.path());
  const bool last = ends_segment(frame + 1);
  encoding_.push(opened_,
                 [this, frame, last, segment = open_, held = std::make_shared<const Raster>(std::move(pixels))] {
                   if (!segment->writer) segment->writer.emplace(segment->file, format_, encoder_threads_.threads);
                   segment->writer->write(held);
                   if (!last) return;
                   segment->writer->finish();
                   segment->writer.reset();
                   saving_.push(0, [this, segment, frame] { save(*segment, frame + 1); });
                 });
  if (!last) return;
  open_.reset();
  ++opened_;
  since_last_segment_.lap();
}

void SegmentStore::save(Open& segment, std::int64_t end) {
  const auto [frames, file] = SavedSegments(work_).save(segment.file, {segment.first, end}, range_);
  made_[frames.first] = {file, frames.count()};
}

void SegmentStore::finish() {
  encoding_.drain();
  saving_.drain();
}

void SegmentStore::verify() const {
  std::int64_t first = range_.first;
  for (const Segment& segment : segment_list().segments) {
    if (!SavedSegments(work_).is_intact({{first, first + segment.frames}, segment.file}))
      throw DamagedSegment(fmt::format(
          "pieces of this render keep being damaged in '{}'; check that disk, then run the same command again",
          work_.path().string()));
    first += segment.frames;
  }
}

SegmentList SegmentStore::segment_list() const {
  std::map<std::int64_t, Segment> all = saved_;
  all.insert(made_.begin(), made_.end());
  SegmentList segment_list{{}, format_.fps, format_.encoding.transfer};
  for (const auto& [first, segment] : all) segment_list.segments.push_back(segment);
  return segment_list;
}

}  // namespace mandelreel
