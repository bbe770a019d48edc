#pragma once

#include <cstdint>

namespace mandelreel {

/// A quantity that the kernels can compute for a sample. `Samples` says what each means.
enum class Channel {
  count,
  distance,
  slope,
  whole_count,
  stripe_average,
  cycle,
  cross_trap,
  ring_trap,
  point_trap,
  angle,
  inside_orbit
};

/// A set of channels.
class Channels {
 public:
  constexpr Channels() = default;
  constexpr Channels(Channel one) : bits_(1U << static_cast<unsigned>(one)) {}

  [[nodiscard]] constexpr bool has(Channel channel) const { return any_of(channel); }
  [[nodiscard]] constexpr bool any_of(Channels others) const { return (bits_ & others.bits_) != 0; }
  [[nodiscard]] constexpr std::uint32_t bits() const { return bits_; }

  friend constexpr Channels operator|(Channels a, Channels b) { return of_bits(a.bits_ | b.bits_); }
  friend constexpr Channels operator&(Channels a, Channels b) { return of_bits(a.bits_ & b.bits_); }
  friend constexpr Channels operator-(Channels a, Channels b) { return of_bits(a.bits_ & ~b.bits_); }
  friend constexpr bool operator==(Channels, Channels) = default;

 private:
  static constexpr Channels of_bits(std::uint32_t bits) {
    Channels channels;
    channels.bits_ = bits;
    return channels;
  }

  std::uint32_t bits_ = 0;
};

constexpr Channels operator|(Channel a, Channel b) { return Channels(a) | b; }

/// The channels that come from a sample's last step, and so cost nothing but memory.
constexpr Channels basic_channels = Channel::count | Channel::distance | Channel::slope;
constexpr Channels trap_channels = Channel::cross_trap | Channel::ring_trap | Channel::point_trap;
/// The channels for which the kernel must examine each of an orbit's last steps.
constexpr Channels stepwise_channels = Channel::whole_count | Channel::stripe_average | Channel::angle | trap_channels;
/// The channels that a reference orbit stores at each step, so that a bilinear approximation (BLA) can update them
/// across the steps that it skips.
constexpr Channels carried_channels = Channel::stripe_average;

}  // namespace mandelreel
