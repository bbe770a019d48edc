#pragma once

#include <memory>

#include "colour/method.h"
#include "colour/palette_table.h"
#include "colour/transfer.h"
#include "fractal/samples.h"

namespace mandelreel {

/// Everything that gives a sample its colour before shading. None of it depends on the camera,
/// so a tile is painted once for as long as this stays the same.
struct Paint {
  std::shared_ptr<const PaletteTables> palette;
  std::shared_ptr<const Transfer> transfer;  ///< May be null while `automatic` is 0.
  Method method = Method::smooth;
  Method next_method = Method::smooth;
  double method_share = 0;  ///< How far the fade from `method` to `next_method` has gone.
  /// A count lies at automatic × transfer(count) + count × per_count + offset + anchoring turns.
  double automatic = 0;
  double per_count = 0;
  double offset = 0;
  double anchoring = 0;
  /// For `Method::distance`: turns for each halving of the distance.
  double per_halving = 0;
  Linear interior;
  bool band_limit = true;
  int power = 2;  ///< The formula's, on which the steepness of the counts depends.

  /// Without what only the last look-up needs: the palette, its offset and the interior's colour.
  [[nodiscard]] Paint placing() const {
    Paint rest = *this;
    rest.palette = nullptr;
    rest.offset = 0;
    rest.interior = {};
    return rest;
  }

  friend bool operator==(const Paint&, const Paint&) = default;
};

/// A tile's red, green and blue, in linear light.
using Colours = std::array<Plane<float>, 3>;

/// Colours a tile whose samples are 2^log_spacing apart. With `band_limit`, each sample takes the
/// average of the palette over its width, which the distance estimate gives.
void paint_tile(const Paint& paint, const Samples& samples, double log_spacing, Colours& colours);

}  // namespace mandelreel
