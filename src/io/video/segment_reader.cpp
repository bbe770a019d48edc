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

// Release 1.0 tagged the same pixels with BT.709's curve, and releases before 1.2 did not say where chroma lies. Three
// codecs repeat the tags inside their stream, where a player would see them change in the middle of a resumed video.
SegmentReader::SegmentReader(const Path& file, TransferTag transfer, const AVStream* first)
    : input_(file, first == nullptr ? av::Input::Scan::streams : av::Input::Scan::header),
      stream_(video_of(input_, file)) {
  const AVCodecParameters& codec = *stream_.codecpar;
  const AVCodecParameters& scanned = first == nullptr ? codec : *first->codecpar;
  av::Options tags;
  if (!is_hdr(scanned) && codec.color_trc != tag_of(transfer))
    tags["transfer_characteristics"] = std::to_string(tag_of(transfer));
  if (has_parameter_sets(codec.codec_id)) {
    in_band_ = find_sets_in_band(file);
    // The standards number chroma sitings from 0, which is left; 1 is centred.
    if (has_centred_chroma(codec.codec_id, static_cast<AVPixelFormat>(scanned.format)))
      tags["chroma_sample_loc_type"] = "1";
  }
  if (!tags.empty() && (has_parameter_sets(codec.codec_id) || codec.codec_id == AV_CODEC_ID_AV1)) retag(file, tags);
}

SegmentReader::InBand SegmentReader::find_sets_in_band(const Path& file) const {
  const AVCodecID codec = stream_.codecpar->codec_id;
  const std::string header = parameter_sets_of(*stream_.codecpar);
  const std::vector<std::string_view> known = parameter_sets_in(codec, header);
  av::Input input(file, av::Input::Scan::header);
  const AVStream& stream = video_of(input, file);
  InBand found = InBand::none;
  while (const av::Packet packet = input.next(stream)) {
    for (const std::string_view set : parameter_sets_in(codec, av::bytes_of(*packet))) {
      if (std::ranges::count(known, set) == 0) return InBand::changing;
      found = InBand::repeated;
    }
    // A stream that has parameter sets in any packet has them in its first.
    if (found == InBand::none) break;
  }
  return found;
}

void SegmentReader::retag(const Path& file, const av::Options& tags) {
  AVCodecParameters& codec = *stream_.codecpar;
  const AVBitStreamFilter* kind =
      av_bsf_get_by_name(fmt::format("{}_metadata", avcodec_get_name(codec.codec_id)).c_str());
  if (kind == nullptr) return;
  const std::string action = "retag '" + file.string() + "'";
  AVBSFContext* filter = nullptr;
  av::check(av_bsf_alloc(kind, &filter), action);
  retagging_.reset(filter);
  av::check(avcodec_parameters_copy(filter->par_in, &codec), action);
  for (const auto& [name, value] : tags)
    av::check(av_opt_set(filter->priv_data, name.c_str(), value.c_str(), 0), action);
  av::check(av_bsf_init(filter), action);
  if (has_parameter_sets(codec.codec_id)) {
    // In H.264 and H.265 only the header holds the tags, and the filter would turn packets into another form.
    replace_parameter_sets(codec, av::header_of(*filter->par_out));
    retagging_.reset();
  } else {
    av::check(avcodec_parameters_copy(&codec, filter->par_out), action);
  }
}

av::Packet SegmentReader::next() {
  av::Packet packet = input_.next(stream_);
  if (packet && in_band_ == InBand::repeated) remove_parameter_sets(stream_.codecpar->codec_id, *packet);
  if (!packet || !retagging_) return packet;
  av::check(av_bsf_send_packet(retagging_.get(), packet.get()), "retag a frame");
  av::check(av_bsf_receive_packet(retagging_.get(), packet.get()), "retag a frame");
  return packet;
}

SegmentListReader::SegmentListReader(const SegmentList& segment_list)
    : segment_list_(segment_list), first_(segment_list.segments.front().file, segment_list.transfer, nullptr) {
  const AVCodecParameters& codec = *stream().codecpar;
  if (!has_parameter_sets(codec.codec_id)) return;
  const std::string sets = parameter_sets_of(codec);
  sets_in_band_ = std::ranges::any_of(segment_list.segments, [&](const Segment& segment) {
    const SegmentReader reader(segment.file, segment_list.transfer, &stream());
    // A part of a split render may itself hold segments from two builds of the encoder.
    return parameter_sets_of(*reader.stream().codecpar) != sets || reader.changes_parameter_sets();
  });
}

void SegmentListReader::read_segment(const Segment& segment, std::int64_t first,
                                     const std::function<void(AVPacket&)>& take) const {
  SegmentReader reader(segment.file, segment_list_.transfer, &stream());
  const AVStream& from = reader.stream();
  const std::string sets = sets_in_band_ ? parameter_sets_of(*from.codecpar) : "";
  std::optional<std::int64_t> start;
  std::int64_t count = 0;
  for (; const av::Packet packet = reader.next(); ++count) {
    if (!start) start = packet->pts;
    packet->pts = first + av_rescale_q(packet->pts - *start, from.time_base,
                                       {segment_list_.fps.seconds, segment_list_.fps.frames});
    // The parameter sets go before every keyframe, since a player may seek to any.
    if (sets_in_band_ && (packet->flags & AV_PKT_FLAG_KEY) != 0 &&
        parameter_sets_in(from.codecpar->codec_id, av::bytes_of(*packet)).empty())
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
