#pragma once

#include "io/ffmpeg/av.h"
#include "io/video/segment_list.h"

struct AVBSFContext;

namespace mandelreel {

/// One segment's packets, with today's tags whatever release encoded them.
class SegmentReader {
 public:
  /// `first` is the stream of the list's first segment, or null if this is the first.
  SegmentReader(const Path& file, TransferTag transfer, const AVStream* first);

  [[nodiscard]] const AVStream& stream() const { return stream_; }
  /// Null at the end.
  av::Packet next();

  /// Whether its packets hold parameter sets other than those of its header. Sets that only repeat them are left out.
  [[nodiscard]] bool changes_parameter_sets() const { return in_band_ == InBand::changing; }

 private:
  struct Free {
    void operator()(AVBSFContext* filter) const;
  };
  enum class InBand { none, repeated, changing };

  [[nodiscard]] InBand find_sets_in_band(const Path& file) const;
  void retag(const Path& file, const av::Options& tags);

  av::Input input_;
  AVStream& stream_;
  InBand in_band_ = InBand::none;
  std::unique_ptr<AVBSFContext, Free> retagging_;
};

/// The packets of a segment list as one stream. Another build of an encoder may set its decoder up otherwise,
/// and segments of two builds cannot share the first one's header.
class SegmentListReader {
 public:
  explicit SegmentListReader(const SegmentList& segment_list);

  /// The first segment's.
  [[nodiscard]] const AVStream& stream() const { return first_.stream(); }
  /// Whether every keyframe carries its own parameter sets, because segments differ in them.
  [[nodiscard]] bool sets_in_band() const { return sets_in_band_; }

  /// In decoding order, with `pts` counted in frames. Throws `WorkError` if a segment has other frames than it should.
  void read(const std::function<void(AVPacket&)>& take) const;

 private:
  void read_segment(const Segment& segment, std::int64_t first, const std::function<void(AVPacket&)>& take) const;

  const SegmentList& segment_list_;
  SegmentReader first_;
  bool sets_in_band_ = false;
};

/// Throws `WorkError` if it has none.
AVStream& video_of(const av::Input& input, const Path& path);
/// Throws `WorkError` if `found` is not the number of frames that the segment should have.
void expect_frames(const Segment& segment, std::int64_t found);

}  // namespace mandelreel
