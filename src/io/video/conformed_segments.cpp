#include "io/video/conformed_segments.h"

extern "C" {
#include <libavutil/pixdesc.h>
}

#include "base/threads/parallel.h"
#include "io/video/converter.h"
#include "io/video/other_encoders.h"
#include "io/video/segment_reader.h"
#include "io/video/stream_metadata.h"
#include "io/video/video_writer.h"

namespace mandelreel {
namespace {

/// The header that holds an FFV1 segment's settings. Empty for another codec, or if the stream has no header.
std::string ffv1_settings(const Segment& segment) {
  const av::Input input(segment.file, av::Input::Scan::header);
  const AVCodecParameters& codec = *video_of(input, segment.file).codecpar;
  return codec.codec_id == AV_CODEC_ID_FFV1 ? std::string(av::header_of(codec)) : "";
}

/// The encoding that keeps a segment's pixels and their metadata.
Encoding encoding_like(const Path& segment, const AVFrame& frame, TransferTag transfer) {
  const av::Input input(segment, av::Input::Scan::header);
  Encoding encoding =
      choose_encoding(Container::mkv, {}, {.size = {frame.width, frame.height}, .transfer = transfer}, {});
  read_description(video_of(input, segment), encoding);
  set_pixel_format(av_get_pix_fmt_name(static_cast<AVPixelFormat>(frame.format)), encoding.hdr, encoding);
  return encoding;
}

void encode_again(const Path& from, const SegmentList& segments, const PendingFile& to, Cancel cancel) {
  av::Decoder decoder(from, AVMEDIA_TYPE_VIDEO);
  std::optional<VideoWriter> writer;
  while (const AVFrame* frame = decoder.next()) {
    cancel.check();
    if (!writer) {
      const Encoding encoding = encoding_like(from, *frame, segments.transfer);
      writer.emplace(to, VideoFormat{encoding, {frame->width, frame->height}, segments.fps},
                     std::min(thread_count(), encoding.cost.useful_threads));
    }
    writer->write(*frame);
  }
  if (writer) writer->finish();
}

}  // namespace

ConformedSegments::ConformedSegments(SegmentList segment_list, const Path& folder, Cancel cancel)
    : segment_list_(std::move(segment_list)) {
  const std::string first = ffv1_settings(segment_list_.segments.front());
  if (std::ranges::all_of(segment_list_.segments,
                          [&](const Segment& segment) { return ffv1_settings(segment) == first; }))
    return;
  for (Segment& segment : segment_list_.segments) {
    encode_again(segment.file, segment_list_, files_.emplace_back(folder / "piece", folder), cancel);
    segment.file = files_.back().path();
  }
}

}  // namespace mandelreel
