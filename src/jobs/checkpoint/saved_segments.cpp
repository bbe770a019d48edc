#include "jobs/checkpoint/saved_segments.h"

#include <fmt/format.h>

#include <sstream>

#include "base/digest.h"
#include "compat/unfinished_work.h"

namespace mandelreel {
namespace {

constexpr std::string_view segment_ending = ".piece";
constexpr std::string_view unfinished_ending = ".unfinished";

/// The files of one kind, with the frames that their names start with.
std::vector<SavedSegment> listed(const Path& folder, std::string_view ending) {
  std::vector<SavedSegment> found;
  for (const Path& file : work_in(folder)) {
    FrameRange frames;
    char separator = 0;
    std::istringstream(file.filename().string()) >> frames.first >> separator >> frames.end;
    if (file.extension() == ending) found.push_back({frames, file});
  }
  return found;
}

/// The segments that cover the most frames without overlapping, found by weighted interval scheduling.
std::vector<SavedSegment> best_cover(std::vector<SavedSegment> segments) {
  const auto end_of = [](const SavedSegment& segment) { return segment.frames.end; };
  std::ranges::stable_sort(segments, {}, end_of);
  const auto ended_before = [&](std::size_t i) {
    return static_cast<std::size_t>(std::ranges::upper_bound(segments, segments[i].frames.first, {}, end_of) -
                                    segments.begin());
  };
  std::vector<std::int64_t> most{0};  // most[i] is how many frames the first i segments can cover.
  for (std::size_t i = 0; i < segments.size(); ++i)
    most.push_back(std::max(most[i], most[ended_before(i)] + segments[i].frames.count()));
  std::vector<SavedSegment> chosen;
  for (std::size_t left = segments.size(); left > 0;) {
    const bool taken = most[left] > most[left - 1];
    if (taken) chosen.push_back(segments[left - 1]);
    left = taken ? ended_before(left - 1) : left - 1;
  }
  std::ranges::reverse(chosen);
  return chosen;
}

}  // namespace

Path SavedSegments::name_for(FrameRange frames, const Path& file) const {
  const std::string checksum = Digest().add(work_.fingerprint(), frames.first, frames.end).add_file(file).hex();
  return work_.path() / fmt::format("{:08}_{:08}_{}{}", frames.first, frames.end, checksum, segment_ending);
}

bool SavedSegments::is_intact(const SavedSegment& segment) const {
  return segment.frames.count() > 0 && name_for(segment.frames, segment.file).filename() == segment.file.filename();
}

std::vector<SavedSegment> SavedSegments::intact_segments(const Control& control) const {
  for (const SavedSegment& stray : listed(work_.strays(), segment_ending)) {
    if (is_intact(stray)) move_files({stray.file}, work_.path());
  }
  std::vector<SavedSegment> intact;
  for (const SavedSegment& segment : listed(work_.path(), segment_ending)) {
    control.cancel.check();
    if (is_intact(segment)) {
      intact.push_back(segment);
    } else if (work_.vouched_for()) {
      control.notify(fmt::format("the saved piece '{}' is damaged, and is redone", segment.file.filename().string()));
    } else {
      move_files({segment.file}, work_.strays());
    }
  }
  return intact;
}

std::vector<SavedSegment> SavedSegments::adopt(FrameRange range, const Control& control) const {
  std::vector<SavedSegment> segments = intact_segments(control);
  if (listed(work_.path(), unfinished_ending).empty()) {
    std::vector<FrameRange> ranges(segments.size());
    std::ranges::transform(segments, ranges.begin(), &SavedSegment::frames);
    if (const auto other = compat::unrecorded_range(ranges, range)) mark_unfinished(*other);
  }
  std::erase_if(segments, [&](const SavedSegment& segment) { return !range.holds(segment.frames); });
  return best_cover(std::move(segments));
}

void SavedSegments::mark_unfinished(FrameRange range) const {
  const Path mark = work_.path() / fmt::format("{:08}_{:08}{}", range.first, range.end, unfinished_ending);
  if (!std::filesystem::exists(mark) && !open_file(mark, Opening::overwrite)) throw_write_error(mark);
}

SavedSegment SavedSegments::save(PendingFile& file, FrameRange frames, FrameRange range) const {
  SavedSegment segment{frames, name_for(frames, file.path())};
  mark_unfinished(range);
  file.commit_as(segment.file);
  return segment;
}

void SavedSegments::replace(FrameRange range) const {
  const std::vector<SavedSegment> marks = listed(work_.path(), unfinished_ending);
  for (const SavedSegment& segment : listed(work_.path(), segment_ending)) {
    const auto needs = [&](const SavedSegment& mark) {
      return !range.holds(mark.frames) && mark.frames.holds(segment.frames);
    };
    if (range.holds(segment.frames) && std::ranges::none_of(marks, needs)) std::filesystem::remove(segment.file);
  }
  const std::vector<SavedSegment> left = listed(work_.path(), segment_ending);
  for (const SavedSegment& mark : marks) {
    const auto belongs = [&](const SavedSegment& segment) { return mark.frames.holds(segment.frames); };
    if (range.holds(mark.frames) || std::ranges::none_of(left, belongs)) std::filesystem::remove(mark.file);
  }
}

}  // namespace mandelreel
