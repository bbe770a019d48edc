#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/files.h"
#include "colour/material/texture.h"

namespace mandelreel {

/// A larger picture is averaged down to this many pixels on its long side.
constexpr int held_image_side = 2048;
constexpr std::size_t max_image_file_bytes = std::size_t{1} << 30;

/// A picture from a file, such as a logo, as a viewer would show it: upright, and in the colours that its tags or its
/// profile give.
struct LoadedImage {
  Texture texture;
  std::uint64_t file_digest = 0;   ///< The digest of the file's bytes.
  std::size_t decoding_bytes = 0;  ///< The memory that decoding took, beyond the texture.
  /// Problems with the picture, each a phrase to follow the file's name.
  std::vector<std::string> warnings;
};

/// Decodes the bytes of a picture in any format that can be read. `extension` is that of its file. Throws `ValueError`
/// with a reason that does not name the file.
LoadedImage decode_image(std::string_view bytes, const std::string& extension);

/// Reads and decodes a picture file. While anything holds the result, files with the same bytes give that same object.
/// Throws `ValueError`, naming the file.
std::shared_ptr<const LoadedImage> read_image_file(const Path& file);

/// Whether a file still has the bytes that an image was decoded from.
bool is_unchanged(const Path& file, const LoadedImage& image);

}  // namespace mandelreel
