#pragma once

#include "io/ffmpeg/av.h"
#include "io/video/reel.h"

struct AVBSFContext;

namespace mandelreel {

/// One piece's packets, with today's colour tags whatever release encoded them.
class PieceReader {
 public:
  PieceReader(const Path& file, av::Input::Look look);

  [[nodiscard]] const AVStream& stream() const { return stream_; }
  /// Null at the end.
  av::Packet next();

 private:
  struct Free {
    void operator()(AVBSFContext* filter) const;
  };

  av::Input input_;
  AVStream& stream_;
  std::unique_ptr<AVBSFContext, Free> retagging_;
};

/// The packets of a reel as one stream. Another build of an encoder may set its decoder up otherwise,
/// and pieces of two builds cannot share the first one's header.
class ReelReader {
 public:
  explicit ReelReader(const Reel& reel);

  /// The first piece's.
  [[nodiscard]] const AVStream& stream() const { return first_.stream(); }
  /// Whether every keyframe carries its own parameter sets, because pieces differ in them.
  [[nodiscard]] bool sets_in_band() const { return sets_in_band_; }

  /// In decoding order, with `pts` counted in frames. Throws `WorkError` if a piece has other frames than it should.
  void read(const std::function<void(AVPacket&)>& take) const;

 private:
  void read_piece(const Reel::Piece& piece, std::int64_t first, const std::function<void(AVPacket&)>& take) const;

  const Reel& reel_;
  PieceReader first_;
  bool sets_in_band_ = false;
};

/// Throws `WorkError` if it has none.
AVStream& video_of(const av::Input& input, const Path& path);
/// Throws `WorkError` unless the piece should have so many.
void expect_frames(const Reel::Piece& piece, std::int64_t found);

}  // namespace mandelreel
