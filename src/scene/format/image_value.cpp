#include "scene/format/image_value.h"

#include <fmt/format.h>

namespace mandelreel {

std::shared_ptr<const Texture> image_of(const Node& value, SceneBuilder& builder) {
  const Path file = path_of(value);
  std::shared_ptr<const LoadedImage>& image = (*builder.images)[file];
  if (!image) {
    image = at_place(value.place, [&] { return read_image_file(file); });
    for (const std::string& warning : image->warnings)
      builder.warnings.push_back(value.place.describe(fmt::format("'{}' {}", file.string(), warning)));
  }
  return {image, &image->texture};
}

}  // namespace mandelreel
