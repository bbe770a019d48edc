#pragma once

#include "base/cancel.h"
#include "io/video/encoding.h"

namespace mandelreel {

/// Video files that, played one after another, are one clip.
struct Reel {
  struct Piece {
    Path file;
    std::int64_t frames = 0;
  };

  std::vector<Piece> pieces;
  FrameRate fps;

  [[nodiscard]] std::int64_t frame_count() const {
    std::int64_t total = 0;
    for (const Piece& piece : pieces) total += piece.frames;
    return total;
  }
};

struct Splice {
  Container container{};
  Path sound;           ///< A file whose audio is copied too, if any.
  std::string comment;  ///< Stored as the file's comment, if any.
};

/// Copies the pieces into one file, without encoding again, with exact timestamps and any index at the front.
void splice(const Reel& reel, const Splice& how, const PendingFile& file, Cancel cancel);

struct VideoFacts {
  std::string comment;
  Size size;
  std::int64_t frames = 0;
  std::string digest;  ///< Of the video's packets, which copying to another file keeps.
  bool hdr = false;
};

/// Reads a video through. Throws `WorkError` if it is not one.
VideoFacts inspect_video(const Path& path);

/// The digest that `inspect_video` will give the reel once it is spliced.
std::string digest_of(const Reel& reel);

/// Decodes every `stride`th frame at `size`, and passes it on with its number in the reel.
void play(const Reel& reel, Size size, std::int64_t stride,
          const std::function<void(const Picture&, std::int64_t)>& show);

}  // namespace mandelreel
