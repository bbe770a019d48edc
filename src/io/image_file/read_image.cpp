#include "io/image_file/read_image.h"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <mutex>

#include "base/digest.h"
#include "base/platform/encodings.h"
#include "io/image_file/image_decoder.h"

namespace mandelreel {
namespace {

/// Colours are averaged with their opacity as the weight, so that those under transparent pixels tint no edge. This is
/// added to each weight, which keeps the colour of a wholly transparent area for a layer, where opacity is not used.
constexpr float least_weight = 0x1p-20F;

std::unique_ptr<ImageDecoder> decoder_for(std::string_view bytes, const std::string& extension) {
  if (bytes.starts_with("\x89PNG")) return png_decoder(bytes);
  if (bytes.starts_with("v/1\x01")) return exr_decoder(bytes);
  if (bytes.starts_with("RIFF") && bytes.substr(std::min<std::size_t>(8, bytes.size())).starts_with("WEBP"))
    return webp_decoder(bytes);
  try {
    if (bytes.starts_with("\xff\xd8")) return jpeg_decoder(bytes);
  } catch (const ImageTooLarge&) {
    throw;
  } catch (const ValueError&) {
    // FFmpeg reads the lossless and 12-bit kinds, which libjpeg does not.
  }
  return ffmpeg_decoder(bytes, extension, held_image_side);
}

void divide_by_opacity(std::span<StoredPixel> row) {
  for (StoredPixel& pixel : row) {
    for (std::size_t i = 0; i < 3 && pixel[3] > 0; ++i)
      pixel[i] = static_cast<std::uint16_t>(std::min(65535U, (pixel[i] * 65535U + pixel[3] / 2U) / pixel[3]));
  }
}

Size held_size(Size size) {
  const double scale = std::min(1.0, 1.0 * held_image_side / std::max(size.width, size.height));
  const auto scaled = [&](int side) { return std::max(1, static_cast<int>(std::lround(side * scale))); };
  return {scaled(size.width), scaled(size.height)};
}

Texture texture_from(ImageDecoder& decoder, const LinearConverter& converter) {
  const ImageHeader& header = decoder.header;
  const Orientation turn = header.orientation;
  const Size shrunk = held_size(header.size);
  const Size upright = turn.transposed ? Size{shrunk.height, shrunk.width} : shrunk;
  std::vector<StoredPixel> stored(static_cast<std::size_t>(header.size.width));
  const auto read = [&](int y, std::span<FloatPixel> row) {
    decoder.read_row(y, stored);
    if (header.premultiplied) divide_by_opacity(stored);
    converter.convert(stored, row);
    for (FloatPixel& pixel : row) {
      const float weight = pixel[3] + least_weight;
      pixel = {pixel[0] * weight, pixel[1] * weight, pixel[2] * weight, weight};
    }
  };
  std::vector<Texture::PackedTexel> texels(static_cast<std::size_t>(upright.area()));
  const auto write = [&](int y, std::span<const FloatPixel> row) {
    for (int x = 0; x < shrunk.width; ++x) {
      int across = turn.transposed ? y : x;
      int down = turn.transposed ? x : y;
      if (turn.mirrored_across) across = upright.width - 1 - across;
      if (turn.mirrored_down) down = upright.height - 1 - down;
      const FloatPixel& sum = row[x];
      texels[static_cast<std::size_t>(down) * upright.width + across] =
          Texture::packed({sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3], sum[3] - least_weight});
    }
  };
  shrink_by_area(header.size, shrunk, read, write);
  return {std::move(texels), upright.width, upright.height};
}

bool is_wholly_clear(const Texture& texture) {
  for (int y = 0; y < texture.height(); ++y) {
    for (int x = 0; x < texture.width(); ++x) {
      if (texture.texel(x, y)[3] > 0) return false;
    }
  }
  return true;
}

/// A cache of the decoded images that are still in use. Without it, each shot of a film would decode its own, and the
/// studio would decode them again at every edit.
class HeldImages {
 public:
  /// The image held under a key. Null if there is none, or the key is empty.
  std::shared_ptr<const LoadedImage> find(const std::string& key) {
    const std::lock_guard lock(mutex_);
    const auto found = images_.find(key);
    return found != images_.end() ? found->second.lock() : nullptr;
  }

  void add(const std::string& key, const std::shared_ptr<const LoadedImage>& image) {
    const std::lock_guard lock(mutex_);
    std::erase_if(images_, [](const auto& entry) { return entry.second.expired(); });
    if (!key.empty()) images_[key] = image;
  }

 private:
  std::mutex mutex_;
  std::map<std::string, std::weak_ptr<const LoadedImage>> images_;
};

}  // namespace

LoadedImage decode_image(std::string_view bytes, const std::string& extension) {
  const CLocale plain_numbers;
  const std::unique_ptr<ImageDecoder> decoder = decoder_for(bytes, extension);
  const ImageHeader& header = decoder->header;
  const LinearConverter converter(header.space, header.inks);
  if (converter.ignores_profile()) decoder->warnings.emplace_back(unusable_profile);
  Texture texture = texture_from(*decoder, converter);
  if (is_wholly_clear(texture)) decoder->warnings.emplace_back("is wholly transparent; check it, or save it as a PNG");
  return {std::move(texture), Digest().add_as_file(bytes).value(),
          bytes.size() + static_cast<std::size_t>(header.size.area() * header.decoder_bytes_per_pixel),
          decoder->warnings};
}

std::shared_ptr<const LoadedImage> read_image_file(const Path& file) {
  static HeldImages held;
  if (std::error_code error; !std::filesystem::is_regular_file(file, error))
    throw ValueError(fmt::format("there is no picture '{}'; check its name and its folder", file.string()));
  const std::string stamp = file_stamp(file);
  if (auto image = held.find(stamp)) return image;
  const std::string bytes = read_file(file, max_image_file_bytes);
  const std::string digest = Digest().add(bytes).hex();
  std::shared_ptr<const LoadedImage> image = held.find(digest);
  try {
    if (!image) image = std::make_shared<const LoadedImage>(decode_image(bytes, extension_of(file)));
  } catch (const ImageTooLarge& error) {
    throw ValueError(fmt::format("cannot read '{}': {}; save it smaller, since only {} pixels a side are used",
                                 file.string(), error.what(), held_image_side));
  } catch (const ValueError& error) {
    throw ValueError(fmt::format("cannot read '{}': {}; save it as a PNG or a JPEG", file.string(), error.what()));
  }
  for (const std::string& key : {digest, stamp}) held.add(key, image);
  return image;
}

bool is_unchanged(const Path& file, const LoadedImage& image) {
  return Digest().add_file(file).value() == image.file_digest;
}

}  // namespace mandelreel
