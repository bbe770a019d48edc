#include "render/tiles/grid.h"

#include "fractal/samples/digests.h"

namespace mandelreel {

Grid::Grid(Lattice samples, Channels held, const std::shared_ptr<const ReferenceKey>& near,
           std::shared_ptr<const Grid> coarser, std::optional<Size> bounds, std::optional<Symmetry> centred_on)
    : lattice(std::move(samples)),
      channels(held),
      reference_key(needs_reference(lattice.formula, lattice.spacing()) ? near : nullptr),
      parent(std::move(coarser)),
      extent(bounds),
      symmetry(centred_on) {
  Digest digest;
  // A reference's id stands for its formula and centre, which may have thousands of digits.
  if (reference_key) {
    digest.add(reference_key->id);
  } else {
    add_to(digest, lattice.formula);
    digest.add(lattice.centre.narrow().re, lattice.centre.narrow().im);
  }
  digest.add(lattice.step.mantissa.re, lattice.step.mantissa.im, lattice.step.exponent, lattice.origin.re,
             lattice.origin.im, lattice.limit);
  add_to(digest, channels, {Channel::whole_count, Channel::stripe_average});
  add_to(digest, lattice.stretch);
  if (lattice.dust) add_to(digest, *lattice.dust);
  digest.add(parent ? parent->id : 0);
  id = digest.add(extent ? extent->width : 0, extent ? extent->height : 0).value();
}

Grid Grid::with(Channels others) const {  // NOLINT(misc-no-recursion): a chain has four grids.
  return {lattice,
          others,
          reference_key ? std::make_shared<const ReferenceKey>(reference_key->formula, reference_key->bounds, others)
                        : nullptr,
          parent ? std::make_shared<const Grid>(parent->with(others)) : nullptr,
          extent,
          symmetry};
}

TileRequest Grid::request(std::int64_t tile_x, std::int64_t tile_y) const {
  TileRequest request{tile_x * tile_side, tile_y * tile_side, tile_side, tile_side, parent != nullptr};
  if (!extent) return request;
  request.width = static_cast<int>(std::min<std::int64_t>(tile_side, extent->width - request.x));
  request.height = static_cast<int>(std::min<std::int64_t>(tile_side, extent->height - request.y));
  return request;
}

}  // namespace mandelreel
