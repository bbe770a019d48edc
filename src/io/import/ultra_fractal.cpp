#include "base/errors.h"
#include "base/text.h"
#include "io/import/numbers.h"
#include "io/import/palette_files.h"

namespace mandelreel {
namespace {

constexpr double ring_length = 400;

struct Gradient {
  std::string name;
  std::string title;
  std::vector<Stop> stops;
};

/// Collects the gradients of an Ultra Fractal file, a line at a time.
class GradientReader {
 public:
  std::vector<Gradient> gradients;

  void read(std::string_view line) {
    line = trim(line);
    if (line.starts_with(';')) return;
    const std::size_t brace = line.find('{');
    if (brace != std::string_view::npos && brace < line.find("=\"")) {
      gradients.push_back({std::string(trim(line.substr(0, brace))), "", {}});
      in_colours_ = true;
      line.remove_prefix(brace + 1);
    }
    const std::vector<std::string_view> fields = split(line, '"');
    for (std::size_t i = 0; i < fields.size() && !gradients.empty(); i += 2) {
      const std::string unquoted = lower(fields[i]);
      for (const std::string_view word : words(unquoted, " \t}")) read_word(word);
      if (unquoted.ends_with("title=") && i + 1 < fields.size()) gradients.back().title = fields[i + 1];
    }
  }

 private:
  void read_word(std::string_view word) {
    if (word.ends_with(':')) in_colours_ = word == "gradient:";
    if (!in_colours_) return;
    if (word.starts_with("index=")) position_ = parse_number(word.substr(6), -1e6, 1e6) / ring_length;
    if (!word.starts_with("color=") || gradients.back().stops.size() == Palette::max_stops) return;
    const std::uint64_t packed = parse_whole(word.substr(6), 0, 0xffffffff);
    const auto level = [&](unsigned shift) { return static_cast<double>(packed >> shift & 255U); };
    gradients.back().stops.push_back({position_ - std::floor(position_), srgb_bytes(level(0), level(8), level(16))});
  }

  bool in_colours_ = false;
  double position_ = 0;
};

}  // namespace

Palette parse_ultra_fractal(std::string_view text, const PaletteSource& source) {
  GradientReader reader;
  Place place{source.file, 0, 1};
  for (const std::string_view line : split(text, '\n')) {
    ++place.line;
    at_place(place, [&] { reader.read(line); });
  }
  std::erase_if(reader.gradients, [](const Gradient& gradient) { return gradient.stops.empty(); });
  if (reader.gradients.empty()) throw InputError({source.file}, "it has no gradient; save it again from Ultra Fractal");
  const std::string wanted = lower(source.name);
  std::vector<std::string> names;
  for (Gradient& gradient : reader.gradients) {
    if (wanted.empty() || lower(gradient.name) == wanted || lower(gradient.title) == wanted) {
      std::ranges::stable_sort(gradient.stops, {}, &Stop::at);
      return {.stops = gradient.stops, .spaced = false, .blend = Blend::rgb};
    }
    if (names.size() < 100) names.push_back(gradient.name);
  }
  throw ValueError(source.file + " has no gradient " + quoted_text(source.name) + "; " + suggest(source.name, names));
}

}  // namespace mandelreel
