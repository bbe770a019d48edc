#include "io/video/encoder_trial.h"

#include <fmt/format.h>

#include <cstring>

#include "base/text.h"
#include "io/ffmpeg/log_capture.h"
#include "io/video/other_encoders.h"
#include "io/video/segment_list.h"
#include "io/video/video_writer.h"

namespace mandelreel {

namespace {

/// The number of frames in a trial. They are identical, to detect encoders that drop a frame that repeats the last.
constexpr int round_trip_frames = 3;

/// How FFmpeg's encoders word a warning that an option is of no use to them.
constexpr std::array<std::string_view, 5> words_of_ignoring{"error parsing option", "unknown option",
                                                            "invalid value for", "ignored", "ignoring"};

std::shared_ptr<const Raster> flat_picture(PixelFormat format, Size size) {
  Raster raster(format, {0, 0, size.width, size.height});
  const PixelLayout layout = layout_of(format);
  for (int plane = 0; plane < layout.planes; ++plane) {
    const auto rows = static_cast<std::size_t>(size.height >> (plane > 0 ? layout.chroma_y : 0));
    // Two such bytes are a mid grey in 10 bits.
    std::memset(raster.at(plane, 0, 0), layout.bytes == 2 ? 2 : 128, raster.stride(plane) * rows);
  }
  return std::make_shared<const Raster>(std::move(raster));
}

void refuse_ignored_options(const Encoding& encoding, const VideoWriter& writer, const av::LogCapture& log) {
  if (!writer.unknown_options().empty())
    throw InputError(fmt::format("{0} has no option {1}; 'ffmpeg -h encoder={0}' lists those that it has",
                                 encoding.encoder, quoted_text(writer.unknown_options().front())));
  for (const av::LogCapture::Line& line : log.lines()) {
    const std::string text = lower(line.text);
    if (std::ranges::any_of(words_of_ignoring,
                            [&](std::string_view word) { return text.find(word) != std::string::npos; }))
      throw InputError(fmt::format("{} would ignore an option, saying \"{}\"; correct it, or leave it out",
                                   encoding.encoder, line.text));
  }
}

void round_trip(const Encoding& encoding, const VideoSpec& video, const Path& shown, const av::LogCapture& log) {
  const Size size = encoding.even_size ? video.size.even() : video.size;
  const Path name = std::filesystem::temp_directory_path() / shown.filename();
  const PendingFile segment(name);
  VideoWriter writer(segment, {encoding, size, video.fps}, 1);
  const std::shared_ptr<const Raster> picture = flat_picture(encoding.format, size);
  // Some encoders hang or crash if they are closed before they have had a frame.
  for (int i = 0; i < round_trip_frames; ++i) writer.write(picture);
  writer.finish();
  refuse_ignored_options(encoding, writer, log);
  if (inspect_video(segment.path()).frames != round_trip_frames)
    throw WorkError(fmt::format("{} does not write one packet for each frame with these options", encoding.encoder));
  const PendingFile spliced(name);
  splice({{{segment.path(), round_trip_frames}}, video.fps, video.transfer}, {encoding.container}, spliced, {});
}

/// Why a trial of the encoding fails, or nothing if it works.
std::optional<std::string> reason_against(const Encoding& encoding, const VideoSpec& video, const Path& shown) {
  const av::LogCapture log;
  try {
    round_trip(encoding, video, shown, log);
    return std::nullopt;
  } catch (const WorkError& error) {
    const auto said = std::ranges::find(log.lines(), true, &av::LogCapture::Line::error);
    if (said == log.lines().end()) return error.what();
    return fmt::format("cannot use {}: FFmpeg says \"{}\"", encoding.encoder, said->text);
  }
}

}  // namespace

Encoding tried_encoding(const Encoding& encoding, const VideoSpec& video, const Path& shown) {
  const std::optional<std::string> reason = reason_against(encoding, video, shown);
  if (!reason) return encoding;
  for (const std::string& name : encoding.other_pixel_formats) {
    Encoding other = encoding;
    set_pixel_format(name, video.hdr, other);
    if (!reason_against(other, video, shown)) return other;
  }
  throw InputError(
      fmt::format("{}; check that this machine has any device that {} needs, that the options' values are its own, "
                  "and that it goes in a {} file, as nearly all go in .mkv",
                  *reason, encoding.encoder, extension_of(shown)));
}

}  // namespace mandelreel
