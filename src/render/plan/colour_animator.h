#pragma once

#include "base/lru_cache.h"
#include "render/plan/survey.h"
#include "render/tiles/tile_needs.h"

namespace mandelreel {

/// Works out each moment's `Material` from the keyframes and the survey.
class ColourAnimator {
 public:
  ColourAnimator(const Scene& scene, const Timeline& timeline, const Survey& survey);

  /// Equal colourings give equal materials, so tiles keep their colours from frame to frame.
  [[nodiscard]] Material material(const Moment& moment) const;

  /// The material, and the format in which tiles store it. `in_motion` is for a frame of a video, whose tiles serve the
  /// next.
  [[nodiscard]] TileColouring colouring(const Moment& moment, bool in_motion) const;

 private:
  /// The factors of `Material` that a cycle sets.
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
  /// `cycle` is null for the base's.
  [[nodiscard]] ColourMap colour_map(const ColourMapSpec& from, const ColourMapSpec& to, const Cycle* cycle,
                                     const Moment& moment) const;
  /// Applies the music's `rate_scale`.
  void scale_rates(ColourMap& colour_map, const Moment& moment) const;
  /// The two can be interpolated, apart from their bases' methods.
  [[nodiscard]] LayerStack stack(const Colouring& from, const Colouring& to, const Moment& moment) const;
  [[nodiscard]] bool only_look_up_changes(const Moment& moment) const;

  const Scene& scene_;
  const Timeline& timeline_;
  const Survey& survey_;
  std::vector<double> phase_shift_at_key_;

  mutable std::mutex mutex_;
  /// Enough for two colourings, while one fades to the other.
  mutable LruCache<std::tuple<Palette, Palette, double>, std::shared_ptr<const PaletteTables>> recent_tables_{
      2 * (max_layers + 2)};
  mutable TileColouring last_indexed_;
};

}  // namespace mandelreel
