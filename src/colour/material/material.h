#pragma once

#include <optional>

#include "colour/material/blend_mode.h"

namespace mandelreel {

/// A base with its layers, and the interior.
struct LayerStack {
  struct Layer {
    ColourMap colour_map;
    BlendMode mode{};
    double opacity = 1;

    friend bool operator==(const Layer&, const Layer&) = default;
  };

  struct InteriorMap {
    ColourMap colour_map;  ///< Its method is not used.
    InteriorMethod method{};

    friend bool operator==(const InteriorMap&, const InteriorMap&) = default;
  };

  ColourMap base;
  Linear interior;
  std::vector<Layer> layers;                ///< Over the base, outside the set.
  std::optional<InteriorMap> interior_map;  ///< Over `interior`.

  void use(const std::shared_ptr<const Transfer>& transfer) {
    base.transfer = transfer;
    for (Layer& layer : layers) layer.colour_map.transfer = transfer;
  }

  friend bool operator==(const LayerStack&, const LayerStack&) = default;
};

/// Everything that gives a sample its colour before shading. None of it depends on the camera,
/// so a tile is coloured once for as long as this stays the same.
struct Material : LayerStack {
  std::optional<LayerStack> next;  ///< The stack that this one is dissolving into, if the two cannot be interpolated.
  double next_share = 0;

  void use_everywhere(const std::shared_ptr<const Transfer>& transfer) {
    use(transfer);
    if (next) next->use(transfer);
  }

  /// A copy without the palette, its offset and the interior's colour. Indexed tiles do not depend on those.
  [[nodiscard]] Material without_palette() const {
    Material rest = *this;
    rest.base.palette = nullptr;
    rest.base.offset = 0;
    rest.interior = {};
    return rest;
  }

  friend bool operator==(const Material&, const Material&) = default;
};

void apply_material(const Material& material, const Samples& samples, Spacing spacing, Colours& colours);

}  // namespace mandelreel
