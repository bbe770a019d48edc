#pragma once

#include "io/ffmpeg/av.h"
#include "io/video/segment_list.h"

struct AVBSFContext;

namespace mandelreel {

/// Reads the packets of one segment (a short video file that a render saves). Colour tags inside the stream are
/// rewritten to the current ones, since segments saved by old releases have others.
class SegmentReader {
 public:
  /// `first` is the stream of the list's first segment, or null if this is the first.
  SegmentReader(const Path& file, TransferTag transfer, const AVStream* first);

  [[nodiscard]] const AVStream& stream() const { return stream_; }
  /// The next packet, or null at the end.
  av::Packet next();

  /// Whether the packets hold H.264 or H.265 parameter sets other than the header's. If they only repeat the header's,
  /// `next` removes them.
  [[nodiscard]] bool changes_parameter_sets() const { return in_band_ == InBand::changing; }

 private:
  struct Free {
    void operator()(AVBSFContext* filter) const;
  };
  /// Whether packets hold parameter sets: none, only repeats of the header's, or different ones.
  enum class InBand { none, repeated, changing };

  [[nodiscard]] InBand find_sets_in_band(const Path& file) const;
  void retag(const Path& file, const av::Options& tags);

  av::Input input_;
  AVStream& stream_;
  InBand in_band_ = InBand::none;
  std::unique_ptr<AVBSFContext, Free> retagging_;
};

/// Reads the packets of a segment list as one stream. Two builds of an encoder may write different parameter sets, and
/// their segments then cannot share the first segment's header.
class SegmentListReader {
 public:
  explicit SegmentListReader(const SegmentList& segment_list);

  /// The first segment's video stream.
  [[nodiscard]] const AVStream& stream() const { return first_.stream(); }
  /// Whether every keyframe carries its own parameter sets, because segments differ in them.
  [[nodiscard]] bool sets_in_band() const { return sets_in_band_; }

  /// Passes every packet to `take` in decoding order, with `pts` counted in frames. Throws `WorkError` if a segment has
  /// the wrong number of frames.
  void read(const std::function<void(AVPacket&)>& take) const;

 private:
  void read_segment(const Segment& segment, std::int64_t first, const std::function<void(AVPacket&)>& take) const;

  const SegmentList& segment_list_;
  SegmentReader first_;
  bool sets_in_band_ = false;
};

/// The video stream of `input`. Throws `WorkError`, naming `path`, if there is none.
AVStream& video_of(const av::Input& input, const Path& path);
/// Throws `WorkError` if `found` is not the number of frames that the segment should have.
void expect_frames(const Segment& segment, std::int64_t found);

}  // namespace mandelreel
