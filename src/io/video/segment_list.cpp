#include "io/video/segment_list.h"

#include "base/digest.h"
#include "io/video/converter.h"
#include "io/video/parameter_sets.h"
#include "io/video/segment_reader.h"

extern "C" {
#include <libavutil/crc.h>
}

namespace mandelreel {
namespace {

/// Copies a file's audio into the output, keeping pace with the video.
class SoundCopier {
 public:
  SoundCopier(const Path& path, av::Output& output)
      : input_(path), from_(input_.stream(AVMEDIA_TYPE_AUDIO)), output_(output) {
    if (from_ == nullptr) throw WorkError("'" + path.string() + "' has lost its sound; render it again");
    to_ = &output.add(*from_);
    next_ = input_.next(*from_);
  }

  void copy_until(double seconds) {
    for (; next_ && static_cast<double>(next_->pts) * av_q2d(from_->time_base) <= seconds;
         next_ = input_.next(*from_)) {
      output_.write(*next_, from_->time_base, *to_);
    }
  }

 private:
  av::Input input_;
  const AVStream* from_;
  av::Output& output_;
  const AVStream* to_;
  av::Packet next_;
};

AVStream& add_video(av::Output& output, const SegmentListReader& reader, const SegmentList& segments,
                    Container container) {
  const AVStream& from = reader.stream();
  AVStream& stream = output.add(from);
  AVCodecParameters& codec = *stream.codecpar;
  stream.avg_frame_rate = {segments.fps.frames, segments.fps.seconds};
  stream.time_base = av_inv_q(stream.avg_frame_rate);
  stream.sample_aspect_ratio = codec.sample_aspect_ratio = {1, 1};
  if (codec.format >= 0 && !is_hdr(codec))
    tag_colours(codec, codec.color_space, static_cast<AVPixelFormat>(codec.format), Hdr::none, segments.transfer);
  if (has_centred_chroma(codec.codec_id, static_cast<AVPixelFormat>(codec.format)))
    codec.chroma_location = AVCHROMA_LOC_CENTER;
  // VP9's alpha is a second stream beside its packets, which players look for only if the container says so.
  if (const AVDictionaryEntry* alpha = av_dict_get(from.metadata, "alpha_mode", nullptr, 0))
    av_dict_set(&stream.metadata, "alpha_mode", alpha->value, 0);
  // Some codecs, such as ProRes, say which variant they are by their tag.
  constexpr std::array untagged{AV_CODEC_ID_H264, AV_CODEC_ID_HEVC, AV_CODEC_ID_AV1, AV_CODEC_ID_VP9, AV_CODEC_ID_FFV1};
  if (std::ranges::count(untagged, codec.codec_id) == 0) codec.codec_tag = from.codecpar->codec_tag;
  if (container == Container::mkv || !has_parameter_sets(codec.codec_id)) return stream;
  // The tags avc3 and hev1 say that packets may hold parameter sets. Apple's players take H.265 only as hvc1.
  const bool h264 = codec.codec_id == AV_CODEC_ID_H264;
  codec.codec_tag = h264 ? MKTAG('a', 'v', 'c', '1') : MKTAG('h', 'v', 'c', '1');
  if (reader.sets_in_band()) codec.codec_tag = h264 ? MKTAG('a', 'v', 'c', '3') : MKTAG('h', 'e', 'v', '1');
  return stream;
}

}  // namespace

void splice(const SegmentList& segment_list, const SpliceOptions& how, const PendingFile& file, Cancel cancel) {
  av::Output output(file.path(), muxer_of(how.container), file.target());
  const SegmentListReader reader(segment_list);
  const AVStream& video = add_video(output, reader, segment_list, how.container);
  std::optional<SoundCopier> sound;
  if (!how.sound.empty()) sound.emplace(how.sound, output);
  if (!how.comment.empty()) output.tag("comment", how.comment);
  const double length = static_cast<double>(segment_list.frame_count()) / segment_list.fps.value();
  for (std::size_t i = 0; i < how.chapters.size(); ++i)
    output.add_chapter(how.chapters[i].title, how.chapters[i].time,
                       i + 1 < how.chapters.size() ? how.chapters[i + 1].time : length);
  // QuickTime's usual place for a comment gives its length 16 bits.
  const bool long_comment = how.container == Container::mov && how.comment.size() > 0xffff;
  output.start({{"movflags", long_comment ? "+faststart+write_colr+use_metadata_tags" : "+faststart+write_colr"},
                {"movie_timescale", std::to_string(segment_list.fps.frames * (1 + 1000 / segment_list.fps.frames))}});

  // Decoding times are made afresh, as a very short segment has less delay than its neighbours.
  const std::int64_t delay =
      std::max(has_parameter_sets(video.codecpar->codec_id) ? 2 : 0, video.codecpar->video_delay);
  std::int64_t written = 0;
  reader.read([&](AVPacket& packet) {
    cancel.check();
    packet.dts = written - delay;
    packet.duration = 1;
    output.write(packet, {segment_list.fps.seconds, segment_list.fps.frames}, video);
    if (sound) sound->copy_until(static_cast<double>(written) / segment_list.fps.value());
    ++written;
  });
  if (sound) sound->copy_until(HUGE_VAL);
  output.finish();
}

VideoInfo inspect_video(const Path& path) {
  av::Input input(path);
  const AVStream& stream = video_of(input, path);
  Digest digest;
  std::int64_t frames = 0;
  for (; const av::Packet packet = input.next(stream); ++frames) digest.add(av::bytes_of(*packet));
  return {input.tag("comment"),
          {stream.codecpar->width, stream.codecpar->height},
          frames,
          digest.hex(),
          is_hdr(*stream.codecpar)};
}

SoundInfo inspect_sound(const Path& path) {
  av::Input input(path, av::Input::Scan::header);
  const AVStream* stream = input.stream(AVMEDIA_TYPE_AUDIO);
  if (stream == nullptr) throw WorkError("it has lost its sound");
  SoundInfo info{.checksum = UINT32_MAX};
  while (const av::Packet packet = input.next(*stream)) {
    info.checksum =
        av_crc(av_crc_get_table(AV_CRC_32_IEEE), info.checksum, packet->data, static_cast<std::size_t>(packet->size));
    if ((packet->flags & AV_PKT_FLAG_CORRUPT) == 0)
      info.seconds = static_cast<double>(packet->pts + packet->duration) * av_q2d(stream->time_base);
  }
  return info;
}

std::string digest_of(const SegmentList& segment_list) {
  Digest digest;
  SegmentListReader(segment_list).read([&](const AVPacket& packet) { digest.add(av::bytes_of(packet)); });
  return digest.hex();
}

void decode_frames(const SegmentList& segment_list, Size size, std::int64_t stride,
                   const std::function<void(const Picture&, std::int64_t)>& show) {
  Converter converter;
  std::int64_t number = 0;
  for (const Segment& segment : segment_list.segments) {
    av::Decoder decoder(segment.file, AVMEDIA_TYPE_VIDEO);
    const std::int64_t first = number;
    for (; const AVFrame* frame = decoder.next(); ++number) {
      if (number % stride == 0) show(converter.to_picture(*frame, size), number);
    }
    expect_frames(segment, number - first);
  }
}

}  // namespace mandelreel
