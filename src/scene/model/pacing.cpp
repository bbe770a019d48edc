#include "scene/model/pacing.h"

#include <numeric>

namespace mandelreel {
namespace {

using Velocity = std::array<double, 3>;

/// A change of speed takes this long, shared between both sides when the value passes through a keyframe.
constexpr double ramp_seconds = 1;

double dot(const Velocity& a, const Velocity& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

/// The speed, in `own`'s progress a second, at which to pass the keyframe that it shares with `other`.
double passing_speed(const Change& own, const Change* other, bool other_is_before) {
  if (other == nullptr) return 0;
  const Velocity& mine = other_is_before ? own.leaving : own.arriving;
  const Velocity& theirs = other_is_before ? other->arriving : other->leaving;
  const double my_size = std::sqrt(dot(mine, mine));
  const double their_size = std::sqrt(dot(theirs, theirs));
  if (dot(mine, theirs) <= 0 || my_size * their_size == 0) return 0;
  const double my_speed = my_size / own.seconds;
  const double their_speed = their_size / other->seconds;
  double speed = 0;
  if (other->ease == Ease::smooth) speed = 2 * my_speed * their_speed / (my_speed + their_speed);
  if (other->ease == Ease::linear) speed = their_speed;
  if (other->ease == (other_is_before ? Ease::in : Ease::out)) speed = 2 * their_speed;
  // Up to twice the average speed, the cruise between the ramps never has to run backwards.
  return std::min(speed * dot(mine, theirs) / (my_size * their_size), 2 * my_speed) / my_size;
}

}  // namespace

Pacing::Pacing(const Change* before, const Change& change, const Change* after)
    : ease_(change.ease), seconds_(change.seconds) {
  const auto ramp = [&](double speed) {
    return Ramp{speed, std::min(speed > 0 ? ramp_seconds / 2 : ramp_seconds, seconds_ / 2)};
  };
  start_ = ramp(passing_speed(change, before, true));
  end_ = ramp(passing_speed(change, after, false));
  cruise_ = (1 - (start_.speed * start_.seconds + end_.speed * end_.seconds) / 2) /
            (seconds_ - (start_.seconds + end_.seconds) / 2);
}

/// The progress made within `seconds` of the ramp's keyframe, as the speed follows a smoothstep.
double Pacing::along(const Ramp& ramp, double seconds) const {
  const double u = std::min(seconds / ramp.seconds, 1.0);
  return ramp.seconds * (ramp.speed * u + (cruise_ - ramp.speed) * u * u * u * (1 - u / 2)) +
         cruise_ * std::max(0.0, seconds - ramp.seconds);
}

double Pacing::progress(double seconds) const {
  const double u = seconds / seconds_;
  if (u <= 0 || u >= 1) return u <= 0 ? 0 : 1;
  switch (ease_) {
    case Ease::linear: return u;
    case Ease::in: return u * u;
    case Ease::out: return u * (2 - u);
    case Ease::in_out: return u * u * (3 - 2 * u);
    case Ease::hold: return 0;
    default: return u < 0.5 ? along(start_, seconds) : 1 - along(end_, seconds_ - seconds);
  }
}

}  // namespace mandelreel
