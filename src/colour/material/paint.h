#pragma once

#include <optional>

#include "colour/material/blend_mode.h"

namespace mandelreel {

/// A base with its layers, and the interior.
struct Stack {
  struct Layer {
    Dye dye;
    BlendMode mode{};
    double opacity = 1;

    friend bool operator==(const Layer&, const Layer&) = default;
  };

  struct Inner {
    Dye dye;  ///< Its method is not used.
    InteriorMethod method{};

    friend bool operator==(const Inner&, const Inner&) = default;
  };

  Dye base;
  Linear interior;
  std::vector<Layer> layers;   ///< Over the base, outside the set.
  std::optional<Inner> inner;  ///< Over `interior`.

  void use(const std::shared_ptr<const Transfer>& transfer) {
    base.transfer = transfer;
    for (Layer& layer : layers) layer.dye.transfer = transfer;
  }

  friend bool operator==(const Stack&, const Stack&) = default;
};

/// Everything that gives a sample its colour before shading. None of it depends on the camera,
/// so a tile is painted once for as long as this stays the same.
struct Paint : Stack {
  std::optional<Stack> next;  ///< One of another kind, while this dissolves into it.
  double next_share = 0;

  /// Without what only the last look-up needs: the palette, its offset and the interior's colour.
  [[nodiscard]] Paint placing() const {
    Paint rest = *this;
    rest.base.palette = nullptr;
    rest.base.offset = 0;
    rest.interior = {};
    return rest;
  }

  friend bool operator==(const Paint&, const Paint&) = default;
};

void paint_tile(const Paint& paint, const Samples& samples, Spacing spacing, Colours& colours);

}  // namespace mandelreel
