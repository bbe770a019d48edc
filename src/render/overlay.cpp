#include "render/overlay.h"

#include <fmt/core.h>

#include "image/lettering.h"

namespace mandelreel {

std::string zoom_label(const Wide& zoom) {
  const double decades = log2(zoom) / std::log2(10.0);
  if (decades < 3) return fmt::format("{:.{}f}*", zoom.narrow(), decades < -1 ? 3 : decades < 1 ? 1 : 0);
  const double exponent = std::floor(decades - std::log10(0.995));
  return fmt::format("{:.1f}*10^{:.0f}", std::pow(10, decades - exponent), exponent);
}

void draw_zoom_overlay(Picture& strip, Size size, const Wide& zoom, double gain) {
  const double height = std::max(7.0, size.short_side() / 30.0);
  draw_text(strip, zoom_label(zoom), height * 1.2, size.height - height * 1.2, {height, Srgb{1, 1, 1} * gain, true});
}

}  // namespace mandelreel
