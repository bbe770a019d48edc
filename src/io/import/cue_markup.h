#pragma once

#include "io/ffmpeg/av.h"
#include "io/import/captions.h"

namespace mandelreel {

/// Turns the text of SubRip and WebVTT cues into SubStation's markup. Italics, bold, underlining, striking out,
/// colours and {\anN} are kept, and other styling is left out.
class CueDecoder {
 public:
  explicit CueDecoder(CueFormat format);

  /// The markup for one cue's text, with no line ends.
  std::string markup_of(std::string_view cue);

 private:
  CueFormat format_;
  av::Codec codec_;
};

}  // namespace mandelreel
