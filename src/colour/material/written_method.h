#pragma once

#include "colour/material/colour_program.h"
#include "colour/material/method.h"
#include "colour/material/texture.h"

namespace mandelreel {

/// A colouring method that a user wrote: an expression for the palette position, or an image with an expression for
/// each texture coordinate.
struct WrittenMethod {
  /// The palette position in turns (whole palettes) or, with an image, the horizontal texture coordinate.
  std::shared_ptr<const ColourProgram> place;
  std::shared_ptr<const ColourProgram> down;  ///< The vertical texture coordinate. Null unless there is an image.
  std::shared_ptr<const Texture> image;
  std::string image_name;

  [[nodiscard]] bool uses(ColourProgram::Variable variable) const {
    return (place && place->uses(variable)) || (down && down->uses(variable));
  }

  /// The kinds of per-sample data that the expressions read. `shape` is the orbit trap's.
  [[nodiscard]] Channels channels(Shape shape) const {
    using enum ColourProgram::Variable;
    Channels all = Channel::count;
    for (const auto& [variable, method] : {std::pair{distance, Method::distance},
                                           {angle, Method::angle},
                                           {slope, Method::slope},
                                           {whole, Method::count},
                                           {end_x, Method::angle},
                                           {end_y, Method::angle},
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
