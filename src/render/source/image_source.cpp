#include "render/source/image_source.h"

#include "render/source/buddhabrot_source.h"
#include "render/source/tile_source.h"
#include "render/source/tone_map.h"

namespace mandelreel {

std::shared_ptr<const Grid> ImageSource::finest_grid() const {
  const TileNeeds needs = tiles({});
  return needs.layers.empty() ? nullptr : needs.layers.back().grid;
}

const SourceKind& source_kind(const Shot& shot) {
  return shot.fractal.as<Buddhabrot>() != nullptr ? buddhabrot_source() : tile_source();
}

}  // namespace mandelreel
