#pragma once

#include <optional>

#include "base/files.h"

namespace mandelreel {

/// The name of a sequence's files, like `frames/%05d.png`. The pattern is parsed here, and never given to printf.
class FramePattern {
 public:
  /// Throws `InputError` unless the file's name is a .png, .exr or .npy with a `%d` or `%0Nd` in it.
  explicit FramePattern(const Path& pattern);

  [[nodiscard]] Path path(std::int64_t frame) const;
  /// The frame whose file is called `name`, or nothing if there is none. `name` is a bare file name, such as
  /// `00012.png`: one that includes a folder never matches.
  [[nodiscard]] std::optional<std::int64_t> frame_named(const std::string& name) const;

 private:
  Path folder_;
  std::string before_;
  std::string after_;
  int width_ = 0;
};

}  // namespace mandelreel
