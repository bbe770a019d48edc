#include "jobs/export/counts_file.h"

#include <fmt/format.h>

#include <bit>

namespace mandelreel {

namespace {

/// NumPy's format, version 1.0: a magic string, and a dictionary padded to a multiple of 64 bytes.
std::string npy_header(Size size, int values_per_pixel) {
  std::string header = fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}, {}{}), }}",
                                   std::endian::native == std::endian::little ? '<' : '>', size.height, size.width,
                                   values_per_pixel > 1 ? fmt::format(", {}", values_per_pixel) : "");
  header.resize(117, ' ');
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + '\n';
}

}  // namespace

void write_counts(FrameRenderer& renderer, const FrameSpec& spec, int values_per_pixel, PendingFile& file,
                  const std::function<void(double)>& done) {
  file.write(npy_header(spec.size, values_per_pixel));
  int rows = 0;
  renderer.raw_values(spec, [&](std::span<const double> row) {
    file.write({reinterpret_cast<const char*>(row.data()), row.size_bytes()});
    done(static_cast<double>(++rows) / spec.size.height);
  });
}

}  // namespace mandelreel
