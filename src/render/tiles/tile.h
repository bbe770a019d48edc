#pragma once

#include "base/lazy.h"
#include "colour/shading/lit_samples.h"
#include "render/tiles/tile_memory.h"

namespace mandelreel {

/// A part of a tile. It is counted against the memory at once, and computed when it is first needed.
template <class T>
class TilePart {
 public:
  TilePart(TileMemory& memory, std::size_t bytes, std::function<T()> make)
      : charge_(memory, bytes), value_(std::move(make)) {}

  [[nodiscard]] const T& get() const { return value_.get(); }
  [[nodiscard]] std::size_t bytes() const { return charge_.bytes(); }

 private:
  TileMemory::Charge charge_;
  Lazy<T> value_;
};

template <class T>
using SharedPart = std::shared_ptr<const TilePart<T>>;

/// A tile as some run of frames needs it. It never changes: when the colouring does, a new one takes
/// over the parts that still hold, and frames that are on their way keep the old.
struct Tile {
  struct Shaded {
    Shading shading;
    SharedPart<Shade> shade;  ///< Null for a flat shading, and under a glaze.
  };

  SharedPart<Samples> samples;
  SharedPart<Pigment> pigment;     ///< Null if only the samples are needed.
  std::uint64_t paint_serial = 0;  ///< Which paint that is of.
  std::array<Shaded, 2> shaded;
  SharedPart<Glaze> glaze;

  /// Computes what is not yet.
  [[nodiscard]] Coat coat() const {
    if (glaze) return Coat(glaze->get());
    const auto shade = [&](std::size_t i) -> const Shade& {
      return shaded[i].shade ? shaded[i].shade->get() : Shade::none();
    };
    return {pigment->get(), shade(0), shade(1)};
  }

  [[nodiscard]] std::size_t bytes() const {
    const auto of = [](const auto& part) { return part ? part->bytes() : 0; };
    return of(samples) + of(pigment) + of(glaze) + of(shaded[0].shade) +
           (shaded[1].shade == shaded[0].shade ? 0 : of(shaded[1].shade));
  }
};

/// The most that a coloured tile takes.
inline std::size_t tile_bytes(Channels channels, Keeping keeping) {
  return Samples::bytes(channels) + pigment_bytes(keeping) + std::max(2 * Shade::bytes, Glaze::bytes);
}

}  // namespace mandelreel
