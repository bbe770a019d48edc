#include "io/video/conformed_segments.h"

#include "base/threads/parallel.h"
#include "io/video/converter.h"
#include "io/video/segment_reader.h"
#include "io/video/video_writer.h"

namespace mandelreel {
namespace {

/// Empty unless the segment is FFV1 that could be encoded again, with settings in its header.
std::string ffv1_settings(const Segment& segment) {
  const av::Input input(segment.file, av::Input::Scan::header);
  const AVCodecParameters& codec = *video_of(input, segment.file).codecpar;
  if (codec.codec_id != AV_CODEC_ID_FFV1 || codec.extradata_size == 0 || is_hdr(codec)) return "";
  return {reinterpret_cast<const char*>(codec.extradata), static_cast<std::size_t>(codec.extradata_size)};
}

void encode_again(const Path& from, FrameRate fps, const PendingFile& to, Cancel cancel) {
  av::Decoder decoder(from, AVMEDIA_TYPE_VIDEO);
  std::optional<VideoWriter> writer;
  while (const AVFrame* frame = decoder.next()) {
    cancel.check();
    if (!writer) {
      const VideoSpec video{.size = {frame->width, frame->height}, .bits = frame->format == AV_PIX_FMT_GBRP16 ? 16 : 8};
      const Encoding encoding = choose_encoding(Container::mkv, {}, video, {});
      writer.emplace(to, VideoFormat{encoding, video.size, fps},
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
    encode_again(segment.file, segment_list_.fps, files_.emplace_back(folder / "piece", folder), cancel);
    segment.file = files_.back().path();
  }
}

}  // namespace mandelreel
