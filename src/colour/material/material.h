#pragma once

#include <optional>

#include "colour/material/blend_mode.h"

namespace mandelreel {

/// A base colour map, the layers blended over it, and the colouring of the set's interior.
struct LayerStack {
  struct Layer {
    ColourMap colour_map;
    BlendMode mode{};
    double opacity = 1;

    friend bool operator==(const Layer&, const Layer&) = default;
  };

  struct InteriorMap {
    ColourMap colour_map;  ///< `colour_map.method` is ignored in favour of `method`.
    InteriorMethod method{};

    friend bool operator==(const InteriorMap&, const InteriorMap&) = default;
  };

  ColourMap base;
  Linear interior;            ///< Premultiplied by `interior_alpha`.
  std::vector<Layer> layers;  ///< Blended over the base in order, outside the set only.
  /// Replaces the plain `interior` colour wherever a sample's period is known.
  std::optional<InteriorMap> interior_map;
  double interior_alpha = 1;

  /// The stack that gives each sample's *clearness*, 1 minus its alpha, as a grey in linear light. Layers do not change
  /// it.
  [[nodiscard]] LayerStack clearness() const;

  /// Gives the base and every layer this function from smooth count to palette position.
  void use(const std::shared_ptr<const Transfer>& transfer) {
    base.transfer = transfer;
    for (Layer& layer : layers) layer.colour_map.transfer = transfer;
  }

  /// Replaces the ranks of those of the base and the layers that use them.
  void use(const std::shared_ptr<const Ranks>& ranks) {
    if (base.ranks) base.ranks = ranks;
    for (Layer& layer : layers) {
      if (layer.colour_map.ranks) layer.colour_map.ranks = ranks;
    }
  }

  friend bool operator==(const LayerStack&, const LayerStack&) = default;
};

/// Everything that gives a sample its colour before shading. A tile is coloured once for as long as its material stays
/// the same, however the camera moves.
struct Material : LayerStack {
  std::optional<LayerStack> next;  ///< The stack that this one is dissolving into, if the two cannot be interpolated.
  double next_share = 0;           ///< The weight of `next` in the dissolve, from 0 to 1.

  /// Calls `use` on both stacks.
  template <class Function>
  void use_everywhere(const std::shared_ptr<const Function>& function) {
    use(function);
    if (next) next->use(function);
  }

  /// A copy without the palette, its offset and the interior's colour. Tiles that store palette positions instead of
  /// colours (`TileFormat::indexed`) do not depend on those.
  [[nodiscard]] Material without_palette() const {
    Material rest = *this;
    rest.base.palette = nullptr;
    rest.base.offset = 0;
    rest.interior = {};
    rest.interior_alpha = 1;
    return rest;
  }

  friend bool operator==(const Material&, const Material&) = default;
};

/// Fills `colours` with a tile's unshaded colours, in linear light, premultiplied by their alpha.
void apply_material(const Material& material, const Samples& samples, Spacing spacing, Colours& colours);

}  // namespace mandelreel
