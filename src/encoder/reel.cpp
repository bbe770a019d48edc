#include "encoder/reel.h"

#include <fmt/core.h>

#include "base/digest.h"
#include "encoder/converter.h"

namespace mandelreel {
namespace {

const AVStream& video_of(const av::Input& input, const Path& path) {
  const AVStream* stream = input.stream(AVMEDIA_TYPE_VIDEO);
  if (stream == nullptr) throw WorkError("'" + path.string() + "' has no video");
  return *stream;
}

void expect_frames(const Reel::Piece& piece, std::int64_t found) {
  if (found != piece.frames)
    throw WorkError(
        fmt::format("'{}' has {} frames, not {}; render it again", piece.file.string(), found, piece.frames));
}

std::int64_t add_packets(av::Input& input, const AVStream& stream, Digest& digest) {
  std::int64_t count = 0;
  for (; const av::Packet packet = input.next(stream); ++count) {
    digest.add(std::string_view(reinterpret_cast<const char*>(packet->data), static_cast<std::size_t>(packet->size)));
  }
  return count;
}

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

AVStream& add_video(av::Output& output, const Reel& reel, Container container) {
  const av::Input first(reel.pieces.front().file);
  const AVStream& from = video_of(first, reel.pieces.front().file);
  AVStream& stream = output.add(from);
  AVCodecParameters& codec = *stream.codecpar;
  stream.avg_frame_rate = {reel.fps.frames, reel.fps.seconds};
  stream.time_base = av_inv_q(stream.avg_frame_rate);
  stream.sample_aspect_ratio = codec.sample_aspect_ratio = {1, 1};
  if (codec.format >= 0) tag_colours(codec, codec.color_space, static_cast<AVPixelFormat>(codec.format));
  if (codec.codec_id == AV_CODEC_ID_PRORES) codec.codec_tag = from.codecpar->codec_tag;
  // Apple's players take H.265 only under this name.
  if (codec.codec_id == AV_CODEC_ID_HEVC && container != Container::mkv) codec.codec_tag = MKTAG('h', 'v', 'c', '1');
  return stream;
}

}  // namespace

void splice(const Reel& reel, const Splice& how, const PendingFile& file, Cancel cancel) {
  av::Output output(file.path(), muxer_of(how.container), file.target());
  const AVStream& video = add_video(output, reel, how.container);
  std::optional<SoundCopier> sound;
  if (!how.sound.empty()) sound.emplace(how.sound, output);
  if (!how.comment.empty()) output.tag("comment", how.comment);
  output.start({{"movflags", "+faststart+write_colr"},
                {"movie_timescale", std::to_string(reel.fps.frames * (1 + 1000 / reel.fps.frames))}});

  // Decoding times are made afresh, as a very short piece has less delay than its neighbours.
  const bool reorders = video.codecpar->codec_id == AV_CODEC_ID_H264 || video.codecpar->codec_id == AV_CODEC_ID_HEVC;
  const std::int64_t delay = reorders ? 2 : 0;
  const AVRational frame_time{reel.fps.seconds, reel.fps.frames};
  std::int64_t written = 0;
  for (const Reel::Piece& piece : reel.pieces) {
    av::Input input(piece.file, av::Input::Look::header);
    const AVStream& from = video_of(input, piece.file);
    const std::int64_t first = written;
    std::optional<std::int64_t> start;
    for (; const av::Packet packet = input.next(from); ++written) {
      cancel.check();
      if (!start) start = packet->pts;
      packet->pts = first + av_rescale_q(packet->pts - *start, from.time_base, frame_time);
      packet->dts = written - delay;
      packet->duration = 1;
      output.write(*packet, frame_time, video);
      if (sound) sound->copy_until(static_cast<double>(written) / reel.fps.value());
    }
    expect_frames(piece, written - first);
  }
  if (sound) sound->copy_until(HUGE_VAL);
  output.finish();
}

VideoFacts inspect_video(const Path& path) {
  av::Input input(path);
  const AVStream& stream = video_of(input, path);
  Digest digest;
  const std::int64_t frames = add_packets(input, stream, digest);
  return {input.tag("comment"), {stream.codecpar->width, stream.codecpar->height}, frames, digest.hex()};
}

std::string digest_of(const Reel& reel) {
  Digest digest;
  for (const Reel::Piece& piece : reel.pieces) {
    av::Input input(piece.file, av::Input::Look::header);
    add_packets(input, video_of(input, piece.file), digest);
  }
  return digest.hex();
}

void play(const Reel& reel, Size size, std::int64_t stride,
          const std::function<void(const Picture&, std::int64_t)>& show) {
  Converter converter;
  std::int64_t number = 0;
  for (const Reel::Piece& piece : reel.pieces) {
    av::Decoder decoder(piece.file, AVMEDIA_TYPE_VIDEO);
    const std::int64_t first = number;
    for (; const AVFrame* frame = decoder.next(); ++number) {
      if (number % stride == 0) show(converter.to_picture(*frame, size), number);
    }
    expect_frames(piece, number - first);
  }
}

}  // namespace mandelreel
