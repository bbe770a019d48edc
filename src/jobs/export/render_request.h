#pragma once

#include "io/image/still_writer.h"
#include "io/video/encoding.h"
#include "jobs/checkpoint/fingerprint.h"
#include "render/film/film_plan.h"

namespace mandelreel {

/// A render's output, frames, encoder and resources: all that the scene does not say.
struct RenderRequest {
  Path output;
  std::optional<FrameRange> frames;  ///< An end beyond the video means its end.
  std::optional<Part> part;          ///< Which of several ranges of frames to render, for joining later.
  bool direct = false;               ///< Whether each frame gets samples of its own, in place of shared tiles.
  EncoderChoice encoder;
  std::optional<std::uint64_t> max_bytes;  ///< The size limit of a GIF or WebP.
  std::optional<std::size_t> memory;       ///< The memory limit, in bytes.
  Path cache;                              ///< The folder of the disk cache, or empty for none.
  std::optional<std::uint64_t> cache_bytes;
  ByteSink pipe;  ///< If set, receives the frames as Y4M in place of `output`.
  /// A rendered part or a .json file from which to take colours, iteration limits and ends of parts (a `StoredPlan`).
  /// If the .json file is not there, this render writes it.
  Path plan;
  /// If set, gives the name to use in place of `output`. Called once the video is complete.
  std::function<Path()> final_name{};
};

/// A scene made to suit its output, with everything checked that can be before rendering.
struct RenderSetup {
  Film film;
  std::optional<Container> container;  ///< Nothing for a sequence of pictures, or a pipe.
  std::optional<Encoding> encoding;
  /// A digest of everything that affects the frames and their encoding, and nothing else.
  std::string fingerprint;
  bool piped = false;
  EarlierFingerprints earlier;  ///< What `fingerprint` was in earlier releases.
  std::string sound_digest;     ///< A digest of the sound file and its cut. Empty if the output has no sound.
  bool counts = false;          ///< Whether the frames are raw iteration counts, and not pictures.

  [[nodiscard]] PixelFormat pixel_format() const {
    if (piped && film.video.hdr != Hdr::none) return hdr_format(film.video.hdr, PixelFormat::yuv420);
    if (piped) return film.video.bits > 8 ? PixelFormat::yuv420_10 : PixelFormat::yuv420;
    return encoding ? encoding->format : picture_format(film.video.bits);
  }
  [[nodiscard]] EncoderCost encoder_cost() const { return encoding ? encoding->cost : png_cost; }
};

/// Checks a request, and fits the scene to its output. Throws `InputError`, and notifies of what it adjusts.
RenderSetup set_up_render(Film film, const RenderRequest& request, const Notify& notify);

/// `set_up_render` without notices. Nothing if the request is refused.
std::optional<RenderSetup> possible_setup(const Film& film, const RenderRequest& request);

/// The stretch of a video that `--from` and `--to` choose, in seconds. Throws `InputError` if it is empty.
TimeSpan chosen_seconds(const Film& film, std::optional<double> from, std::optional<double> to, const Notify& notify);

/// Makes a request's frames those between two times, either of which may be left open. Throws `InputError`.
void choose_frames_by_time(const Film& film, std::optional<double> from, std::optional<double> to,
                           RenderRequest& request, const Notify& notify);

/// The folder in which a render's unfinished work is kept.
Path work_folder_of(const RenderSetup& setup, const RenderRequest& request);

/// `size` shrunk to fit a square of `long_side` pixels, if it is larger.
Size fitted(Size size, int long_side);

}  // namespace mandelreel
