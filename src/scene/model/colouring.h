#pragma once

#include <algorithm>
#include <optional>

#include "base/text.h"
#include "colour/material/material.h"
#include "colour/shading/light_map.h"
#include "colour/terrain/ground_shape.h"

namespace mandelreel {

constexpr std::size_t max_layers = 8;
constexpr double max_brightness = 16;
constexpr double max_height = 3;

/// The length of one turn of the palette: fitted to coarse views along the camera's path, equal to the iteration limit,
/// or fixed.
struct Cycle {
  enum class Kind { automatic, limit, fixed };
  Kind kind = Kind::automatic;
  /// A fixed cycle's length, in iterations, or for the distance method in halvings of the distance.
  double length = 0;

  friend bool operator==(const Cycle&, const Cycle&) = default;
};

/// A palette and the method that picks from it, as a scene gives them for the base, a layer or the interior.
struct ColourMapSpec {
  std::shared_ptr<const Palette> colours;
  std::optional<Blend> blend;  ///< If unset, the palette's own blend is used.
  bool repeat = true;
  Method method{};
  Shape shape{};
  Cycle cycle;
  double pace = 1;    ///< Turns of the palette for each turn that the method and the cycle would give.
  double offset = 0;  ///< The palette's shift, in turns.
  Curve curve{};
  WrittenMethod written;  ///< The expression or image that gives the colour, if `method` is `Method::written`.

  /// The sample channels that the method reads.
  [[nodiscard]] Channels needed() const {
    return method == Method::written ? written.channels(shape) : needs(method, shape);
  }
  /// Whether the method reads ranks, which change with the view.
  [[nodiscard]] bool uses_ranks() const {
    return method == Method::rank || method == Method::figure || written.uses(ColourProgram::Variable::rank);
  }
  /// The method's name, or the expression that stands in its place.
  [[nodiscard]] std::string method_text() const {
    return std::string(method == Method::written ? written.place->text() : word_for(method_names, method));
  }
  [[nodiscard]] Palette palette() const {
    return {colours->stops, colours->spaced, blend.value_or(colours->blend), repeat};
  }
  [[nodiscard]] bool same_palette(const ColourMapSpec& other) const {
    return blend == other.blend && repeat == other.repeat && (colours == other.colours || *colours == *other.colours);
  }
  [[nodiscard]] bool same_method(const ColourMapSpec& other) const {
    return method == other.method && curve == other.curve && written == other.written &&
           (shape == other.shape || !needed().any_of(trap_channels));
  }
  /// Whether every sample has the same place in the palette, but for the offset.
  [[nodiscard]] bool same_places(const ColourMapSpec& other) const {
    return same_method(other) && cycle == other.cycle && pace == other.pace;
  }

  friend bool operator==(const ColourMapSpec& a, const ColourMapSpec& b) {
    return a.same_palette(b) && a.same_places(b) && a.offset == b.offset;
  }
};

struct ColourLayer {
  ColourMapSpec colour_map;
  bool own_cycle = false;  ///< If false, the layer takes the base colour map's cycle.
  BlendMode mode{};
  double opacity = 1;

  friend bool operator==(const ColourLayer&, const ColourLayer&) = default;
};

struct InteriorSpec {
  ColourMapSpec colour_map;
  InteriorMethod method{};

  friend bool operator==(const InteriorSpec&, const InteriorSpec&) = default;
};

/// The settings for drawing the fractal as ground in three dimensions.
struct Terrain {
  double height = 0;   ///< How steeply the ground falls away from the set, from 0 to `max_height`.
  double shadows = 0;  ///< The darkness of shadows and hollows, from 0 to 1.
  double fog = 0;      ///< The strength of haze and mist, from 0 to 1.
  ProfileMix profile{1, 0, 0};

  [[nodiscard]] bool is_none() const { return height == 0 && shadows == 0 && fog == 0; }
  /// The index of the profile that has the most weight.
  [[nodiscard]] std::ptrdiff_t main_profile() const { return std::ranges::max_element(profile) - profile.begin(); }
};

/// A keyframe's whole colouring: the base colour map, and the layers, shading and effects over it. `outline`, `relief`,
/// `gloss` and `glow` are strengths from 0 to 1.
struct Colouring : ColourMapSpec {
  Srgb interior;
  double interior_alpha = 1;
  /// If set, hides `interior` wherever an orbit's cycle is found.
  std::optional<InteriorSpec> interior_map;
  std::vector<ColourLayer> layers;
  double outline = 0;
  double relief = 0;
  double light = 0;  ///< The light's direction, in degrees anticlockwise from the right of the screen.
  double gloss = 0;
  double glow = 0;
  double brightness = 1;  ///< The factor by which the picture's light is multiplied.
  Terrain terrain;

  /// The sample channels that tiles must hold for this colouring.
  [[nodiscard]] Channels channels() const {
    Channels all = needed() | shading_needs(outline, relief, gloss);
    if (interior_map)
      all = all | (interior_map->method == InteriorMethod::written ? written_interior_channels : Channel::cycle);
    for (const ColourLayer& layer : layers) all = all | layer.colour_map.needed();
    return all;
  }

  /// Whether the base or a layer reads ranks.
  [[nodiscard]] bool follows_view() const {
    return uses_ranks() ||
           std::ranges::any_of(layers, [](const ColourLayer& layer) { return layer.colour_map.uses_ranks(); });
  }

  /// The colouring of a look (a preset), but with this colouring's cycle, curve, offset and terrain. Those belong to
  /// the scene's motion, and no look sets them.
  [[nodiscard]] Colouring in_look(Colouring look) const {
    look.cycle = cycle;
    look.curve = curve;
    look.offset = offset;
    look.terrain = terrain;
    return look;
  }

  /// Whether two colourings agree in all that changes by cross-fading: palette, method, interior and layers.
  [[nodiscard]] bool same_material(const Colouring& other) const {
    return same_palette(other) && same_places(other) && interior == other.interior &&
           interior_alpha == other.interior_alpha && interior_map == other.interior_map && layers == other.layers;
  }
};

}  // namespace mandelreel
