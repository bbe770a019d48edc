#pragma once
// Finds the main colours of a picture, for a palette that is taken from a photo.

#include <span>
#include <vector>

#include "colour/palette/rgb.h"

namespace mandelreel {

/// The colour of one of a picture's pixels.
struct PixelColour {
  Linear colour;
  double alpha = 1;  ///< The pixel's opacity, from 0 to 1, by which it counts.
};

/// Up to `most` colours that stand for the pixels, found by k-means in OKLab and rounded to 8 bits. They start with the
/// darkest, and each is near the next, as the last is near the first. There are fewer if the rest would be rare or look
/// like another, and none if every pixel is transparent. The work grows with the pixels, of which some thousands
/// suffice.
std::vector<Srgb> main_colours(std::span<const PixelColour> pixels, std::size_t most);

}  // namespace mandelreel
