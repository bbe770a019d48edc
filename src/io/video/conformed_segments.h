#pragma once

#include <list>

#include "base/cancel.h"
#include "io/video/segment_list.h"

namespace mandelreel {

/// A segment list that can be spliced. FFV1 has its settings in the stream's header alone, so if two builds
/// chose different ones, its segments are decoded and encoded again. That loses nothing.
class ConformedSegments {
 public:
  /// Any new segments lie in `folder` for as long as it lasts.
  ConformedSegments(SegmentList segment_list, const Path& folder, Cancel cancel);

  [[nodiscard]] const SegmentList& segment_list() const { return segment_list_; }

 private:
  SegmentList segment_list_;
  std::list<PendingFile> files_;
};

}  // namespace mandelreel
