#pragma once

#include <list>

#include "base/cancel.h"
#include "io/video/reel.h"

namespace mandelreel {

/// A reel that can be spliced. FFV1 has its settings in the stream's header alone, so if two builds
/// chose different ones, its pieces are decoded and encoded again. That loses nothing.
class ConformedReel {
 public:
  /// Any new pieces lie in `folder` for as long as it lasts.
  ConformedReel(Reel reel, const Path& folder, Cancel cancel);

  [[nodiscard]] const Reel& reel() const { return reel_; }

 private:
  Reel reel_;
  std::list<PendingFile> files_;
};

}  // namespace mandelreel
