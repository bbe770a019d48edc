#include "io/video/decoded_picture.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "io/video/converter.h"

namespace mandelreel {

Picture decoded_picture(const Path& file, int most_side) {
  if (!std::filesystem::is_regular_file(file))
    throw ValueError(fmt::format("there is no picture '{}'; check its name and its folder", file.string()));
  try {
    av::silence();
    av::Decoder decoder(file, AVMEDIA_TYPE_VIDEO);
    if (const AVFrame* frame = decoder.next()) {
      const double scale = std::min(1.0, 1.0 * most_side / std::max(frame->width, frame->height));
      const auto scaled = [&](int side) { return std::max(1, static_cast<int>(std::lround(side * scale))); };
      return Converter().to_picture(*frame, {scaled(frame->width), scaled(frame->height)});
    }
  } catch (const WorkError& error) {
    throw ValueError(fmt::format("{}; name a PNG or a JPEG", error.what()));
  }
  throw ValueError(fmt::format("'{}' holds no picture; name a PNG or a JPEG", file.string()));
}

}  // namespace mandelreel
