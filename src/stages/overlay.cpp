#include "stages/overlay.h"

#include <fmt/core.h>

#include "image/lettering.h"

namespace mandelreel {

std::string zoom_label(const Wide& zoom) {
  const double decades = log2(zoom) / std::log2(10.0);
  if (decades < 3) return fmt::format("{:.{}f}*", zoom.narrow(), decades < -1 ? 3 : decades < 1 ? 1 : 0);
  const double exponent = std::floor(decades - std::log10(0.995));
  return fmt::format("{:.1f}*10^{:.0f}", std::pow(10, decades - exponent), exponent);
}

namespace {

Light with_zoom(const Shot& shot, Light light) {
  const double height = std::max(7.0, shot.size.short_side() / 30.0);
  Strokes text(zoom_label(shot.moment.view.zoom), height * 1.2, shot.size.height - height * 1.2, height);
  return changing_blocks(std::move(light), [text = std::move(text)](Block& block) {
    text.cover(block.rect, [&](int x, int y, const Coverage& coverage) {
      for (int channel = 0; channel < 3; ++channel) {
        // Mixed in square roots, as the eye sees them. In linear light white letters would look bolder.
        float& value = block.row(channel, y - block.rect.y)[x - block.rect.x];
        const double root = std::lerp(std::sqrt(std::max(value, 0.0F)) * (1 - coverage.halo), 1.0, coverage.ink);
        value = static_cast<float>(root * root);
      }
    });
  });
}

}  // namespace

Stage overlay_stage() {
  return {[](const Shot& shot) { return shot.overlay == Overlay::zoom; }, with_zoom};
}

}  // namespace mandelreel
