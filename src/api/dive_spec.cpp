// A `DiveSpec` is spelt as a `DiveSettings`, so that each value is checked in one place and gets one message.

#include <fmt/ranges.h>

#include "mandelreel/mandelreel.h"

namespace mandelreel {
namespace {

std::string spelling(const auto& value) { return fmt::format("{}", value); }
std::string spelling(const std::filesystem::path& path) { return path.string(); }
std::string spelling(const DiveSpec::Coordinates& point) { return point.re + ',' + point.im; }
std::string spelling(const DiveSpec::PictureSize& size) { return fmt::format("{}x{}", size.width, size.height); }

std::string spelling(const DiveSpec::Zoom& zoom) {
  // The mantissa may be printed with an exponent of its own.
  const std::string text = fmt::format("{}", zoom.mantissa);
  const std::size_t mark = text.find('e');
  const long long own = mark == std::string::npos ? 0 : std::stoll(text.substr(mark + 1));
  return fmt::format("{}e{}", text.substr(0, mark), own + zoom.exponent);
}

template <class Value>
DiveSettings::Text spelt(const std::optional<Value>& value) {
  return value ? DiveSettings::Text(spelling(*value)) : std::nullopt;
}

}  // namespace

std::string compose_dive(const DiveSpec& spec, const Options& options) {
  const auto route = spec.route.empty() ? std::nullopt : std::optional(fmt::format("{}", fmt::join(spec.route, ",")));
  return compose({spelt(spec.zoom),
                  route,
                  spelt(spec.from),
                  spec.name,
                  spelt(spec.near),
                  spelt(spec.seed),
                  spec.formula,
                  spelt(spec.power),
                  spec.look,
                  spelt(spec.audio),
                  spelt(spec.start),
                  spelt(spec.duration),
                  spelt(spec.size),
                  spec.shots,
                  spec.loop,
                  spec.terrain,
                  spec.folder,
                  spelt(spec.speed),
                  spec.mood,
                  spec.palette,
                  spelt(spec.colour_seed),
                  spelt(spec.revise),
                  spelt(spec.reroll),
                  spec.settings,
                  std::nullopt,
                  spelt(spec.formulas)},
                 options);
}

}  // namespace mandelreel
