#include "io/image/picture.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace mandelreel {
namespace {

template <class Channel>
constexpr double full = std::numeric_limits<Channel>::max();

template <class Channel>
Srgb read(const std::uint8_t* from) {
  std::array<Channel, 3> value{};
  std::memcpy(value.data(), from, sizeof value);
  return {value[0] / full<Channel>, value[1] / full<Channel>, value[2] / full<Channel>};
}

template <class Channel>
void write(Srgb colour, std::uint8_t* to) {
  const auto level = [](double v) {
    return static_cast<Channel>(std::lround(std::clamp(v, 0.0, 1.0) * full<Channel>));
  };
  const std::array<Channel, 4> value{level(colour.x), level(colour.y), level(colour.z), level(1)};
  std::memcpy(to, value.data(), sizeof value);
}

}  // namespace

Srgb Picture::get(int x, int y) const {
  return bits == 8 ? read<std::uint8_t>(pixel(x, y)) : read<std::uint16_t>(pixel(x, y));
}

void Picture::set(int x, int y, Srgb colour) {
  bits == 8 ? write<std::uint8_t>(colour, pixel(x, y)) : write<std::uint16_t>(colour, pixel(x, y));
}

void Picture::fill(const Rect& rect, Srgb colour) {
  for (int y = rect.y; y < rect.bottom(); ++y) {
    for (int x = rect.x; x < rect.right(); ++x) set(x, y, colour);
  }
}

void Picture::paste(const Picture& other, int x, int y) {
  for (int row = 0; row < other.size.height; ++row)
    std::memcpy(pixel(x, y + row), other.pixel(0, other.top + row), other.row_bytes());
}

}  // namespace mandelreel
