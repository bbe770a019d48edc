#include "io/video/alpha_encoding.h"

#include "io/video/prores.h"

namespace mandelreel {

void add_alpha(const EncoderChoice& choice, const VideoSpec& video, Encoding& encoding) {
  if (video.hdr != Hdr::none || choice.names_pixel_format()) return;
  if (encoding.encoder == "ffv1") {
    encoding.pixel_format = video.bits > 8 ? "gbrap16le" : "bgra";
  } else if (encoding.encoder == "libvpx-vp9" && encoding.container != Container::mp4) {
    encoding.pixel_format = "yuva420p";
  } else if (encoding.encoder == "prores_ks" && (!choice.options.contains("profile") || is_prores_4444(encoding))) {
    if (!is_prores_4444(encoding)) encoding.options["profile"] = "4444";
    encoding.pixel_format = "yuva444p10le";
  } else {
    return;
  }
  encoding.format = encoding.pixel_format == "bgra" ? PixelFormat::bgra8 : PixelFormat::rgb16;
  encoding.other_pixel_formats.clear();
  encoding.alpha = true;
}

}  // namespace mandelreel
