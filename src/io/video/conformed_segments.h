#pragma once

#include <list>

#include "base/cancel.h"
#include "io/video/segment_list.h"

namespace mandelreel {

/// A list of segments (the short video files that a render saves) made fit to be joined by copying packets. FFV1 has
/// its settings in the stream's header alone, so if two builds chose different settings, the segments are decoded and
/// encoded again, losslessly.
class ConformedSegments {
 public:
  /// Any re-encoded segments are temporary files in `folder`, which last as long as this object.
  ConformedSegments(SegmentList segment_list, const Path& folder, Cancel cancel);

  [[nodiscard]] const SegmentList& segment_list() const { return segment_list_; }

 private:
  SegmentList segment_list_;
  std::list<PendingFile> files_;
};

}  // namespace mandelreel
