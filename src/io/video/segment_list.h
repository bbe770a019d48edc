#pragma once

#include "base/cancel.h"
#include "io/video/encoding.h"

namespace mandelreel {

/// A short video file that a render saves as it goes. It holds consecutive frames, and starts with an intra frame.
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
  double time = 0;  ///< The chapter's start, in seconds from the start of the video.
  std::string title;
};

struct SpliceOptions {
  Container container{};
  Path sound;                       ///< A file whose audio is copied too, if any.
  std::string comment;              ///< The file's comment tag, or empty for none.
  std::vector<Chapter> chapters{};  ///< The chapters, in order of time.
};

/// Copies the segments into one file, without encoding again, with exact timestamps and any index at the front.
void splice(const SegmentList& segment_list, const SpliceOptions& how, const PendingFile& file, Cancel cancel);

struct VideoInfo {
  std::string comment;
  Size size;
  std::int64_t frames = 0;
  std::string digest;  ///< The digest of the video packets, which copying them to another file does not change.
  bool hdr = false;
};

/// Reads all of a video's packets. Throws `WorkError` if the file is not a video.
VideoInfo inspect_video(const Path& path);

struct SoundInfo {
  double seconds = 0;          ///< The sound's length, up to the end of its last whole packet.
  std::uint32_t checksum = 0;  ///< The CRC-32 of the packets' bytes, however a container divides them.
};

/// Reads all of a file's audio packets, without decoding them. Throws `WorkError` if the file has no sound.
SoundInfo inspect_sound(const Path& path);

/// The digest that `inspect_video` will give the segment list once it is spliced.
std::string digest_of(const SegmentList& segment_list);

/// Decodes every `stride`th frame at `size`, and passes it on with its number in the segment list.
void decode_frames(const SegmentList& segment_list, Size size, std::int64_t stride,
                   const std::function<void(const Picture&, std::int64_t)>& show);

}  // namespace mandelreel
