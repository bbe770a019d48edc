#include "jobs/checkpoint/frame_pattern.h"

#include <fmt/format.h>

#include <charconv>

#include "base/errors.h"
#include "base/text.h"

namespace mandelreel {

FramePattern::FramePattern(const Path& pattern) : folder_(pattern.parent_path()) {
  if (extension_of(pattern) != ".png" && extension_of(pattern) != ".exr" && extension_of(pattern) != ".npy") {
    throw InputError(
        fmt::format("cannot tell what to make of '{}'; end it in .mp4, .gif, .webm, .mov, .mkv or .webp, or write "
                    "frames/%05d.png, .exr or .npy",
                    pattern.string()));
  }
  const std::string name = pattern.filename().string();
  for (std::size_t at = name.find('%'); at != std::string::npos; at = name.find('%', at + 1)) {
    const std::size_t end = name.find_first_not_of("0123456789", at + 1);
    if (name[end] != 'd' || end - at > 3) continue;
    std::from_chars(&name[at + 1], &name[end], width_);
    before_ = replace_all(name.substr(0, at), "%%", "%");
    after_ = replace_all(name.substr(end + 1), "%%", "%");
    return;
  }
  throw InputError(
      fmt::format("'{}' has no place for the frame's number; write it like frames/%05d.png, or use 'mandelreel frame' "
                  "for one picture",
                  pattern.string()));
}

std::optional<std::int64_t> FramePattern::frame_named(const std::string& name) const {
  std::int64_t frame = -1;
  if (name.starts_with(before_)) std::from_chars(name.data() + before_.size(), name.data() + name.size(), frame);
  return frame >= 0 && path(frame).filename() == name ? std::optional(frame) : std::nullopt;
}

Path FramePattern::path(std::int64_t frame) const {
  return folder_ / fmt::format("{}{:0{}}{}", before_, frame, std::max(width_, 1), after_);
}

}  // namespace mandelreel
