#pragma once

#include "io/image/still_writer.h"
#include "io/video/encoding.h"
#include "jobs/checkpoint/fingerprint.h"
#include "render/film/film_plan.h"

namespace mandelreel {

/// What to make of a scene, and with what means.
struct RenderRequest {
  Path output;
  std::optional<FrameRange> frames;  ///< An end beyond the video means its end.
  std::optional<Part> part;
  bool direct = false;
  EncoderChoice encoder;
  std::optional<std::uint64_t> max_bytes;
  std::optional<std::size_t> memory;
  Path cache;
  std::optional<std::uint64_t> cache_bytes;
  ByteSink pipe;  ///< If set, it takes the frames as Y4M in place of `output`.
  /// A part or a .json file whose `StoredPlan` to follow. A .json file that is not there gets this render's.
  Path plan;
  /// If set, it is asked for the video's name once that is complete, in place of `output`.
  std::function<Path()> final_name{};
};

/// A scene made to suit its output, with everything checked that can be before rendering.
struct RenderSetup {
  Scene scene;
  std::optional<Container> container;  ///< Nothing for a sequence of pictures, or a pipe.
  std::optional<Encoding> encoding;
  /// Of everything that affects the frames and their encoding, and nothing else.
  std::string fingerprint;
  bool piped = false;
  EarlierFingerprints earlier;
  std::string sound_digest;  ///< As in `PartRecord`. Empty if the output has no sound.
  bool counts = false;       ///< Whether the frames are raw counts, and not pictures.

  [[nodiscard]] PixelFormat pixel_format() const {
    if (piped && scene.video.hdr != Hdr::none) return hdr_format(scene.video.hdr, PixelFormat::yuv420);
    if (piped) return scene.video.bits > 8 ? PixelFormat::yuv420_10 : PixelFormat::yuv420;
    return encoding ? encoding->format : picture_format(scene.video.bits);
  }
  [[nodiscard]] EncoderCost encoder_cost() const { return encoding ? encoding->cost : png_cost; }
};

/// Throws `InputError`, and notifies of what it adjusts.
RenderSetup set_up_render(Scene scene, const RenderRequest& request, const Notify& notify);

/// The same in silence, and nothing if it is refused.
std::optional<RenderSetup> possible_setup(const Scene& scene, const RenderRequest& request);

/// Where its unfinished work is kept.
Path work_folder_of(const RenderSetup& setup, const RenderRequest& request);

/// `size` shrunk to fit a square of `long_side`, if it is larger.
Size fitted(Size size, int long_side);

}  // namespace mandelreel
