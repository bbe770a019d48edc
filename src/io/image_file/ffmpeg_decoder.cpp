extern "C" {
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <fmt/format.h>

#include <bit>
#include <cstring>

#include "io/ffmpeg/av.h"
#include "io/image_file/image_decoder.h"

namespace mandelreel {
namespace {

using namespace std::string_view_literals;

const AVPixFmtDescriptor& descriptor_of(const AVFrame& frame) {
  return *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
}

bool has_flag(const AVFrame& frame, std::uint64_t flags) { return (descriptor_of(frame).flags & flags) != 0; }

/// Whether each pixel is its own grey, its own red, green and blue, or an index in a palette, and may be read as it is.
bool has_plain_pixels(const AVFrame& frame) {
  if (has_flag(frame, AV_PIX_FMT_FLAG_BITSTREAM | AV_PIX_FMT_FLAG_BAYER)) return false;
  if (has_flag(frame, AV_PIX_FMT_FLAG_FLOAT)) return descriptor_of(frame).comp[0].depth == 32;
  return has_flag(frame, AV_PIX_FMT_FLAG_RGB) ? frame.format == AV_PIX_FMT_PAL8 || !has_flag(frame, AV_PIX_FMT_FLAG_PAL)
                                              : descriptor_of(frame).nb_components < 3;
}

/// Converts a frame to RGBA by its own matrix and range. Players take an untagged video for BT.709 if it is larger than
/// standard definition.
av::Frame in_rgb(const AVFrame& frame) {
  const auto from = static_cast<AVPixelFormat>(frame.format);
  const AVPixelFormat to = descriptor_of(frame).comp[0].depth > 8 ? AV_PIX_FMT_RGBA64 : AV_PIX_FMT_RGBA;
  const std::unique_ptr<SwsContext, decltype(&sws_freeContext)> scaler(
      sws_getContext(frame.width, frame.height, from, frame.width, frame.height, to,
                     SWS_BILINEAR | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT, nullptr, nullptr, nullptr),
      sws_freeContext);
  if (!scaler) throw ValueError("its pixels are of a kind that cannot be converted");
  const bool full_range =
      frame.color_range == AVCOL_RANGE_JPEG || std::string_view(av_get_pix_fmt_name(from)).starts_with("yuvj");
  const int* matrix = sws_getCoefficients(frame.colorspace != AVCOL_SPC_UNSPECIFIED ? static_cast<int>(frame.colorspace)
                                          : !full_range && frame.height > 576       ? SWS_CS_ITU709
                                                                                    : SWS_CS_ITU601);
  sws_setColorspaceDetails(scaler.get(), matrix, full_range ? 1 : 0, matrix, 1, 0, 1 << 16, 1 << 16);
  av::Frame rgb = av::picture_frame(frame.width, frame.height, to);
  sws_scale(scaler.get(), frame.data, frame.linesize, 0, frame.height, rgb->data, rgb->linesize);
  return rgb;
}

/// A frame's side data of some type, or else its stream's.
std::string_view side_data_of(const AVFrame& frame, AVFrameSideDataType type, const AVStream& stream,
                              AVPacketSideDataType stream_type) {
  const AVFrameSideData* own = av_frame_get_side_data(&frame, type);
  return own != nullptr ? std::string_view(reinterpret_cast<const char*>(own->data), own->size)
                        : av::side_data(stream, stream_type);
}

/// FFmpeg's display matrix m takes (x, y) to (m₀ x + m₃ y, m₁ x + m₄ y).
Orientation orientation_of(std::string_view display_matrix) {
  std::array<std::int32_t, 9> m{};
  std::memcpy(m.data(), display_matrix.data(), std::min(sizeof m, display_matrix.size()));
  const bool transposed = std::abs(1.0 * m[1]) > std::abs(1.0 * m[0]);
  return {transposed, m[transposed ? 3 : 0] < 0, m[transposed ? 1 : 4] < 0};
}

/// The start of an AVIF or a HEIC, which describes its picture. Empty for any other file.
std::string_view heif_boxes(std::string_view bytes) {
  const std::size_t meta = number_at(bytes, 0, 4);
  if (meta + 8 > bytes.size() || bytes.substr(4, 4) != "ftyp" || bytes.substr(meta + 4, 4) != "meta") return {};
  return bytes.substr(meta, number_at(bytes, meta, 4));
}

/// An AVIF's quarter turns anticlockwise and the mirroring that follows them, which FFmpeg 5 does not read.
Orientation heif_orientation(std::string_view boxes) {
  const auto property = [&](std::string_view start) {
    const std::size_t at = boxes.find(start);
    return at == std::string_view::npos ? std::nullopt : std::optional(number_at(boxes, at + start.size(), 1));
  };
  const std::uint32_t turns = property("\0\0\0\tirot"sv).value_or(0) % 4;
  const std::optional<std::uint32_t> mirror = property("\0\0\0\timir"sv);
  return {turns % 2 == 1, (turns >= 2) != (mirror == 1U), (turns == 1 || turns == 2) != (mirror == 0U)};
}

/// An AVIF's ICC profile, which FFmpeg 5 does not read. Empty if there is none.
std::string_view heif_profile(std::string_view boxes) {
  const std::size_t at = std::min(boxes.find("colrprof"), boxes.find("colrrICC"));
  if (at == std::string_view::npos || at < 4) return {};
  constexpr std::uint32_t header_bytes = 12;
  return boxes.substr(at + 8, std::max(number_at(boxes, at - 4, 4), header_bytes) - header_bytes);
}

/// Throws `ValueError` for the kinds of file of which FFmpeg gives a black picture, a single tile or a puzzling error.
void refuse_unreadable_kinds(std::string_view bytes) {
  const std::string_view boxes = heif_boxes(bytes);
  if (boxes.find("hvcC") != std::string_view::npos) throw ValueError("it is a HEIC");
  if (boxes.find("dimg") != std::string_view::npos) throw ValueError("it is an AVIF of several tiles");
  constexpr std::uint32_t compression_tag = 259;
  constexpr std::uint32_t tile_width_tag = 322;
  const std::uint32_t compression = tiff_field(bytes, compression_tag).value_or(1);
  if (compression == 6 || compression == 7) throw ValueError("it is a TIFF with JPEG compression");
  if (tiff_field(bytes, tile_width_tag)) throw ValueError("it is a TIFF of tiles");
}

/// Whether an SVG shows a picture that is not within it.
bool links_to_pictures(std::string_view svg) {
  for (std::size_t at = svg.find("<image"); at != std::string_view::npos; at = svg.find("<image", at + 1)) {
    if (svg.substr(at, svg.find('>', at) - at).find("data:") == std::string_view::npos) return true;
  }
  return false;
}

class FfmpegDecoder final : public ImageDecoder {
 public:
  FfmpegDecoder(std::string_view bytes, const std::string& extension, int drawing_side) {
    const std::string_view boxes = heif_boxes(bytes);
    refuse_unreadable_kinds(bytes);
    try {
      decode(bytes, extension, {});
      if (is_drawing_)
        decode(bytes, extension, {{frame_->width > frame_->height ? "width" : "height", std::to_string(drawing_side)}});
      // The frame takes its own bytes, and the decoder about as many again.
      header.decoder_bytes_per_pixel = av_get_padded_bits_per_pixel(&descriptor_of(*frame_)) / 4.0;
      if (has_flag(*frame_, AV_PIX_FMT_FLAG_FLOAT)) header.space.curve = ColourSpace::Curve::power;
      if (boxes.find("auxiliary:alpha") != std::string_view::npos && !has_flag(*frame_, AV_PIX_FMT_FLAG_ALPHA))
        warnings.emplace_back("has transparency, which cannot be read from an AVIF; save it as a PNG");
      if (!has_plain_pixels(*frame_)) {
        frame_ = in_rgb(*frame_);
        header.decoder_bytes_per_pixel += av_get_padded_bits_per_pixel(&descriptor_of(*frame_)) / 8.0;
      }
    } catch (const WorkError& error) {
      if (bytes.starts_with("II") || bytes.starts_with("MM")) throw ValueError("it is a rare kind of TIFF, or damaged");
      const std::string_view said = error.what();
      throw ValueError(
          fmt::format("it is damaged, or of a kind that cannot be read ({})", said.substr(said.rfind(": ") + 2)));
    }
    if (!boxes.empty()) header.orientation = heif_orientation(boxes);
    if (header.space.icc_profile.empty()) header.space.icc_profile = heif_profile(boxes);
    if (is_drawing_ && links_to_pictures(bytes))
      warnings.emplace_back("links to another picture, which is left out; embed that, or save it as a PNG");
    constexpr std::uint32_t extra_samples_tag = 338;
    header.premultiplied = is_drawing_ || tiff_field(bytes, extra_samples_tag) == 1U;
    values_.resize(static_cast<std::size_t>(header.size.width));
  }

  void read_row(int y, std::span<StoredPixel> row) override {
    const int channels = descriptor_of(*frame_).nb_components;
    for (int channel = 0; channel < channels; ++channel) {
      std::array<const std::uint8_t*, 4> planes{frame_->data[0], frame_->data[1], frame_->data[2], frame_->data[3]};
      av_read_image_line2(values_.data(), planes.data(), frame_->linesize, &descriptor_of(*frame_), 0, y, channel,
                          frame_->width, 0, sizeof(std::uint32_t));
      if (frame_->format == AV_PIX_FMT_PAL8) {
        std::ranges::transform(values_, row.begin(), [&](std::uint32_t index) { return palette_colour(index); });
        return;
      }
      const bool is_opacity = channels % 2 == 0 && channel == channels - 1;
      for (std::size_t x = 0; x < row.size(); ++x) {
        const std::uint16_t level = level_of(values_[x], channel, is_opacity);
        if (channel == 0) row[x] = {level, level, level, UINT16_MAX};
        row[x][is_opacity ? 3 : channel] = level;
      }
    }
  }

 private:
  void decode(std::string_view bytes, const std::string& extension, av::Options options) {
    options.insert({{"threads", "1"}, {"max_pixels", std::to_string(max_image_pixels)}});
    av::Input input(bytes, extension);
    const AVStream* stream = input.largest_picture();
    if (stream == nullptr) throw ValueError("it holds no picture");
    is_drawing_ = stream->codecpar->codec_id == AV_CODEC_ID_SVG;
    // Whatever size a drawing gives itself, it is first drawn small, to find its shape.
    if (is_drawing_ && !options.contains("height")) options.try_emplace("width", "512");
    const av::Codec codec = av::open_decoder(*stream, "decode it", options);
    frame_.reset(av_frame_alloc());
    if (!av::receive_frame(input, *stream, *codec, *frame_, "decode it")) throw ValueError("it holds no picture");
    header = {checked_image_size(frame_->width, frame_->height),
              ColourSpace::of_code_points(frame_->color_primaries, frame_->color_trc)};
    header.space.icc_profile = side_data_of(*frame_, AV_FRAME_DATA_ICC_PROFILE, *stream, AV_PKT_DATA_ICC_PROFILE);
    const std::string_view matrix =
        side_data_of(*frame_, AV_FRAME_DATA_DISPLAYMATRIX, *stream, AV_PKT_DATA_DISPLAYMATRIX);
    header.orientation = matrix.empty() ? exif_orientation(bytes) : orientation_of(matrix);
  }

  [[nodiscard]] StoredPixel palette_colour(std::uint32_t index) const {
    std::uint32_t argb = 0;
    std::memcpy(&argb, frame_->data[1] + sizeof argb * index, sizeof argb);
    const auto level = [&](unsigned shift) { return static_cast<std::uint16_t>((argb >> shift & 255U) * 257); };
    return {level(16), level(8), level(0), level(24)};
  }

  [[nodiscard]] std::uint16_t level_of(std::uint32_t value, int channel, bool is_opacity) const {
    const AVPixFmtDescriptor& layout = descriptor_of(*frame_);
    const int bits = layout.comp[channel].depth;
    float share = 0;
    if ((layout.flags & AV_PIX_FMT_FLAG_FLOAT) != 0) {
      share = std::bit_cast<float>(value);
    } else if (layout.nb_components < 3 && !is_opacity && frame_->color_range == AVCOL_RANGE_MPEG) {
      share = (std::ldexp(static_cast<float>(value), 8 - bits) - 16) / 219;
    } else {
      share = static_cast<float>(value) / static_cast<float>((std::uint64_t{1} << bits) - 1);
    }
    return share > 0 ? static_cast<std::uint16_t>(std::lrint(std::min(share, 1.0F) * UINT16_MAX)) : 0;
  }

  av::Frame frame_;
  bool is_drawing_ = false;
  std::vector<std::uint32_t> values_;  ///< One channel of a row.
};

}  // namespace

std::unique_ptr<ImageDecoder> ffmpeg_decoder(std::string_view bytes, const std::string& extension, int drawing_side) {
  return std::make_unique<FfmpegDecoder>(bytes, extension, drawing_side);
}

}  // namespace mandelreel
