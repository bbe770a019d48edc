#pragma once

#include <list>

#include "render/plan/shot.h"
#include "render/plan/survey.h"

namespace mandelreel {

/// Works out each moment's `Paint` from the keyframes and the survey.
class Colourist {
 public:
  Colourist(const Scene& scene, const Timeline& timeline, const Survey& survey);

  /// Equal colourings give equal paints, so tiles keep their colours from frame to frame.
  [[nodiscard]] Paint paint(const Moment& moment) const;

  /// The paint, and how tiles keep it. `in_motion` is for a frame of a video, whose tiles serve the next.
  [[nodiscard]] Finish finish(const Moment& moment, bool in_motion) const;

 private:
  /// The factors of `Paint` that a cycle sets.
  struct Rates {
    double automatic;
    double per_count;
    double per_halving;
  };

  [[nodiscard]] Rates rates(const Cycle& cycle) const;
  [[nodiscard]] Rates rates(const Moment& moment) const;
  [[nodiscard]] double anchoring_since_key(std::size_t leg, double time) const;
  [[nodiscard]] std::shared_ptr<const PaletteTables> tables(const Tint& from, const Tint& to, double share) const;
  /// `cycle` is null for the base's.
  [[nodiscard]] Dye dye(const Tint& from, const Tint& to, const Cycle* cycle, const Moment& moment) const;
  /// The two are `of_a_kind`, but for their bases' methods.
  void hurry(Dye& dye, const Moment& moment) const;
  [[nodiscard]] Stack stack(const Colouring& from, const Colouring& to, const Moment& moment) const;
  [[nodiscard]] bool only_look_up_changes(const Moment& moment) const;

  const Scene& scene_;
  const Timeline& timeline_;
  const Survey& survey_;
  std::vector<double> anchoring_at_key_;

  mutable std::mutex mutex_;
  mutable std::list<std::pair<std::tuple<Palette, Palette, double>, std::shared_ptr<const PaletteTables>>>
      recent_tables_;
  mutable Finish last_quick_;
};

}  // namespace mandelreel
