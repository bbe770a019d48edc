// Reads locations from the URLs of web fractal explorers.

#include <fmt/format.h>

#include <charconv>
#include <map>

#include "base/errors.h"
#include "base/text.h"
#include "io/import/numbers.h"
#include "io/import/pasted.h"

namespace mandelreel {
namespace {

/// The window height, in pixels, assumed for sites that give the size of a pixel and not of the window.
constexpr double usual_window_height = 900;

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned code = 0;
    const bool escaped = text[i] == '%' && i + 2 < text.size() &&
                         std::from_chars(&text[i + 1], &text[i + 2] + 1, code, 16).ptr == &text[i + 2] + 1;
    plain += escaped ? static_cast<char>(code) : text[i];
    if (escaped) i += 2;
  }
  return plain;
}

class WebAddress {
 public:
  explicit WebAddress(std::string_view text) {
    const std::size_t end = std::min(text.find_first_of("?#"), text.size());
    site = lower(text.substr(0, end));
    rest = lower(percent_decoded(text.substr(end)));
    for (const std::string_view pair : words(rest, "?#&")) {
      if (const std::size_t equals = pair.find('='); equals != std::string_view::npos)
        values_[std::string(pair.substr(0, equals))] = pair.substr(equals + 1);
    }
  }

  [[nodiscard]] bool at(const char* name) const { return site.find(name) != std::string::npos; }
  [[nodiscard]] bool has(const char* key) const { return values_.contains(key); }
  [[nodiscard]] std::string_view value(const char* key, std::string_view usual = "") const {
    return has(key) ? values_.at(key) : usual;
  }

  std::string site;
  std::string rest;

 private:
  std::map<std::string, std::string> values_;
};

/// Splits text into fields, padded with empty ones to `count`, so that a missing field is an error where it is read.
std::vector<std::string_view> fields(std::string_view text, std::string_view separators, std::size_t count) {
  std::vector<std::string_view> all = words(text, separators);
  all.resize(std::max(all.size(), count));
  return all;
}

FloatExp positive(std::string_view text) {
  const FloatExp value = parse_decimal(text).float_exp();
  if (!(FloatExp() < value)) throw ValueError(quoted_text(text) + " is not a size");
  return value;
}

Pasted place_at(std::string_view re, std::string_view im, const std::optional<FloatExp>& height, bool flip = false) {
  Pasted pasted{{.centre = {parse_coordinate(re), parse_coordinate(im)}, .flip = flip}, height.has_value()};
  if (height) pasted.location.zoom = parse_zoom(Decimal(FloatExp(4) / *height, 12).scientific());
  return pasted;
}

/// Reads a URL of mandelbrot.page, whose centres are a chain of views, each five times deeper than the last.
Pasted mandelbrot_page(const WebAddress& address) {
  const auto shape = fields(address.value("a", "1"), ":", 1);
  const double aspect = parse_number(shape[0], 0.01, 1e4) / (shape.size() > 1 ? parse_number(shape[1], 0.01, 1e4) : 1);
  const FloatExp width = address.has("s") ? positive(address.value("s"))
                                          : FloatExp(std::max(3.0, 2.5 * aspect)) / positive(address.value("z", "1"));
  const std::vector<std::string_view> chain = split(address.value("c"), ',');
  std::string centre = "-0.5";
  for (const std::string_view each : chain) centre = each.empty() ? centre : replace_all(std::string(each), " ", "+");
  const Point point = parse_point(centre);
  const double deeper = std::log2(5) * static_cast<double>(std::max<std::size_t>(chain.size(), 1) - 1);
  return place_at(point.re.scientific(), point.im.scientific(),
                  width / floatexp_exp2(deeper) * (1 / std::max(1.0, aspect)));
}

std::optional<Pasted> by_its_site(const WebAddress& address) {
  const std::string_view rest = address.rest;
  if (address.at("mandelbrot.site")) {
    const double level = parse_number(address.value("z", "3"), -10, 1e6);
    return place_at(address.value("re"), address.value("im"), floatexp_exp2(-level - 5) * usual_window_height);
  }
  if (address.at("mandelbrot.page")) return mandelbrot_page(address);
  if (address.at("mandelbrot.ophir.dev")) {
    const auto parts = words(rest, "#{}\":, ");
    const auto after = [&](std::string_view key) {
      const auto found = std::ranges::find(parts, key);
      return parts.end() - found > 1 ? found[1] : "";
    };
    return place_at(after("x"), after("y"), FloatExp(usual_window_height) / positive(after("zoom")), true);
  }
  if (address.at("web_mandelbrot")) {
    const auto parts = fields(rest, "#;", 3);
    return place_at(parts[0], parts[1], positive(parts[2]) * 2.0);
  }
  if (const std::size_t mark = rest.find("/m@"); mark != std::string_view::npos) {
    const auto parts = fields(rest.substr(mark + 3), ",/", 4);
    Pasted pasted = place_at(parts[0], parts[1], FloatExp(2) / positive(parts[2]));
    pasted.location.rotation = 0 - parse_number(parts[3], -1e6, 1e6) * 180 / std::numbers::pi;
    return pasted;
  }
  if (!address.has("lookat")) return std::nullopt;
  const auto centre = fields(address.value("lookat"), ",", 2);
  return place_at(centre[0], centre[1], positive(fields(address.value("zoom"), ",", 2)[1]), true);
}

/// Reads an unknown site's URL by its parameters' names. A centre and a radius mean the same everywhere, but a zoom
/// does not, so it is ignored.
Pasted by_its_names(const WebAddress& address) {
  auto centre = fields(address.value("pos"), ",", 2);
  for (const auto& [re, im] : {std::pair{"x", "y"}, {"re", "im"}}) {
    if (address.has(re) && address.has(im)) centre = {address.value(re), address.value(im)};
  }
  if (centre[0].empty()) throw ValueError("it names no centre");
  const std::string_view radius = address.value("radius", address.value("r"));
  Pasted pasted = place_at(centre[0], centre[1], radius.empty() ? std::nullopt : std::optional(positive(radius) * 2.0));
  pasted.has_formula = false;
  if (!pasted.has_zoom)
    pasted.location.warnings.emplace_back("only the centre of that address is known; the zoom is as it was");
  return pasted;
}

}  // namespace

std::optional<Pasted> parse_web_address(std::string_view text) {
  const std::string_view first = text.substr(0, text.find_first_of(" \t\n"));
  const bool marked = first.find("://") != std::string_view::npos || first.find('?') != std::string_view::npos ||
                      first.find("/#") != std::string_view::npos || first.find(".html#") != std::string_view::npos;
  if (!marked || text.find('\n') != std::string_view::npos) return std::nullopt;
  try {
    const WebAddress address(text);
    const std::optional<Pasted> known = by_its_site(address);
    return known ? known : by_its_names(address);
  } catch (const ValueError& error) {
    throw ValueError(fmt::format(
        "that address cannot be read as a place ({}); paste its centre and zoom, as in centre: [-0.75, 0.1], zoom: 1e6",
        error.what()));
  }
}

}  // namespace mandelreel
