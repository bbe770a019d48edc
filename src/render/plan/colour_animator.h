#pragma once

#include "base/lru_cache.h"
#include "render/plan/survey.h"
#include "render/tiles/tile_needs.h"

namespace mandelreel {

/// Works out the `Material`, which gives samples their colours, at each *moment* (instant) of a shot. It interpolates
/// the keyframes' colourings, and fits them to the *survey*: statistics of iteration counts along the camera's path.
class ColourAnimator {
 public:
  ColourAnimator(const Shot& shot, const Timeline& timeline, const Survey& survey);

  /// Equal colourings give equal materials, so tiles keep their colours from frame to frame.
  [[nodiscard]] Material material(const Moment& moment) const;

  /// The material, and the format in which tiles store it. `in_motion` is for a frame of a video, whose tiles serve the
  /// next.
  [[nodiscard]] TileColouring colouring(const Moment& moment, bool in_motion) const;

 private:
  /// The rates that a `Cycle` (the length of one turn of the palette) sets in a `ColourMap`, in turns of the palette:
  /// for each unit of the survey's *transfer* (its fitted function of the count), for each count, and for each halving
  /// of the distance estimate.
  struct Rates {
    double automatic;
    double per_count;
    double per_halving;
  };

  [[nodiscard]] Rates rates(const Cycle& cycle) const;
  [[nodiscard]] Rates rates(const Moment& moment) const;
  [[nodiscard]] double phase_shift_since_key(std::size_t leg, double time) const;
  [[nodiscard]] std::shared_ptr<const PaletteTables> tables(const ColourMapSpec& from, const ColourMapSpec& to,
                                                            double share) const;
  /// Interpolates two colour maps at a moment. `cycle` is a layer's own cycle, or null to use the base colouring's.
  [[nodiscard]] ColourMap colour_map(const ColourMapSpec& from, const ColourMapSpec& to, const Cycle* cycle,
                                     const Moment& moment) const;
  /// Multiplies the colour map's rates by `Moment::rate_scale`, by which music speeds or slows the palette.
  void scale_rates(ColourMap& colour_map, const Moment& moment) const;
  /// Interpolates two colourings at a moment. They must allow interpolation, except that their base methods may differ.
  [[nodiscard]] LayerStack stack(const Colouring& from, const Colouring& to, const Moment& moment) const;
  /// Whether only the palette look-up is animated, so that tiles can keep each sample's place in the palette.
  [[nodiscard]] bool only_look_up_changes(const Moment& moment) const;

  /// The shot's `ColourMap::roots`.
  [[nodiscard]] std::shared_ptr<const std::vector<Complex>> crowded_roots() const;
  [[nodiscard]] SurveyPlace place_of(const Moment& moment) const;
  [[nodiscard]] std::shared_ptr<const Ranks> ranks(const Moment& moment) const;
  /// Makes a colouring by rank an indexed one, in which tiles keep their counts' places in a table that each frame
  /// makes anew.
  void index_by_count(const Moment& moment, TileColouring& colouring) const;

  const Shot& shot_;
  const Timeline& timeline_;
  const Survey& survey_;
  std::vector<double> phase_shift_at_key_;  ///< `ColourMap::phase_shift` at each keyframe, in turns.

  mutable std::mutex mutex_;  ///< Guards the members below.
  /// The latest palette tables, with room for two colourings while one fades to the other.
  mutable LruCache<std::tuple<Palette, Palette, double>, std::shared_ptr<const PaletteTables>> recent_tables_{
      2 * (max_layers + 2)};
  mutable LruCache<SurveyPlace, std::shared_ptr<const Ranks>> recent_ranks_{2};
  /// The latest functions of `RankTrack::index`, by their first point.
  mutable LruCache<std::size_t, std::shared_ptr<const Ranks>> recent_indices_{4};
  mutable std::optional<std::shared_ptr<const std::vector<Complex>>> crowded_roots_;  ///< Found on first use.
  mutable TileColouring last_indexed_;  ///< The latest indexed colouring, whose look-up table the next may reuse.
};

}  // namespace mandelreel
