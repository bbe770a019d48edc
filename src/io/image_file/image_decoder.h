#pragma once
// A decoder for each format of picture. read_image.cpp chooses one, and does all that the formats have in common.

#include "base/errors.h"
#include "base/files.h"
#include "io/image_file/colour_space.h"
#include "io/image_file/exif.h"

namespace mandelreel {

/// The most pixels in a picture that can be read. More throws `ImageTooLarge`.
constexpr int max_image_pixels = 1 << 28;
/// The longest side, in pixels, of a picture that can be read. A longer one throws `ImageTooLarge`.
constexpr int max_image_side = 65535;

/// What a file says of its picture.
struct ImageHeader {
  Size size;  ///< In pixels, as stored, before `orientation` is applied.
  ColourSpace space{};
  Orientation orientation{};
  bool inks = false;                   ///< Whether the channels are cyan, magenta, yellow and black.
  bool premultiplied = false;          ///< Whether the stored colours have premultiplied alpha.
  double decoder_bytes_per_pixel = 0;  ///< The decoder's own memory, if it cannot work a few rows at a time.
};

/// Thrown for a picture beyond the size limits, so that no other decoder is tried.
class ImageTooLarge : public ValueError {
 public:
  using ValueError::ValueError;
};

/// Throws `ImageTooLarge` unless a picture of this size can be read. A decoder calls this before allocating any memory
/// for pixels.
Size checked_image_size(std::int64_t width, std::int64_t height);

/// Gives a file's pixels as they are stored. Its functions throw `ValueError` with the reason if the file is damaged.
class ImageDecoder {
 public:
  ImageDecoder() = default;
  ImageDecoder(const ImageDecoder&) = delete;
  ImageDecoder& operator=(const ImageDecoder&) = delete;
  virtual ~ImageDecoder() = default;

  /// Fills `row` with row `y`. Each row is asked for once, from the top.
  virtual void read_row(int y, std::span<StoredPixel> row) = 0;

  ImageHeader header;
  /// Problems with the picture, each a phrase to follow the file's name.
  std::vector<std::string> warnings;
};

/// The entry in `ImageDecoder::warnings` for an ICC profile that cannot be used.
constexpr std::string_view unusable_profile =
    "has a colour profile that cannot be used, so its colours may be off; save it as an sRGB PNG";

/// Widens a row of pixels with four 8-bit channels to the 16 bits of `StoredPixel`.
void widen(const std::uint8_t* bytes, std::span<StoredPixel> row);

// Each decoder takes the bytes of a whole file, which must outlive the decoder. An animation gives its first frame.
std::unique_ptr<ImageDecoder> png_decoder(std::string_view bytes);
std::unique_ptr<ImageDecoder> jpeg_decoder(std::string_view bytes);
std::unique_ptr<ImageDecoder> webp_decoder(std::string_view bytes);
std::unique_ptr<ImageDecoder> exr_decoder(std::string_view bytes);
/// The decoder for any other format. `extension` identifies formats that have no signature. A vector drawing, such as
/// an SVG, is rasterised with a long side of `drawing_side` pixels.
std::unique_ptr<ImageDecoder> ffmpeg_decoder(std::string_view bytes, const std::string& extension, int drawing_side);

}  // namespace mandelreel
