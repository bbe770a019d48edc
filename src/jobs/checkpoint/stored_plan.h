#pragma once

#include "render/film/film_plan.h"
#include "scene/model/frame_range.h"

namespace mandelreel {

/// What a render worked out before its first frame: automatic colours, iteration limits and the ends of its parts.
/// Those depend on the kernel's arithmetic. Saved work carries them, so that a release with another kernel can finish
/// it.
struct StoredPlan {
  /// Version 2 added the surveys of later shots. A plan that has none is still written as 1.
  static constexpr int version = 2;

  std::string fingerprint;
  Surveys surveys;
  std::vector<std::int64_t> part_ends;  ///< The frame after each part. Empty if the render is not in parts.

  /// Nothing unless the plan is of so many parts.
  [[nodiscard]] std::optional<FrameRange> part(Part part) const;
  /// Whether no colour is visibly elsewhere in the palette under the other.
  [[nodiscard]] bool colours_match(const StoredPlan& other) const;

  [[nodiscard]] std::string json() const;
  /// Throws `ValueError` if the text is damaged, or a later release wrote it.
  static StoredPlan parse(std::string_view text);
};

}  // namespace mandelreel
