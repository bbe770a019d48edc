#include "director/route/regions.h"

#include <optional>

namespace mandelreel {

namespace {

struct Disc {
  Complex centre;
  double radius;
};

Complex to_the(Complex z, int power) {
  Complex product{1, 0};
  for (int i = 0; i < power; ++i) product = product * z;
  return product;
}

/// The point of the main component's edge at an internal angle, in turns.
Complex main_edge(double angle, int power) {
  const Complex z = turn(360 * angle / (power - 1)) * std::pow(1.0 / power, 1.0 / (power - 1));
  return z - to_the(z, power);
}

/// A disc that holds the region's filaments. The bulb of period 2 is taken to be round.
Disc disc_of(MoveKind region, int power, Chance& chance) {
  const Complex neck = main_edge(0.5, power);
  const Complex bulb = turn(180.0 / (power - 1));
  const double scale = abs(bulb - neck) * 4;
  const double side = chance.happens(0.5) ? 1 : -1;
  const auto beside = [&](double root, double least, double most, double radius) {
    return Disc{main_edge(root + side * chance.between(least, most), power), radius * scale};
  };
  switch (region) {
    case MoveKind::seahorses: return beside(0.5, 0.03, 0.055, 0.05);
    case MoveKind::elephants: return beside(0, 0.07, 0.12, 0.035);
    case MoveKind::triple_spirals: return beside(side > 0 ? 1.0 / 3 : 2.0 / 3, -0.02, -0.009, 0.015);
    case MoveKind::sceptres: return {bulb + (bulb - neck) * turn(side * chance.between(10, 22)), 0.015 * scale};
    case MoveKind::antenna: return {main_edge(0.5 - side / 6, power) * (1 + 0.45 * scale), 0.16 * scale};
    default:
      return power == 2 ? Disc{{chance.between(-1.95, -1.45), 0}, 0.004}
                        : Disc{bulb + (bulb - neck) * 1.9, 0.25 * scale};
  }
}

/// The point `c` with its distance estimate. Nothing unless it escapes after between `least` and `most` iterations.
std::optional<Outskirt> outskirt_at(Complex c, int power, int least, int most) {
  Complex z;
  Complex slope;
  for (int count = 0; count < most; ++count) {
    const Complex lower = to_the(z, power - 1);
    slope = lower * slope * power + Complex{1, 0};
    z = lower * z + c;
    if (norm(z) > 1e4)
      return count < least ? std::nullopt : std::optional(Outskirt{c, abs(z) * std::log(abs(z)) / abs(slope)});
  }
  return std::nullopt;
}

}  // namespace

Outskirt point_in_region(MoveKind region, int power, Chance& chance) {
  // Nearer to the set, Julia sets are fuller and cost more iterations.
  // Under a higher power the same count lies far nearer to it.
  const int least = std::max(8, (is_sparse(region) ? 14 : region == MoveKind::elephants ? 26 : 34) * 2 / power);
  for (int tries = 0;; ++tries) {
    Disc disc = disc_of(region, power, chance);
    // In the sets of high powers a disc may hold no such point.
    disc.radius *= 1 + tries / 300.0;
    const double distance = disc.radius * std::sqrt(chance.between(0, 1));
    const Complex c = disc.centre + turn(chance.between(0, 360)) * distance;
    if (const std::optional<Outskirt> found = outskirt_at(c, power, least, 2 * least)) return *found;
  }
}

}  // namespace mandelreel
