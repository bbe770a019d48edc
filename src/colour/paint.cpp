#include "colour/paint.h"

#include "colour/placement.h"

namespace mandelreel {
namespace {

void paint_by(Method method, const Paint& paint, const Samples& samples, double log_spacing, Colours& colours) {
  Placement placement;
  place(paint, method, samples, log_spacing, placement);
  if (paint.band_limit) {
    const PaletteTable& table = paint.palette->blurred.get();
    return look_up(table, Readings(placement, samples, table.mirrored), paint.interior, colours);
  }
  for (std::size_t i = 0; i < tile_area; ++i) {
    const Linear colour = std::isinf(samples.count[i])
                              ? paint.interior
                              : paint.palette->exact.at(placement.turns[i]) * placement.light[i];
    colours[0][i] = static_cast<float>(colour.x);
    colours[1][i] = static_cast<float>(colour.y);
    colours[2][i] = static_cast<float>(colour.z);
  }
}

}  // namespace

void paint_tile(const Paint& paint, const Samples& samples, double log_spacing, Colours& colours) {
  paint_by(paint.method, paint, samples, log_spacing, colours);
  if (paint.method_share == 0) return;
  Colours next;
  paint_by(paint.next_method, paint, samples, log_spacing, next);
  for (std::size_t channel = 0; channel < colours.size(); ++channel) {
    for (std::size_t i = 0; i < tile_area; ++i)
      colours[channel][i] += (next[channel][i] - colours[channel][i]) * static_cast<float>(paint.method_share);
  }
}

}  // namespace mandelreel
