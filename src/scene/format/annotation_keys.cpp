#include <fmt/format.h>

#include <utility>

#include "scene/format/image_value.h"
#include "scene/format/key_codecs.h"

namespace mandelreel {
namespace {

using Kind = Annotation::Kind;

constexpr std::size_t longest_label = 400;
/// The key that gives each `Kind`, in order.
constexpr std::string_view kind_keys = "label dot orbit axes inset inset image";

/// The annotation that is being read or written.
auto& latest(auto& builder) { return builder.shot.annotations.back(); }

void read_point(const Node& value, const Key&, SceneBuilder& builder) {
  latest(builder).point = is_word(value, "pointer") ? std::nullopt : std::optional(point_of(value));
}

void read_label(const Node& value, const Key&, SceneBuilder& builder) {
  const std::string text(trim(text_of(value)));
  if (text.empty() || text.size() > longest_label)
    throw InputError(value.place,
                     fmt::format("a label has 1 to {} bytes of text; use a caption for more", longest_label));
  latest(builder).text = text;
  for (const std::string& lack : Subtitles(ass_script({1, 1}, 1, ass_event(0, 1, ass_escaped(text)))).missing_fonts())
    builder.warnings.push_back(value.place.describe(lack));
}

void read_inset(const Node& value, const Key& key, SceneBuilder& builder) {
  latest(builder).kind = choice_of(value, key.type) == 0 ? Kind::julia_inset : Kind::map_inset;
}

void read_annotation_image(const Node& value, const Key&, SceneBuilder& builder) {
  latest(builder).image = image_of(value, builder);
}

void read_at(const Node& value, const Key& key, SceneBuilder& builder) {
  const std::size_t place = is_word(value, "center") ? 4 : choice_of(value, key.type);
  const std::size_t row = place / 3;
  latest(builder).at = {static_cast<double>(place % 3) / 2, 1 - static_cast<double>(row) / 2};
}

std::string write_point(const SceneBuilder& values, const Key&) {
  const std::optional<Point>& point = latest(values).point;
  return point ? point_text(*point) : "pointer";
}

std::string write_inset(const SceneBuilder& values, const Key&) {
  return latest(values).kind == Kind::julia_inset ? "julia" : "map";
}

std::string write_at(const SceneBuilder& values, const Key& key) {
  const Complex at = latest(values).at;
  return std::string(word_for(key.type, static_cast<int>(2 * at.re + 6 * (1 - at.im))));
}

// clang-format off
constexpr std::array<Key, 13> annotation_keys{{
    {"label", "text", "", "Text with a leader to its point.", {read_label, [](const SceneBuilder& d, const Key&) { return yaml_quoted(latest(d).text); }}},
    {"dot", "point", "", "A dot on this point, which is spelt like a centre or is the word pointer.", {read_point, write_point}},
    {"orbit", "point", "", "The orbit of this point under the scene's formula, joined by lines.", {read_point, write_point}},
    {"axes", "flag", "", "The real and imaginary axes, with ticks that suit the zoom.", {nullptr, [](const SceneBuilder&, const Key&) { return flag_text(true); }}},
    {"inset", "julia map", "", "A small picture: the Julia set of its point, or the whole set with the point marked.", {read_inset, write_inset}},
    {"image", "text", "", "A picture file, such as a logo. Its transparency is kept.", {read_annotation_image}},
    {"point", "point", "pointer", "The point of a label or an inset.", {read_point, write_point}},
    {"steps", "number", "30", "How many points of an orbit are drawn, up to 1000.",
     {[](const Node& v, const Key&, SceneBuilder& d) { latest(d).steps = static_cast<int>(whole_of(v, 1, max_orbit_steps)); },
      [](const SceneBuilder& d, const Key&) { return number_text(latest(d).steps); }}},
    {"at", picture_places, "top-right", "Where an inset or an image lies.", {read_at, write_at}},
    {"from", "time", "", "When it fades in, as a keyframe's time is written. By default it is there from the start.",
     a_song_time([](auto& d) { return &latest(d).from; })},
    {"to", "time", "", "When it has faded out. By default it stays.",
     a_song_time([](auto& d) { return &latest(d).to; })},
    {"colour", "colour", "white", "Of its lines and text, or of an inset's frame and mark.",
     a_colour([](auto& d) { return &latest(d).colour; })},
    {"size", "number", "1", "How many times the usual size it is, from 0.2 to 10. Sizes are shares of the picture.",
     a_number([](auto& d) { return &latest(d).size; }, 0.2, 10)},
}};
// clang-format on

/// The entry that says what an annotation is.
const Node::Entry& kind_entry(const Node& map) {
  const Node::Entry* found = nullptr;
  for (const Node::Entry& entry : map.entries) {
    if (!has_word(kind_keys, entry.key)) continue;
    if (found != nullptr)
      throw InputError(entry.place, fmt::format("this annotation is already '{}'; start another with '- {}:'",
                                                found->key, entry.key));
    found = &entry;
  }
  if (found != nullptr) return *found;
  throw InputError(map.place, "this annotation does not say what it is; add label, dot, orbit, axes, inset or image");
}

/// Whether a key means something in an annotation. `kind` is the key that says what the annotation is.
bool key_suits(std::string_view key, std::string_view kind) {
  for (const auto& [limited, kinds] : {std::pair{"point", "label inset"},
                                       {"steps", "orbit"},
                                       {"at", "inset image"},
                                       {"colour", "label dot orbit axes inset"}}) {
    if (key == limited) return has_word(kinds, kind);
  }
  return key == kind || !has_word(kind_keys, key);
}

void check_keys_suit(const Node& map, const std::string& kind) {
  for (const Node::Entry& entry : map.entries) {
    if (!key_suits(entry.key, kind))
      throw InputError(entry.place, fmt::format("'{}' means nothing beside '{}'; remove it", entry.key, kind));
  }
}

void warn_of_far_constant(const Annotation& inset, SceneBuilder& builder) {
  const Shot& shot = builder.shot;
  if (inset.kind != Kind::julia_inset || shot.fractal.capabilities().any_constant) return;
  if (!inset.point && shot.fractal.family == Family::julia) return;
  const auto is_far = [&](const Keyframe& key) {
    return abs(inset.point.value_or(key.pointer.value_or(key.view.centre)).narrow()) > Formula::max_constant;
  };
  if (std::ranges::none_of(shot.keyframes, is_far)) return;
  builder.warnings.push_back(inset.place.describe(
      fmt::format("this inset's point goes over {0} from 0, where Julia sets are invisible dust, so it then shows the "
                  "set of the nearest point within {0}",
                  Formula::max_constant)));
}

void read_annotation(const Node& map, SceneBuilder& builder) {
  expect_keys(map, names_in({annotation_section()}));
  const Node::Entry& kind = kind_entry(map);
  check_keys_suit(map, kind.key);
  if (kind.key == "axes" && !flag_of(*kind.value)) return;
  Shot& shot = builder.shot;
  const std::vector<std::string_view> kinds = words(kind_keys);
  shot.annotations.push_back({static_cast<Kind>(std::ranges::find(kinds, kind.key) - kinds.begin()), map.place});
  read_defaults(annotation_section(), builder);
  read_keys(map, annotation_section(), builder);
  Annotation& made = latest(builder);
  if (made.to <= std::max(made.from, 0.0))
    throw InputError(map.place, "this annotation ends before it starts; make 'to' later than 'from'");
  if (made.from <= 0) made.from = -HUGE_VAL;
  if (shot.video.projection == Projection::sphere)
    throw InputError(map.place, "annotations cannot be drawn on a sphere; remove them, or video.projection");
  warn_of_far_constant(made, builder);
}

}  // namespace

Section annotation_section() { return {"annotations", annotation_keys}; }

std::string annotation_text(const Annotation& annotation) {
  const std::string_view kind = word_for(kind_keys, annotation.kind);
  SceneBuilder values;
  values.shot.annotations = {annotation};
  Entries entries = write_keys(annotation_section(), values);
  std::erase_if(entries, [&](const auto& entry) { return !key_suits(entry.first, kind); });
  return in_braces(entries);
}

void read_annotations(const Node& list, double start, SceneBuilder& builder) {
  if (list.kind == Node::Kind::null) return;
  if (list.kind != Node::Kind::list || list.items.size() > max_annotations)
    throw InputError(list.place, fmt::format("a list of up to {} annotations belongs here, as in [{{dot: [-1, 0]}}]",
                                             max_annotations));
  std::vector<Annotation>& annotations = builder.shot.annotations;
  const std::size_t first = annotations.size();
  const double shot_start = std::exchange(builder.shot_start, start);
  for (const auto& item : list.items) read_annotation(*item, builder);
  builder.shot_start = shot_start;
  for (Annotation& each : std::span(annotations).subspan(first)) {
    each.from += start - shot_start;
    each.to += start - shot_start;
  }
}

}  // namespace mandelreel
