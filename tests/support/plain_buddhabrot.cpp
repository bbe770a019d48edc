#include "support/plain_buddhabrot.h"

#include <mutex>
#include <random>

#include "base/threads/parallel.h"

namespace mandelreel::testing {

std::vector<float> plain_density(const DensityRequest& request, std::int64_t orbits) {
  std::vector<float> density(std::size_t{3} * request.width * request.height);
  const auto threads = static_cast<std::size_t>(thread_count());
  const double scale = 16 / (static_cast<double>(orbits) * request.pixel_area());
  const Matrix to_pixels = request.to_pixels();
  const std::uint64_t limit = request.limit();
  std::mutex adding;
  in_parallel(threads, [&](std::size_t thread) {
    std::mt19937_64 random(request.seed * threads + thread);
    std::vector<std::uint32_t> visits(density.size());
    std::vector<Complex> orbit(limit);
    for (auto i = static_cast<std::int64_t>(thread); i < orbits; i += static_cast<std::int64_t>(threads)) {
      const std::uint64_t bits = random();
      const Complex c{share_from(bits, 0, 32) * 4 - 2, share_from(bits, 32, 32) * 4 - 2};
      const double q = norm(c - Complex{0.25, 0});
      if (q * (q + c.re - 0.25) < c.im * c.im / 4 || norm(c + Complex{1, 0}) < 1.0 / 16) continue;
      std::uint64_t n = 1;
      Complex z = c;
      for (; n < limit && norm(z) <= 4; ++n, z = z * z + c) orbit[n] = z;
      for (std::uint64_t k = 1; norm(z) > 4 && k < n; ++k) {
        const Complex pixel = to_pixels(orbit[k] - request.centre) + Complex{request.width / 2.0, request.height / 2.0};
        if (pixel.re < 0 || pixel.im < 0 || pixel.re >= request.width || pixel.im >= request.height) continue;
        for (std::size_t channel = 0; channel < 3; ++channel)
          visits[3 * (static_cast<int>(pixel.im) * request.width + static_cast<int>(pixel.re)) + channel] +=
              n <= request.limits[channel] ? 1 : 0;
      }
    }
    const std::lock_guard lock(adding);
    for (std::size_t i = 0; i < density.size(); ++i) density[i] += static_cast<float>(visits[i] * scale);
  });
  return density;
}

DensityRequest upright_view(Complex centre, double zoom, int side, std::array<std::uint64_t, 3> limits, double visits) {
  return {side, side, centre, Matrix{{1, 0}, {0, -1}} * (4 / zoom / side), limits, visits};
}

}  // namespace mandelreel::testing
