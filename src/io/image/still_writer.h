#pragma once

#include <functional>
#include <memory>

#include "base/files.h"
#include "io/image/picture.h"

namespace mandelreel {

using ByteSink = std::function<void(std::string_view)>;

struct StillFormat {
  Size size;
  int bits = 8;
  bool grey = false;
  std::string view;  ///< Text that says where the picture is, to be stored with it.
};

/// Encodes a picture strip by strip from the top, so that a poster is never whole in memory.
class StillWriter {
 public:
  StillWriter() = default;
  StillWriter(const StillWriter&) = delete;
  StillWriter& operator=(const StillWriter&) = delete;
  virtual ~StillWriter() = default;

  /// The strip with the last row also ends the file.
  virtual void write(const Picture& strip) = 0;
};

std::unique_ptr<StillWriter> png_writer(const StillFormat& format, ByteSink sink);
/// Takes 8-bit strips.
std::unique_ptr<StillWriter> jpeg_writer(const StillFormat& format, ByteSink sink);
/// Takes 32-bit strips, and keeps 16-bit floats of them.
std::unique_ptr<StillWriter> exr_writer(const StillFormat& format, const PendingFile& file);

}  // namespace mandelreel
