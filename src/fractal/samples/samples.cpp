#include "fractal/samples/samples.h"

namespace mandelreel {

Samples::Samples(Channels held, std::pmr::memory_resource* memory) : channels(held | Channel::count) {
  for_each_plane(channels,
                 [&]<class T>(const PlaneOf<T>& plane) { this->*plane.member = Buffer<T>(tile_area, memory); });
}

std::size_t Samples::bytes(Channels channels) {
  std::size_t total = 0;
  for_each_plane(channels | Channel::count, [&](const auto& plane) { total += tile_area * sizeof plane.inside; });
  return total;
}

void Samples::clear() {
  for_each_plane(channels, [&](const auto& plane) { (this->*plane.member).fill(plane.inside); });
}

void Samples::inherit(const Samples& coarser, int quarter_x, int quarter_y) {
  constexpr int half = tile_side / 2;
  for_each_plane(channels, [&]<class T>(const PlaneOf<T>& plane) {
    for (int y = 0; y < half; ++y) {
      const T* from = &(coarser.*plane.member)[tile_index(quarter_x * half, quarter_y * half + y)];
      T* to = &(this->*plane.member)[tile_index(0, 2 * y)];
      for (int x = 0; x < half; ++x) to[2 * x] = plane.length ? std::min<T>(2 * from[x], far) : from[x];
    }
  });
}

}  // namespace mandelreel
