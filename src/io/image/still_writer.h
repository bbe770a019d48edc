#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "base/files.h"
#include "io/image/picture.h"

namespace mandelreel {

/// Receives the bytes of an encoded file, in order.
using ByteSink = std::function<void(std::string_view)>;

/// More channels for an EXR, by name. Each has a value for every pixel, row by row from the top.
using NamedPlanes = std::map<std::string, std::vector<float>>;

struct StillFormat {
  Size size;
  int bits = 8;  ///< Bits per channel.
  bool grey = false;
  std::string view;    ///< Text that gives the fractal location shown, to be stored in the file.
  bool alpha = false;  ///< Whether a PNG or an EXR keeps the fourth channel.
  std::shared_ptr<const NamedPlanes> planes{};  ///< May be null.
};

/// Encodes a picture strip by strip from the top, so that a poster is never whole in memory.
class StillWriter {
 public:
  StillWriter() = default;
  StillWriter(const StillWriter&) = delete;
  StillWriter& operator=(const StillWriter&) = delete;
  virtual ~StillWriter() = default;

  /// Encodes the next strip. The strip with the last row also finishes the file.
  virtual void write(const Picture& strip) = 0;
};

std::unique_ptr<StillWriter> png_writer(const StillFormat& format, ByteSink sink);
/// The JPEG writer takes strips of 8 bits per channel.
std::unique_ptr<StillWriter> jpeg_writer(const StillFormat& format, ByteSink sink);
/// The EXR writer takes strips of 32-bit floats, and stores 16-bit floats. Named planes keep 32 bits.
std::unique_ptr<StillWriter> exr_writer(const StillFormat& format, const PendingFile& file);

}  // namespace mandelreel
