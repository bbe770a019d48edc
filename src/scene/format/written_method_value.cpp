#include "scene/format/written_method_value.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/video/decoded_picture.h"

namespace mandelreel {

namespace {

/// A larger image is averaged down to this, which bounds its memory.
constexpr int most_texture_side = 2048;

std::shared_ptr<const ColourProgram> program_of(std::string_view text) {
  return std::make_shared<const ColourProgram>(parse_expression(text, ColourProgram::vocabulary()));
}

std::shared_ptr<const Texture> texture_of(const Path& file) {
  const Picture picture = decoded_picture(file, most_texture_side);
  std::array<float, 256> light{};
  for (std::size_t level = 0; level < light.size(); ++level)
    light[level] = static_cast<float>(to_linear(srgb_bytes(static_cast<double>(level), 0, 0)).x);
  const auto light_of = [&](double value) { return light[static_cast<std::size_t>(std::lround(value * 255))]; };
  std::vector<Texture::Texel> texels;
  for (int y = 0; y < picture.size.height; ++y) {
    for (int x = 0; x < picture.size.width; ++x) {
      const Srgb colour = picture.get(x, y);
      texels.push_back({light_of(colour.x), light_of(colour.y), light_of(colour.z)});
    }
  }
  return std::make_shared<const Texture>(std::move(texels), picture.size.width, picture.size.height);
}

}  // namespace

void read_method(const Node& value, const Key& key, SceneBuilder& builder) {
  Colouring& colouring = builder.key.colouring;
  colouring.written = {};
  const std::string word = lower(trim(text_of(value)));
  if (has_word(key.type, word) || (looks_like_a_name(value) && words(word, " -").size() == 1 &&
                                   std::ranges::count(ColourProgram::vocabulary().variables, word) == 0))
    return choose(colouring.method, value, key);
  colouring.method = Method::written;
  colouring.written.place = std::make_shared<const ColourProgram>(expression_of(value, ColourProgram::vocabulary()));
}

void read_image(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  const Path file = path_of(value);
  std::shared_ptr<const Texture>& texture = (*builder.images)[file];
  if (!texture) texture = at_place(value.place, [&] { return texture_of(file); });
  Colouring& colouring = builder.key.colouring;
  if (!colouring.written.image) colouring.written = {program_of("angle"), program_of("count"), nullptr, ""};
  colouring.written.image = texture;
  colouring.written.image_name = value.text;
  colouring.method = Method::written;
}

void read_image_place(const Node& value, const Key& key, SceneBuilder& builder) {
  WrittenMethod& written = builder.key.colouring.written;
  if (!written.image)
    throw InputError(
        value.place,
        fmt::format("'{}' is a place in an image; give the layer an 'image', or write its 'method'", key.name));
  (key.name == "u" ? written.place : written.down) =
      std::make_shared<const ColourProgram>(expression_of(value, ColourProgram::vocabulary()));
}

void check_image_keys(const Node& map, const ColourMapSpec& read) {
  for (const Node::Entry& entry : map.entries) {
    if (read.written.image && has_word("method palette blend repeat", entry.key))
      throw InputError(entry.place,
                       fmt::format("a layer with an image has no use for '{}'; remove one of the two", entry.key));
  }
}

}  // namespace mandelreel
