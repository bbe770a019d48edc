#pragma once
// A decoder for each format of picture. `read_image` chooses one, and does all that the formats have in common.

#include "base/errors.h"
#include "base/files.h"
#include "io/image_file/colour_space.h"
#include "io/image_file/exif.h"

namespace mandelreel {

/// The most pixels, and the longest side, of a picture that is read.
constexpr int max_image_pixels = 1 << 28;
constexpr int max_image_side = 65535;

/// What a file says of its picture.
struct ImageHeader {
  Size size;  ///< As it is stored, before its orientation.
  ColourSpace space{};
  Orientation orientation{};
  bool inks = false;                   ///< Whether its channels are cyan, magenta, yellow and black.
  bool premultiplied = false;          ///< Whether its colours, as stored, are multiplied by their opacity.
  double decoder_bytes_per_pixel = 0;  ///< What the decoder holds, if it cannot work a few rows at a time.
};

/// The picture is beyond the limits, so no other decoder need try it.
class ImageTooLarge : public ValueError {
 public:
  using ValueError::ValueError;
};

/// Throws `ImageTooLarge` unless a picture of this size can be read. A decoder calls it before it takes any memory for
/// pixels.
Size checked_image_size(std::int64_t width, std::int64_t height);

/// Gives a file's pixels as they are stored. Its functions throw `ValueError` with the reason if the file is damaged.
class ImageDecoder {
 public:
  ImageDecoder() = default;
  ImageDecoder(const ImageDecoder&) = delete;
  ImageDecoder& operator=(const ImageDecoder&) = delete;
  virtual ~ImageDecoder() = default;

  /// Fills `row` with row `y`. Each is asked for once, from the top.
  virtual void read_row(int y, std::span<StoredPixel> row) = 0;

  ImageHeader header;
  /// What is wrong with the picture, each as words to follow the file's name.
  std::vector<std::string> warnings;
};

/// One of those warnings.
constexpr std::string_view unusable_profile =
    "has a colour profile that cannot be used, so its colours may be off; save it as an sRGB PNG";

/// Pixels of four bytes each, as `StoredPixel`s.
void widen(const std::uint8_t* bytes, std::span<StoredPixel> row);

// Each takes the bytes of a whole file, which must outlive it. Of an animation it gives the first frame.
std::unique_ptr<ImageDecoder> png_decoder(std::string_view bytes);
std::unique_ptr<ImageDecoder> jpeg_decoder(std::string_view bytes);
std::unique_ptr<ImageDecoder> webp_decoder(std::string_view bytes);
std::unique_ptr<ImageDecoder> exr_decoder(std::string_view bytes);
/// For any other format. `extension` tells those apart that have no signature. A drawing, such as an SVG, is drawn with
/// a long side of `drawing_side` pixels.
std::unique_ptr<ImageDecoder> ffmpeg_decoder(std::string_view bytes, const std::string& extension, int drawing_side);

}  // namespace mandelreel
