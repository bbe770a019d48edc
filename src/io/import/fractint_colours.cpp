// Fractint picks one of 256 colours for each pixel. Its rules for that become expressions in a variable k.
#include "io/import/fractint_colours.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/import/numbers.h"
#include "io/import/palette_files.h"

namespace mandelreel {
namespace {

constexpr std::size_t table_size = 256;

double six_bit_level(char letter) {
  const std::size_t level =
      std::string_view("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz").find(letter);
  if (level == std::string_view::npos) throw ValueError(quoted_text({&letter, 1}) + " is not a colour level");
  return static_cast<double>(level);
}

std::vector<Srgb> table_of(std::string_view colours, FormulaLibrary& library) {
  if (!colours.starts_with('@')) return parse_par_colours(colours);
  std::vector<std::string> ignored;
  std::vector<Srgb> table;
  for (const Stop& stop : read_palette(library.palette_file(colours.substr(1)), "", ignored).stops)
    table.push_back(stop.colour);
  table.resize(256, srgb_bytes(40, 40, 40));
  return table;
}

bool is_index(std::string_view text) {
  return text.size() < 9 && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// The colour of the table that Fractint shows for a number. Beyond the table it cycles, without colour 0.
std::size_t wrapped_index(std::uint64_t index) {
  return index < table_size ? index : (index - 1) % (table_size - 1) + 1;
}

/// `logmap` as a number: 0 for none, 1 or more for a logarithm, −1 for the old one, and less for a square root.
double log_flag(const EntryCommands& settings) {
  const char first = settings.text("logmap", "no").front();
  return first == 'n' ? 0 : first == 'y' ? 1 : first == 'o' ? -1 : std::trunc(settings.number("logmap", ""));
}

class IndexRules {
 public:
  IndexRules(const EntryCommands& settings, int lead)
      : settings_(settings),
        lead_(lead),
        maxiter_(std::max(2.0, static_cast<double>(settings.maxiter()))),
        flag_(log_flag(settings)) {}

  [[nodiscard]] bool has_potential() const { return settings_.number("potential", "0") != 0; }

  /// The count below which `logmap` gives everything one colour.
  [[nodiscard]] double threshold() const { return std::abs(flag_) > 1 ? std::min(std::abs(flag_), maxiter_ - 2) : 0; }

  /// The expression for orbits that end, or an empty string if their count is their colour's index. Without
  /// `reads_orbits`, only `logmap` counts. `has_first_band` is from `reaches_first_band`.
  [[nodiscard]] std::string outside(bool reads_orbits, bool has_first_band) const {
    const std::string_view named = settings_.text("outside", "iter");
    if (reads_orbits && is_index(named) && !has_potential())
      return fmt::format("{}/256", wrapped_index(parse_whole(named, 0, 1e9)));
    const std::string rules = (reads_orbits ? orbit_rules() : "") + logarithm();
    if (rules.empty() && !has_first_band) return "";
    return fmt::format("k = max(whole{}, 1), {}{}", lead_ == 0 ? "" : fmt::format(" - {}", lead_), rules, position);
  }

  /// The expression for the other orbits, or an empty string if they have one colour.
  [[nodiscard]] std::string inside() const {
    const std::string_view named = has_potential() ? "" : settings_.text("inside");
    const std::string index = named == "bof60"   ? "trunc(75*nearest)"
                              : named == "bof61" ? (lead_ == 0 ? "nearest_step + 1" : "nearest_step")
                              : named == "zmag"
                                  ? fmt::format("trunc((end_x^2 + end_y^2)*{} + 1)", std::floor(maxiter_ / 2))
                              : named == "atan" ? std::string(degrees)
                                                : "";
    return index.empty() ? "" : fmt::format("k = {}, {}{}", index, logarithm(), position);
  }

  /// The one colour of the other orbits.
  [[nodiscard]] std::size_t inside_index() const {
    const std::string_view named = settings_.text("inside", "1");
    if (is_index(named))
      return has_potential() ? std::min<std::size_t>(parse_whole(named, 0, 1e9), 255)
                             : wrapped_index(parse_whole(named, 0, 1e9));
    if (has_potential()) return static_cast<std::size_t>(std::clamp(settings_.number("potential", ""), 0.0, 255.0));
    return wrapped_index(static_cast<std::uint64_t>(flag_ == 0 ? maxiter_ : std::min(maxiter_ - threshold(), 255.0)));
  }

 private:
  static constexpr std::string_view position = "if(k < 256, k, mod(k - 0.5, 255) + 0.5)/256";
  static constexpr std::string_view degrees = "trunc(abs(atan2(end_y, end_x))*180/pi)";

  /// The statements that read the orbit's last point.
  [[nodiscard]] std::string orbit_rules() const {
    if (has_potential()) {
      const std::vector<Decimal> numbers = settings_.numbers("potential", "", 2);
      return fmt::format("k = trunc(min(255, max(1, {:g} - {:g}*sqrt(log(max(1, end_x^2 + end_y^2))*0.5^(k + 2))))), ",
                         std::clamp(numbers[0].narrow(), -1e9, 1e9) - 1, std::clamp(numbers[1].narrow(), -1e9, 1e9));
    }
    if (const double sectors = settings_.number("decomp", "0"); sectors > 0) return decomposition(sectors);
    static const std::map<std::string_view, std::string_view> methods{
        {"real", "k + trunc(end_x) + 7"},
        {"imag", "k + trunc(end_y) + 7"},
        {"summ", "k + trunc(end_x + end_y)"},
        {"mult", "if(end_y == 0, k, trunc(k*end_x/end_y))"},
        {"atan", degrees}};
    std::string rules;
    if (const auto method = methods.find(settings_.text("outside")); method != methods.end())
      rules = fmt::format("k = {}, k = if(k > 0 and k <= {}, k, {}), ", method->second, maxiter_,
                          settings_.release() < 1961 ? 0 : 1);
    if (const double colour = settings_.number("biomorph", "-1"); colour >= 0)
      rules += fmt::format("k = if(min(end_x^2, end_y^2) < {}, {}, k), ", settings_.bailout(4), colour);
    return rules;
  }

  [[nodiscard]] std::string decomposition(double asked) const {
    const bool has_halves = asked == 2;
    if (has_halves && settings_.release() < 1827) return "k = 1 + (end_x*end_y < 0), ";
    const double sectors =
        has_halves || asked == 256 ? asked : std::clamp(std::exp2(std::floor(std::log2(asked))), 4.0, 128.0);
    return fmt::format("k = floor({}*fract(atan2(end_y, end_x)/(2*pi))){}, ", sectors, asked < 256 ? " + 1" : "");
  }

  /// The statements of `logmap`, which spread the counts up to the limit once over the table.
  [[nodiscard]] std::string logarithm() const {
    const double low = threshold();
    if (flag_ == 0) return "";
    if (flag_ == -1) return fmt::format("k = trunc({:.9g}*log(max(k, 1))) + 1, ", 255 / std::log(maxiter_));
    const std::string above =
        low > 0 ? fmt::format("k = max(k - {}, {}), ", low, flag_ < 0 ? 0 : 1) : "k = max(k, 1), ";
    if (flag_ < 0)
      return above + fmt::format("k = min(k, trunc({:.9g}*sqrt(k))) + 1, ", 254 / std::sqrt(maxiter_ - low));
    return above + fmt::format("k = min({}, trunc({:.9g}*log(k)) + 1), ",
                               low > 0 && settings_.release() < 2002 ? "k + 1" : "k",
                               (low > 0 ? 254 : 255) / std::log(maxiter_ - low));
  }

  const EntryCommands& settings_;
  int lead_;
  double maxiter_;
  double flag_;
};

/// The settings that change an entry's colours and that no expression reproduces, as `key=value`.
std::vector<std::string> lost_settings(const EntryCommands& settings) {
  std::vector<std::string> lost;
  for (const auto& [key, known] : {std::pair{"inside", "maxiter -1 bof60 bof61 zmag atan"},
                                   {"outside", "iter -1 real imag summ mult atan"},
                                   {"distest", "0"},
                                   {"ranges", ""},
                                   {"finattract", "n no 0"},
                                   {"logmode", "fly table"}}) {
    const std::string_view value = settings.text(key);
    if (!value.empty() && !has_word(known, value) && !(std::string_view(key).ends_with("side") && is_index(value)))
      lost.push_back(fmt::format("{}={}", key, quoted_text(value)));
  }
  if (settings.type() == "newtbasin") lost.emplace_back("the colouring by roots");
  return lost;
}

/// Whether an entry picks colours by more than an orbit's count.
bool has_rules_of_orbits(const EntryCommands& settings) {
  return has_word("bof60 bof61 zmag atan", settings.text("inside")) ||
         has_word("real imag summ mult atan", settings.text("outside")) || is_index(settings.text("outside", "iter")) ||
         settings.number("decomp", "0") > 0 || settings.number("potential", "0") != 0;
}

/// Whether a view may have orbits that end before Fractint begins to count, which it counts as 1.
bool reaches_first_band(const Location& location, int lead) {
  const double radius = abs(location.centre.narrow()) + 4 / location.zoom.narrow();
  return location.formula.as<Written>() != nullptr ? lead > 0 : radius > (location.formula.is_julia() ? 1 : 2);
}

}  // namespace

std::vector<Srgb> parse_par_colours(std::string_view text) {
  const bool eight_bits = text.find('#') != std::string_view::npos;
  std::vector<Srgb> levels;
  std::size_t between = 0;
  while (!text.empty() && levels.size() < table_size) {
    if (text[0] == '<') {
      const std::size_t close = text.find('>');
      if (close == std::string_view::npos || levels.empty())
        throw ValueError("a run like <20> needs a colour on each side");
      between = parse_whole(text.substr(1, close - 1), 0, table_size);
      text.remove_prefix(close + 1);
      continue;
    }
    const std::size_t length = text[0] == '#' ? 7 : 3;
    const std::optional<Srgb> hex = text[0] == '#' ? parse_colour(text.substr(0, length)) : std::nullopt;
    if (text.size() < length) throw ValueError("the last colour is cut short");
    const Srgb next = hex ? *hex * 255 : Srgb{six_bit_level(text[0]), six_bit_level(text[1]), six_bit_level(text[2])};
    const Srgb last = levels.empty() ? next : levels.back();
    for (std::size_t i = 1; i <= between + 1; ++i)
      levels.push_back(mix(last, next, static_cast<double>(i) / static_cast<double>(between + 1)));
    between = 0;
    text.remove_prefix(length);
  }
  levels.resize(table_size, {40, 40, 40});
  const auto widened = [&](double level) {
    return eight_bits ? std::round(level) : 4 * std::round(level) + std::floor(std::round(level) / 16);
  };
  for (Srgb& colour : levels) colour = srgb_bytes(widened(colour.x), widened(colour.y), widened(colour.z));
  return levels;
}

bool colours_need_written_formula(const EntryCommands& settings) {
  return !settings.text("colors").empty() &&
         (has_rules_of_orbits(settings) || settings.bailout(4) != 4 || settings.text("bailoutest", "mod") != "mod");
}

void read_par_colours(const EntryCommands& settings, const Place& place, int lead, FormulaLibrary& library,
                      Location& location) {
  const auto warn = [&](const std::string& what) { location.colour_warnings.push_back(place.describe(what)); };
  if (settings.text("colors").empty()) {
    if (has_rules_of_orbits(settings)) warn("it has no colours, so its rules for picking them are not used");
    return;
  }
  std::vector<Srgb> table;
  try {
    table = table_of(settings.text("colors"), library);
  } catch (const InputError& error) {
    return warn(fmt::format("its colours cannot be read ({}); a built-in colouring is used", error.what()));
  }
  for (const std::string& setting : lost_settings(settings)) warn(setting + " cannot be reproduced");
  const IndexRules rules(settings, lead);
  const bool reads_orbits = location.formula.as<Written>() != nullptr;
  if (!reads_orbits && colours_need_written_formula(settings))
    warn("its palette is used, but not its rules for picking from it");
  location.interior = table[rules.inside_index()];
  // Fractint cycles through the palette without entry 0.
  location.palette = Palette::evenly({table.begin() + 1, table.end()}, Blend::rgb);
  const WrittenColours written{Palette::evenly(table, Blend::rgb),
                               rules.outside(reads_orbits, reaches_first_band(location, lead)),
                               reads_orbits ? rules.inside() : "", rules.threshold() > 20};
  if (!written.outside.empty() || !written.inside.empty()) location.written_colours = written;
  if (!written.outside.empty()) return;
  location.cycle = 255;
  location.offset = -(1 + lead) / 255.0;
  location.style = Style{.method = Method::count};
}

}  // namespace mandelreel
