#include "scene/format/values.h"

#include <fmt/format.h>

#include <numeric>

#include "base/text.h"
#include "io/import/numbers.h"

namespace mandelreel {
namespace {

constexpr double least_fps = 0.01;
constexpr double most_fps = 240;

[[noreturn]] void refuse(const Node& node, const std::string& message) { throw InputError(node.place, message); }

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// Whether two items stand like the halves of "-0,5": whole numbers with a bare comma between.
bool split_by_decimal_comma(const Node& whole, const Node& fraction) {
  return whole.text.find('.') == std::string::npos && is_digits(fraction.text) &&
         whole.place.line == fraction.place.line &&
         fraction.place.column == whole.place.column + std::ssize(whole.text) + 1;
}

Point point_from_list(const Node& node) {
  const auto& items = node.items;
  for (std::size_t i = 1; i < items.size(); ++i) {
    // [0,1] is a fair way to write i, but nobody means -0 or a point beyond 2 by [-0,5] or [1,25].
    const bool unlikely =
        items.size() > 2 || items[0]->text == "-0" || items[1]->text.size() > 1 || items[1]->text > "2";
    if (unlikely && split_by_decimal_comma(*items[i - 1], *items[i]))
      refuse(node, "these look like decimal commas; write decimal points, as in [-0.75, 0.1]");
  }
  if (items.size() != 2)
    refuse(node,
           fmt::format("a point has two numbers, not {}; write [real, imaginary], as in [-0.75, 0.1]", items.size()));
  return {parsed(*items[0], parse_coordinate), parsed(*items[1], parse_coordinate)};
}

}  // namespace

FrameRate parse_frame_rate(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '/');
  FrameRate rate;
  if (parts.size() == 2) {
    rate = {static_cast<int>(parse_whole(parts[0], 1, 1e6)), static_cast<int>(parse_whole(parts[1], 1, 1e5))};
    if (rate.value() < least_fps || rate.value() > most_fps)
      throw ValueError(fmt::format("{} is out of range; use {} to {}", quoted_text(text), least_fps, most_fps));
  } else {
    const double fps = parse_number(text, least_fps, most_fps);
    const double nominal = std::round(fps * 1.001);
    // 29.97 and its kin are short for the television rates.
    const bool television = nominal >= 24 && std::abs(fps - nominal / 1.001) < 0.005;
    rate = television ? FrameRate{static_cast<int>(nominal) * 1000, 1001}
                      : FrameRate{static_cast<int>(std::lround(fps * 1000)), 1000};
  }
  const int common = std::gcd(rate.frames, rate.seconds);
  return {rate.frames / common, rate.seconds / common};
}

const std::string& text_of(const Node& node) {
  if (node.kind == Node::Kind::null)
    refuse(node, "the value is missing; write one after the colon, in quotes if it starts with #");
  if (node.kind != Node::Kind::scalar)
    refuse(node, "one value belongs here, not several; check the indentation and brackets");
  return node.text;
}

bool is_word(const Node& node, std::string_view word) {
  return node.kind == Node::Kind::scalar && lower(trim(node.text)) == word;
}

void expect_keys(const Node& node, std::span<const std::string> keys) {
  if (node.kind != Node::Kind::map) {
    refuse(node, fmt::format("keys and values belong here; write them like '{}: ...', with a space after the colon",
                             keys.front()));
  }
  for (const Node::Entry& entry : node.entries) {
    if (std::ranges::find(keys, entry.key) != keys.end()) continue;
    if (is_digits(entry.key.substr(0, 1)))
      throw InputError(entry.place, "this looks like a decimal comma; write a decimal point, as in 1.5");
    if (entry.key.find(':') != std::string::npos)
      throw InputError(entry.place, fmt::format("{} has no space after its colon; add one", quoted_text(entry.key)));
    throw InputError(entry.place, fmt::format("unknown key {}; {}", quoted_text(entry.key), suggest(entry.key, keys)));
  }
}

const Node& required(const Node& map, std::string_view key, std::string_view example) {
  const Node* value = map.find(key);
  if (value == nullptr) refuse(map, fmt::format("'{}' is missing; write it like {}", key, example));
  return *value;
}

std::size_t choice_of(const Node& node, std::string_view choices) {
  const std::vector<std::string_view> views = words(choices);
  const std::vector<std::string> names(views.begin(), views.end());
  const auto found = std::ranges::find(names, replace_all(lower(trim(text_of(node))), "_", "-"));
  if (found == names.end())
    refuse(node, fmt::format("{} is not one of the choices; {}", quoted_text(node.text), suggest(node.text, names)));
  return static_cast<std::size_t>(found - names.begin());
}

double number_of(const Node& node, double least, double most) {
  return parsed(node, [&](std::string_view text) { return parse_number(text, least, most); });
}

std::uint64_t whole_of(const Node& node, double least, double most) {
  return parsed(node, [&](std::string_view text) { return parse_whole(text, least, most); });
}

bool flag_of(const Node& node) {
  if (is_word(node, "yes") || is_word(node, "on")) return true;
  return !is_word(node, "no") && !is_word(node, "off") && choice_of(node, "true false") == 0;
}

Point point_of(const Node& node) {
  if (node.kind == Node::Kind::list) return point_from_list(node);
  if (node.kind != Node::Kind::map) return parsed(node, parse_point);
  const bool long_names = node.find("real") != nullptr;
  const std::array<std::string, 2> keys{long_names ? "real" : "re", long_names ? "imag" : "im"};
  expect_keys(node, keys);
  const auto part = [&](std::size_t i) {
    return parsed(required(node, keys[i], "{re: -0.75, im: 0.1}"), parse_coordinate);
  };
  return {part(0), part(1)};
}

Srgb colour_of(const Node& node) {
  if (node.kind == Node::Kind::list && node.items.size() == 3) {
    const auto level = [&](std::size_t i) {
      const double value = number_of(*node.items[i], 0, 255);
      if (value > 0 && value < 1) refuse(*node.items[i], "colour levels run from 0 to 255; multiply a fraction by 255");
      return value;
    };
    return srgb_bytes(level(0), level(1), level(2));
  }
  const char* remedy = "write \"#ff8000\", a CSS name such as orange, or [255, 128, 0]";
  if (node.kind == Node::Kind::list || node.kind == Node::Kind::map)
    refuse(node, fmt::format("this is not a colour; {}", remedy));
  const std::optional<Srgb> colour = parse_colour(text_of(node));
  if (!colour && parse_rgba(node.text)) refuse(node, "only a palette or the interior may have an alpha; leave it out");
  if (!colour) refuse(node, fmt::format("{} is not a colour; {}", quoted_text(node.text), remedy));
  return *colour;
}

Rgba rgba_of(const Node& node) {
  const std::optional<Rgba> colour = node.kind == Node::Kind::scalar ? parse_rgba(node.text) : std::nullopt;
  return colour ? *colour : Rgba{colour_of(node)};
}

Size parse_size(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, Size>, 10> named{{{"360p", {640, 360}},
                                                                     {"480p", {854, 480}},
                                                                     {"720p", {1280, 720}},
                                                                     {"1080p", {1920, 1080}},
                                                                     {"1440p", {2560, 1440}},
                                                                     {"2160p", {3840, 2160}},
                                                                     {"4k", {3840, 2160}},
                                                                     {"8k", {7680, 4320}},
                                                                     {"square", {1080, 1080}},
                                                                     {"vertical", {1080, 1920}}}};
  const std::string typed = replace_all(lower(trim(text)), "\u00d7", "x");
  for (const auto& [name, size] : named) {
    if (typed == name) return size;
  }
  const std::vector<std::string_view> sides = split(typed, 'x');
  if (sides.size() != 2)
    throw ValueError(quoted_text(text) +
                     " is not a size; write it like 1920x1080, or use 360p, 720p, 1080p, 4k, square or vertical");
  const auto side = [&](std::size_t i) { return static_cast<int>(parse_whole(sides[i], 1, max_picture_side)); };
  return {side(0), side(1)};
}

Size size_of(const Node& node) {
  if (node.kind != Node::Kind::list || node.items.size() != 2) return parsed(node, parse_size);
  return at_place(node.place, [&] { return parse_size(text_of(*node.items[0]) + 'x' + text_of(*node.items[1])); });
}

FrameRate frame_rate_of(const Node& node) { return parsed(node, parse_frame_rate); }

Fade fade_of(const Node& node) {
  if (node.kind != Node::Kind::list) return {parsed(node, parse_time), parsed(node, parse_time)};
  if (node.items.size() != 2) refuse(node, "a fade has two times; write [seconds in, seconds out], as in [0, 2]");
  return {parsed(*node.items[0], parse_time), parsed(*node.items[1], parse_time)};
}

Path path_of(const Node& node) {
  const Path base = node.place.line == 0 ? Path() : Path(node.place.file).parent_path();
  Path typed = base / text_of(node);
  std::error_code error;
  if (std::filesystem::exists(typed, error)) return typed;
  // A scene from Windows may name its files with backslashes, and in another letter case.
  const Path portable = base / replace_all(node.text, "\\", "/");
  for (const auto& sibling :
       std::filesystem::directory_iterator(portable.has_parent_path() ? portable.parent_path() : ".", error)) {
    if (lower(sibling.path().filename().string()) == lower(portable.filename().string())) return sibling.path();
  }
  return typed;
}

Expression expression_of(const Node& node, const Vocabulary& vocabulary) {
  const std::string& text = text_of(node);
  try {
    return parse_expression(text, vocabulary);
  } catch (const ExpressionError& error) {
    Place place = node.place;
    // An option has no columns, and those of a value over several lines are not known.
    if (place.line == 0 || text.find('\n') != std::string::npos)
      throw InputError(place, fmt::format("at character {}, {}", error.offset + 1, error.what()));
    place.column += static_cast<int>(error.offset) + (node.quoted ? 1 : 0);
    throw InputError(place, error.what());
  }
}

void warn_of_ambiguities(const Expression& expression, const Place& place, std::vector<std::string>& warnings) {
  for (const std::string& ambiguity : expression.ambiguities) warnings.push_back(place.describe(ambiguity));
}

bool looks_like_a_name(const Node& node) {
  return node.kind == Node::Kind::scalar &&
         lower(node.text).find_first_not_of("abcdefghijklmnopqrstuvwxyz-_ ") == std::string::npos &&
         node.text.find(" -") == std::string::npos;
}

}  // namespace mandelreel
