#include "colour/palette/rgb.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/text.h"
#include "colour/palette/css_names.h"

namespace mandelreel {
namespace {

double decode(double v) { return v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4); }
double encode(double v) { return v <= 0.0031308 ? v * 12.92 : 1.055 * std::pow(v, 1 / 2.4) - 0.055; }
double unit(double v) { return std::clamp(v, 0.0, 1.0); }

std::optional<unsigned> whole_number(std::string_view text, int base) {
  unsigned value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
  return error == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

std::optional<Srgb> parse_hex(std::string_view digits) {
  const std::optional<unsigned> value = whole_number(digits, 16);
  if (value && digits.size() == 3)
    return srgb_bytes((*value >> 8U) * 17, (*value >> 4U & 15U) * 17, (*value & 15U) * 17);
  if (value && digits.size() == 6) return srgb_bytes(*value >> 16U, *value >> 8U & 255U, *value & 255U);
  return std::nullopt;
}

std::optional<Srgb> parse_function(std::string_view arguments) {
  const std::vector<std::string_view> parts = words(arguments, ", ");
  std::array<double, 3> channels{};
  if (parts.size() != channels.size()) return std::nullopt;
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = whole_number(parts[i], 10).value_or(256);
  if (std::ranges::max(channels) > 255) return std::nullopt;
  return srgb_bytes(channels[0], channels[1], channels[2]);
}

}  // namespace

Linear to_linear(Srgb colour) { return {decode(colour.x), decode(colour.y), decode(colour.z)}; }

Srgb to_srgb(Linear colour) { return {encode(colour.x), encode(colour.y), encode(colour.z)}; }

Oklab to_oklab(Linear colour) {
  const auto [r, g, b] = colour;
  const double l = std::cbrt(0.4122214708 * r + 0.5363325363 * g + 0.0514459929 * b);
  const double m = std::cbrt(0.2119034982 * r + 0.6806995451 * g + 0.1073969566 * b);
  const double s = std::cbrt(0.0883024619 * r + 0.2817188376 * g + 0.6299787005 * b);
  return {0.2104542553 * l + 0.7936177850 * m - 0.0040720468 * s,
          1.9779984951 * l - 2.4285922050 * m + 0.4505937099 * s,
          0.0259040371 * l + 0.7827717662 * m - 0.8086757660 * s};
}

Linear to_linear(Oklab colour) {
  const auto cube = [](double v) { return v * v * v; };
  const auto [lightness, a, b] = colour;
  const double l = cube(lightness + 0.3963377774 * a + 0.2158037573 * b);
  const double m = cube(lightness - 0.1055613458 * a - 0.0638541728 * b);
  const double s = cube(lightness - 0.0894841775 * a - 1.2914855480 * b);
  return {unit(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
          unit(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
          unit(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s)};
}

std::optional<Srgb> parse_colour(std::string_view text) {
  const std::string typed = lower(trim(text));
  const std::string_view view = typed;
  if (view.starts_with('#')) return parse_hex(view.substr(1));
  if (view.starts_with("rgb(") && view.ends_with(')')) return parse_function(view.substr(4, view.size() - 5));
  const std::string name = replace_all(replace_all(typed, " ", ""), "-", "");
  for (const std::string_view entry : words(css_names)) {
    if (entry.substr(0, entry.find('#')) == name) return parse_hex(entry.substr(name.size() + 1));
  }
  return std::nullopt;
}

std::optional<Rgba> parse_rgba(std::string_view text) {
  if (const std::optional<Srgb> opaque = parse_colour(text)) return Rgba{*opaque};
  const std::string typed = lower(trim(text));
  const std::string_view view = typed;
  if (view == "transparent") return Rgba{{}, 0};
  if (view.starts_with('#') && (view.size() == 5 || view.size() == 9)) {
    const std::size_t digits = view.size() / 4;
    const std::optional<Srgb> colour = parse_hex(view.substr(1, 3 * digits));
    const std::optional<unsigned> level = whole_number(view.substr(1 + 3 * digits), 16);
    return colour && level ? std::optional(Rgba{*colour, *level * (digits == 1 ? 17 : 1) / 255.0}) : std::nullopt;
  }
  const std::size_t comma = view.rfind(',');
  if (!view.starts_with("rgba(") || !view.ends_with(')') || comma == std::string_view::npos) return std::nullopt;
  const std::optional<Srgb> colour = parse_function(view.substr(5, comma - 5));
  const std::string_view share = trim(view.substr(comma + 1, view.size() - comma - 2));
  double alpha = -1;
  const bool whole = std::from_chars(share.begin(), share.end(), alpha).ptr == share.end();
  return colour && whole && alpha >= 0 && alpha <= 1 ? std::optional(Rgba{*colour, alpha}) : std::nullopt;
}

std::string hex_colour(Srgb colour, double alpha) {
  return alpha == 1 ? hex_colour(colour) : fmt::format("{}{:02x}", hex_colour(colour), std::lround(alpha * 255));
}

std::string hex_colour(Srgb colour) {
  const auto byte = [](double v) { return std::lround(unit(v) * 255); };
  return fmt::format("#{:02x}{:02x}{:02x}", byte(colour.x), byte(colour.y), byte(colour.z));
}

}  // namespace mandelreel
