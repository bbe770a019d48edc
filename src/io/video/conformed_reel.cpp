#include "io/video/conformed_reel.h"

#include "base/threads/parallel.h"
#include "io/video/converter.h"
#include "io/video/reel_reader.h"
#include "io/video/video_writer.h"

namespace mandelreel {
namespace {

/// Empty unless the piece is FFV1 that could be encoded again, with settings in its header.
std::string ffv1_settings(const Reel::Piece& piece) {
  const av::Input input(piece.file, av::Input::Look::header);
  const AVCodecParameters& codec = *video_of(input, piece.file).codecpar;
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

ConformedReel::ConformedReel(Reel reel, const Path& folder, Cancel cancel) : reel_(std::move(reel)) {
  const std::string first = ffv1_settings(reel_.pieces.front());
  if (std::ranges::all_of(reel_.pieces, [&](const Reel::Piece& piece) { return ffv1_settings(piece) == first; }))
    return;
  for (Reel::Piece& piece : reel_.pieces) {
    encode_again(piece.file, reel_.fps, files_.emplace_back(folder / "piece"), cancel);
    piece.file = files_.back().path();
  }
}

}  // namespace mandelreel
