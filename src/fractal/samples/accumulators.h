#pragma once
// Accumulators: the channels that build up a value over every step of an orbit, namely the stripe average and the orbit
// traps. kernel/common/accumulators-inl.h has the vector versions of these functions.

#include "base/numeric/floatexp.h"
#include "fractal/samples/channels.h"

namespace mandelreel {

/// The stripe average weighs the step k before the escape by `stripe_decay`^k. An even average
/// would go flat at depth, where all but the last steps are the same for the whole picture.
constexpr double stripe_decay = 0.94;
/// Steps fade out of the average beyond this |z|², which keeps it continuous and free of aliasing.
constexpr double stripe_fade_norm = 400;

/// What a step adds to the stripe average: sin(4 arg z), faded with |z|.
inline double stripe_term(const ComplexExp& z) {
  if (z.is_zero()) return 0;
  const Complex doubled = z.mantissa * z.mantissa * (1 / norm(z.mantissa));
  return 2 * doubled.re * doubled.im / (1 + norm(z.narrow()) / stripe_fade_norm);
}

/// The blur of an orbit trap's shape, as a distance in the z plane. The blur bounds `trap_term`, and so how long a
/// close approach outweighs later ones.
constexpr double trap_softness = 0.05;
/// The radius of the circle of `Channel::ring_trap`, in the z plane.
constexpr double trap_ring_radius = 0.5;
/// Steps fade out of a trap beyond this |z|², or the cross would catch orbits on their way to infinity.
constexpr double trap_fade_norm = 4;

/// The square of the distance from z to a trap's shape: the axes, a circle, or 0.
inline double trap_gap(Channel trap, Complex z) {
  if (trap == Channel::cross_trap) return std::min(z.re * z.re, z.im * z.im);
  const double off_ring = (norm(z) - trap_ring_radius * trap_ring_radius) / (2 * trap_ring_radius);
  return trap == Channel::ring_trap ? off_ring * off_ring / (1 + norm(z)) : norm(z);
}

/// One step's score for an orbit trap, which keeps the greatest score of the orbit. `d_norm` is |d|², where d is the
/// derivative of z by the position in samples. The plain nearest approach would go flat at depth, where it lies among
/// the early steps that the whole picture shares. So a step counts as 1 / √|d| times as far: one whose shapes are four
/// times as large in the picture must come twice as near.
inline double trap_term(Channel trap, Complex z, double d_norm) {
  const double gap = (trap_gap(trap, z) + trap_softness * trap_softness) * (1 + norm(z) / trap_fade_norm);
  return d_norm / (gap * gap);
}

/// The value of a trap's channel, from the orbit's greatest `trap_term` and its distance estimate in sample spacings.
/// The value is the same at every scale: about 1 for an orbit that keeps clear, and up to 1 / `trap_softness` or so.
inline double trap_nearness(double greatest_term, double distance) {
  return std::sqrt(std::sqrt(greatest_term) * distance);
}

}  // namespace mandelreel
