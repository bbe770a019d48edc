#pragma once

#include "base/cancel.h"
#include "io/video/encoding.h"

namespace mandelreel {

/// A video file that holds a run of a clip's frames, and starts with a keyframe.
struct Segment {
  Path file;
  std::int64_t frames = 0;
};

/// Segments that, played one after another, are one clip.
struct SegmentList {
  std::vector<Segment> segments;
  FrameRate fps;
  TransferTag transfer{};

  [[nodiscard]] std::int64_t frame_count() const {
    std::int64_t total = 0;
    for (const Segment& segment : segments) total += segment.frames;
    return total;
  }
};

struct Chapter {
  double time = 0;
  std::string title;
};

struct SpliceOptions {
  Container container{};
  Path sound;                       ///< A file whose audio is copied too, if any.
  std::string comment;              ///< Stored as the file's comment, if any.
  std::vector<Chapter> chapters{};  ///< In order.
};

/// Copies the segments into one file, without encoding again, with exact timestamps and any index at the front.
void splice(const SegmentList& segment_list, const SpliceOptions& how, const PendingFile& file, Cancel cancel);

struct VideoInfo {
  std::string comment;
  Size size;
  std::int64_t frames = 0;
  std::string digest;  ///< Of the video's packets, which copying to another file keeps.
  bool hdr = false;
};

/// Reads a video through. Throws `WorkError` if it is not one.
VideoInfo inspect_video(const Path& path);

struct SoundInfo {
  double seconds = 0;          ///< Up to the end of its last whole packet.
  std::uint32_t checksum = 0;  ///< Of the packets' bytes, however a container divides them.
};

/// Reads a file's sound through, without decoding it. Throws `WorkError` if it has none.
SoundInfo inspect_sound(const Path& path);

/// The digest that `inspect_video` will give the segment list once it is spliced.
std::string digest_of(const SegmentList& segment_list);

/// Decodes every `stride`th frame at `size`, and passes it on with its number in the segment list.
void decode_frames(const SegmentList& segment_list, Size size, std::int64_t stride,
                   const std::function<void(const Picture&, std::int64_t)>& show);

}  // namespace mandelreel
