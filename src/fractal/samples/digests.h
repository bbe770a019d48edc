#pragma once
// Adds formulas and sampling settings to the digests that serve as cache keys and render fingerprints. Saved work is
// found by those digests, so a field that is new in a release must count only where it differs from its default.

#include "base/digest.h"
#include "base/numeric/stretch.h"
#include "fractal/formula/formula.h"
#include "fractal/samples/channels.h"
#include "fractal/samples/dust.h"

namespace mandelreel {

inline void add_to(Digest& digest, const Point& point) { digest.add(point.re.scientific(), point.im.scientific()); }

inline void add_to(Digest& digest, const std::vector<Step>& steps) {
  for (const Step& step : steps) {
    for (const Reflection& each : {step.before, step.after})
      digest.add(each.abs_x, each.abs_y, each.neg_x, each.neg_y, step.power);
  }
}

inline void add_to(Digest& digest, const Formula& formula) {
  add_to(digest.add(formula.family, formula.power()), formula.constant);
  match(
      formula.rule,
      [&](const Power& power) {
        if (power.keyed_as_step) add_to(digest, formula.steps());
      },
      [&](const Folded& folded) { add_to(digest, folded.steps); },
      [&](const Written& written) {
        digest.add(written.formula->id());
        for (const Point& value : written.parameters) add_to(digest, value);
      });
}

inline void add_to(Digest& digest, const Stretch& stretch) {
  if (!stretch.is_none()) digest.add(stretch.factor, stretch.angle);
}

inline void add_to(Digest& digest, const Dust::Focus& focus) {
  digest.add(focus.offset.mantissa.re, focus.offset.mantissa.im, focus.offset.exponent, focus.height.mantissa,
             focus.height.exponent);
}

inline void add_to(Digest& digest, const Dust& dust) {
  digest.add(dust.foci ? dust.foci->id : 0, dust.grain, dust.reach);
  if (dust.own) add_to(digest, *dust.own);
}

/// Adds a flag for each of the `listed` channels, as the keys of old releases' saved work do. Any other channels beyond
/// `basic_channels` are added only if present.
inline void add_to(Digest& digest, Channels channels, std::initializer_list<Channel> listed) {
  Channels newer = channels - basic_channels;
  for (const Channel channel : listed) {
    digest.add(channels.has(channel));
    newer = newer - channel;
  }
  if (newer != Channels()) digest.add(newer.bits());
}

}  // namespace mandelreel
