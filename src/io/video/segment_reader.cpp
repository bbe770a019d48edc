#include "io/video/segment_reader.h"

extern "C" {
#include <libavcodec/bsf.h>
#include <libavutil/opt.h>
}

#include <fmt/format.h>

#include "io/video/converter.h"
#include "io/video/parameter_sets.h"

namespace mandelreel {

AVStream& video_of(const av::Input& input, const Path& path) {
  AVStream* stream = input.stream(AVMEDIA_TYPE_VIDEO);
  if (stream == nullptr) throw WorkError("'" + path.string() + "' has no video");
  return *stream;
}

void expect_frames(const Segment& segment, std::int64_t found) {
  if (found != segment.frames)
    throw WorkError(
        fmt::format("'{}' has {} frames, not {}; render it again", segment.file.string(), found, segment.frames));
}

void SegmentReader::Free::operator()(AVBSFContext* filter) const { av_bsf_free(&filter); }

// Release 1.0 tagged the same pixels with BT.709's curve. Three codecs repeat the tag inside their
// stream, where a player would see it change in the middle of a resumed video.
SegmentReader::SegmentReader(const Path& file, av::Input::Scan scan)
    : input_(file, scan), stream_(video_of(input_, file)) {
  AVCodecParameters& codec = *stream_.codecpar;
  if (codec.color_trc == AVCOL_TRC_IEC61966_2_1 || is_hdr(codec) ||
      !(has_parameter_sets(codec.codec_id) || codec.codec_id == AV_CODEC_ID_AV1))
    return;
  const AVBitStreamFilter* kind =
      av_bsf_get_by_name(fmt::format("{}_metadata", avcodec_get_name(codec.codec_id)).c_str());
  if (kind == nullptr) return;
  const std::string action = "retag '" + file.string() + "'";
  AVBSFContext* filter = nullptr;
  av::check(av_bsf_alloc(kind, &filter), action);
  retagging_.reset(filter);
  av::check(avcodec_parameters_copy(filter->par_in, &codec), action);
  av::check(av_opt_set_int(filter->priv_data, "transfer_characteristics", AVCOL_TRC_IEC61966_2_1, 0), action);
  av::check(av_bsf_init(filter), action);
  if (has_parameter_sets(codec.codec_id)) {
    // Only the header holds their tag, and the filter would turn packets into another form.
    replace_parameter_sets(codec, {reinterpret_cast<const char*>(filter->par_out->extradata),
                                   static_cast<std::size_t>(filter->par_out->extradata_size)});
    retagging_.reset();
  } else {
    av::check(avcodec_parameters_copy(&codec, filter->par_out), action);
  }
}

av::Packet SegmentReader::next() {
  av::Packet packet = input_.next(stream_);
  if (!packet || !retagging_) return packet;
  av::check(av_bsf_send_packet(retagging_.get(), packet.get()), "retag a frame");
  av::check(av_bsf_receive_packet(retagging_.get(), packet.get()), "retag a frame");
  return packet;
}

SegmentListReader::SegmentListReader(const SegmentList& segment_list)
    : segment_list_(segment_list), first_(segment_list.segments.front().file, av::Input::Scan::streams) {
  const AVCodecParameters& codec = *stream().codecpar;
  if (!has_parameter_sets(codec.codec_id)) return;
  const std::string sets = parameter_sets_of(codec);
  sets_in_band_ = std::ranges::any_of(segment_list.segments, [&](const Segment& segment) {
    SegmentReader reader(segment.file, av::Input::Scan::header);
    const av::Packet packet = reader.next();
    // A part may itself be of two builds. With PQ, x265 repeats its own sets at every keyframe anyway.
    return parameter_sets_of(*reader.stream().codecpar) != sets ||
           (packet && codec.color_trc != AVCOL_TRC_SMPTE2084 && carries_parameter_sets(codec.codec_id, *packet));
  });
}

void SegmentListReader::read_segment(const Segment& segment, std::int64_t first,
                                     const std::function<void(AVPacket&)>& take) const {
  SegmentReader reader(segment.file, av::Input::Scan::header);
  const AVStream& from = reader.stream();
  const std::string sets = sets_in_band_ ? parameter_sets_of(*from.codecpar) : "";
  std::optional<std::int64_t> start;
  std::int64_t count = 0;
  for (; const av::Packet packet = reader.next(); ++count) {
    if (!start) start = packet->pts;
    packet->pts = first + av_rescale_q(packet->pts - *start, from.time_base,
                                       {segment_list_.fps.seconds, segment_list_.fps.frames});
    // At every keyframe, since a player may seek to any.
    if (sets_in_band_ && (packet->flags & AV_PKT_FLAG_KEY) != 0 &&
        !carries_parameter_sets(from.codecpar->codec_id, *packet))
      prepend(sets, *packet);
    take(*packet);
  }
  expect_frames(segment, count);
}

void SegmentListReader::read(const std::function<void(AVPacket&)>& take) const {
  std::int64_t first = 0;
  for (const Segment& segment : segment_list_.segments) {
    read_segment(segment, first, take);
    first += segment.frames;
  }
}

}  // namespace mandelreel
