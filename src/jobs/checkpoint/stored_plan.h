#pragma once

#include "render/film/film_plan.h"
#include "scene/model/frame_range.h"

namespace mandelreel {

/// What a render worked out before its first frame: automatic colours, iteration limits, sample grids and the ends of
/// its parts (ranges of frames rendered separately). Those depend on the kernel's arithmetic. Saved work carries them,
/// so that a release with another kernel can finish it.
struct StoredPlan {
  /// Version 2 added the surveys of later shots, and 3 `symmetry`, `released_filter` and the surveys' ranks. A stored
  /// plan is written in the earliest version that can hold it.
  static constexpr int version = 3;

  std::string fingerprint;  ///< The digest of the scene and encoding that this stored plan is for.
  /// Each shot's survey: the colours and iteration limits chosen from coarse views along its path. Empty if the surveys
  /// are still to be made.
  Surveys surveys;
  std::vector<std::int64_t> part_ends;  ///< The frame after each part. Empty if the render is not in parts.
  /// Whether sample grids are centred on minibrots' nuclei, so that symmetric tiles can be copied, as
  /// `PlanOptions::symmetry`. Nothing if the scene passes no such nucleus, and in a stored plan of release 1.2.
  std::optional<bool> symmetry{};
  /// As `PlanOptions::released_filter`. True for the stored plans of releases up to 1.2, which name no filter.
  bool released_filter = false;

  /// The stand-in for the stored plan of work by release 1.0 or 1.1, which stored none and used no symmetry.
  static StoredPlan of_unplanned_work(const std::string& fingerprint) { return {fingerprint, {}, {}, false, true}; }

  /// A part's frames. Nothing unless the stored plan is split into `part.count` parts.
  [[nodiscard]] std::optional<FrameRange> part(Part part) const;
  /// Whether two stored plans' automatic colours agree, with no visible shift in the palette.
  [[nodiscard]] bool colours_match(const StoredPlan& other) const;

  [[nodiscard]] std::string json() const;
  /// Throws `ValueError` if the text is damaged, or a later release wrote it.
  static StoredPlan parse(std::string_view text);
};

}  // namespace mandelreel
