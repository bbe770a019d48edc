#pragma once

#include "colour/material/colour_program.h"
#include "colour/material/method.h"
#include "colour/material/texture.h"

namespace mandelreel {

/// What a user wrote in place of a method: a place in the palette, or an image with a place in that.
struct WrittenMethod {
  std::shared_ptr<const ColourProgram> place;  ///< For an image, across it.
  std::shared_ptr<const ColourProgram> down;   ///< Only for an image.
  std::shared_ptr<const Texture> image;
  std::string image_name;

  [[nodiscard]] bool uses(ColourProgram::Variable variable) const {
    return (place && place->uses(variable)) || (down && down->uses(variable));
  }

  [[nodiscard]] Channels channels(Shape shape) const {
    using enum ColourProgram::Variable;
    Channels all = Channel::count;
    for (const auto& [variable, method] : {std::pair{distance, Method::distance},
                                           {angle, Method::angle},
                                           {slope, Method::slope},
                                           {stripes, Method::stripes},
                                           {trap, Method::trap}})
      all = uses(variable) ? all | needs(method, shape) : all;
    return all;
  }

  friend bool operator==(const WrittenMethod& a, const WrittenMethod& b) {
    const auto same = [](const auto& x, const auto& y) { return x == y || (x && y && x->text() == y->text()); };
    return same(a.place, b.place) && same(a.down, b.down) && a.image == b.image;
  }
};

}  // namespace mandelreel
