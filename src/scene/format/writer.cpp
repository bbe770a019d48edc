#include "scene/format/writer.h"

#include <fmt/format.h>

#include "scene/format/key_codecs.h"
#include "scene/format/look_file.h"
#include "scene/format/reader.h"
#include "scene/format/written_value.h"

namespace mandelreel {
namespace {

/// The longest text of a scene, in bytes. Matroska's readers take a comment of up to 16 MiB, and a part's record adds
/// its stored plan to the text.
constexpr std::size_t longest_scene = std::size_t{8} << 20;
/// A keyframe or a centre that would be longer than this many characters is written on several lines.
constexpr std::size_t longest_line = 100;

using Remarks = decltype(CommentedShot::remarks);

/// The values that the keys of a shot's sections are written from, but for those that its keyframes hold.
SceneBuilder values_of(const Shot& shot) {
  SceneBuilder values;
  std::tie(values.shot.video, values.shot.fractal, values.shot.dust) = std::tie(shot.video, shot.fractal, shot.dust);
  return values;
}

SceneBuilder values_at(const Shot& shot, const Keyframe& key) {
  SceneBuilder values = values_of(shot);
  values.key = key;
  return values;
}

SceneBuilder values_of(const Colouring& colouring) {
  SceneBuilder values;
  values.key.colouring = colouring;
  return values;
}

/// The entries of a section that differ from `before`, and those of the keys in `always`.
Entries changed_keys(const Section& section, const SceneBuilder& values, const SceneBuilder& before,
                     const Remarks& always = {}) {
  const Entries inherited = write_keys(section, before);
  Entries entries = write_keys(section, values);
  std::erase_if(entries, [&](const auto& entry) {
    return !always.contains(entry.first) && std::ranges::count(inherited, entry) > 0;
  });
  return entries;
}

void drop_keys(Entries& entries, std::string_view names) {
  std::erase_if(entries, [&](const auto& entry) { return has_word(names, entry.first); });
}

void append_entries(Entries& entries, const Entries& more) { entries.insert(entries.end(), more.begin(), more.end()); }

std::string comment_lines(std::string_view text) { return text.empty() ? "" : indented(text, "# ") + '\n'; }

std::string with_remark(const std::string& line, std::string_view key, const Remarks& remarks) {
  const auto remark = remarks.find(key);
  return remark == remarks.end() || remark->second.empty() ? line + '\n'
                                                           : fmt::format("{:17}  # {}\n", line, remark->second);
}

/// A YAML map in block style.
std::string block_lines(const Entries& entries, const Remarks& remarks = {}) {
  std::string text;
  for (const auto& [key, value] : entries) {
    const std::string line = fmt::format("{}:{}{}", key, value.starts_with('\n') ? "" : " ", value);
    const std::size_t indent = value.starts_with('\n') ? 2 : key.size() + 2;
    text += with_remark(replace_all(line, "\n", '\n' + std::string(indent, ' ')), key, remarks);
  }
  return text;
}

std::string section_lines(std::string_view name, const Entries& entries, const Remarks& remarks) {
  return entries.empty() ? "" : fmt::format("{}:\n{}", name, indented(block_lines(entries, remarks), "  "));
}

/// An item of a YAML list in block style.
std::string item_lines(const std::string& lines) { return indented(lines, "  ").replace(0, 1, "-"); }

void check_scene_length(const std::string& text) {
  if (text.size() > longest_scene) throw InputError("written out, it is over 8 MiB long");
}

std::string keyframe_lines(const CommentedShot& scene, std::size_t index) {
  Entries entries = keyframe_entries(scene.shot, index);
  const auto title = scene.keyframe_titles.find(index);
  const bool has_title = title != scene.keyframe_titles.end();
  const std::string line = in_braces(entries);
  if (!has_title && line.size() <= longest_line && line.find('\n') == std::string::npos) return item_lines(line + '\n');
  const Point& centre = scene.shot.keyframes[index].view.centre;
  for (auto& [key, value] : entries) {
    if (key == "centre" && value.size() >= longest_line)
      value = fmt::format("\nre: {}\nim: {}", centre.re.text(), centre.im.text());
  }
  return (has_title ? '\n' + comment_lines(title->second) : "") + item_lines(block_lines(entries));
}

/// The `fractal` section, which holds the first keyframe's constant.
std::string fractal_lines(const CommentedShot& scene) {
  const Fractal& fractal = scene.shot.fractal;
  const std::string name = fractal.formula().name();
  const Shot plain = default_shot(name.empty() ? Formula() : fractal.formula());
  Entries entries = changed_keys(fractal_section(), values_at(scene.shot, scene.shot.keyframes.front()),
                                 values_at(plain, plain.keyframes.front()), scene.remarks);
  if (!name.empty()) entries.emplace(entries.begin(), "formula", name);
  // A written formula's power is only what the reader finds in its expression.
  if (fractal.as<Written>() != nullptr) drop_keys(entries, "power");
  if (fractal.family != Family::julia) drop_keys(entries, "constant");
  return section_lines("fractal", entries, scene.remarks);
}

std::string keyframes_and_annotations(const CommentedShot& scene) {
  std::string text = "keyframes:\n";
  for (std::size_t i = 0; i < scene.shot.keyframes.size(); ++i)
    check_scene_length(text += indented(keyframe_lines(scene, i), "  "));
  if (!scene.shot.annotations.empty()) text += "annotations:\n";
  for (const Annotation& annotation : scene.shot.annotations) text += "  - " + annotation_text(annotation) + '\n';
  return text;
}

std::string title_and_video(const CommentedShot& film) {
  const Shot plain = default_shot();
  Remarks always = film.remarks;
  // Where no size is given, some formats choose their own.
  if (film.shot.video.size_place) always.try_emplace("size");
  return comment_lines(film.title) + "version: 1\n" +
         section_lines("video", changed_keys(video_section(), values_of(film.shot), values_of(plain), always), always);
}

std::string music_lines(const CommentedShot& film) {
  return film.shot.music.drives.empty()
             ? ""
             : with_remark("music:", "music", film.remarks) + indented(drives_text(film.shot), "  ");
}

std::string look_text(const Look& look) {
  const std::string name(look.name);
  return names_look_file(name) ? yaml_quoted(name) : name;
}

/// All keys of a colouring. A blend is named even where it is the palette's own.
Entries all_colouring_keys(const Colouring& given, DustChoice dust) {
  SceneBuilder values = values_of(given);
  values.shot.dust = dust;
  Colouring& colouring = values.key.colouring;
  const auto name_blend = [](ColourMapSpec& map) { map.blend = map.blend.value_or(map.colours->blend); };
  name_blend(colouring);
  for (ColourLayer& layer : colouring.layers) name_blend(layer.colour_map);
  if (colouring.interior_map) name_blend(colouring.interior_map->colour_map);
  return write_keys(colouring_section(), values);
}

}  // namespace

std::string scene_text(const CommentedShot& scene) {
  return title_and_video(scene) + fractal_lines(scene) + colouring_lines(scene) + music_lines(scene) +
         keyframes_and_annotations(scene);
}

std::string scene_text(const CommentedFilm& film) {
  std::string text = title_and_video(film.whole) + music_lines(film.whole) + "shots:\n";
  for (CommentedShot each : film.shots) {
    Shot& shot = each.shot;
    Entries own{{"dissolve", number_text(shot.dissolve)}, {"duration", number_text(shot.duration())}};
    if (shot.skipped > 0) {
      own.emplace_back("start", number_text(shot.skipped));
      shot.delay(shot.skipped);
    }
    if (shot.video.flip != film.whole.shot.video.flip) own.emplace_back("flip", flag_text(shot.video.flip));
    const std::string lines =
        block_lines(own, each.remarks) + fractal_lines(each) + colouring_lines(each) + keyframes_and_annotations(each);
    check_scene_length(text += indented('\n' + comment_lines(each.title) + item_lines(lines), "  "));
  }
  return text;
}

std::string colouring_lines(const CommentedShot& scene) {
  Shot plain = default_shot(scene.shot.fractal.formula());
  Keyframe& usual = plain.keyframes.front();
  if (scene.look != nullptr) usual.colouring = scene.look->applied_to(usual.colouring);
  Entries entries = changed_keys(colouring_section(), values_at(scene.shot, scene.shot.keyframes.front()),
                                 values_at(plain, usual), scene.remarks);
  if (scene.look != nullptr) entries.emplace(entries.begin(), "look", look_text(*scene.look));
  return section_lines("colouring", entries, scene.remarks);
}

Entries keyframe_entries(const Shot& shot, std::size_t index) {
  const Keyframe& key = shot.keyframes[index];
  Keyframe before;
  if (index > 0) {
    before = shot.keyframes[index - 1];
  } else {
    std::tie(before.constant, before.colouring) = std::tie(key.constant, key.colouring);
    before.parameters = shot.fractal.formula().parameters();
  }
  SceneBuilder inherited = values_at(shot, before);
  inherited.key.ease = Ease::smooth;
  inherited.key.landmark = Landmark::none;
  inherited.key.travel = Travel::automatic;
  Remarks always{{"time", ""}, {"zoom", ""}};
  // The default centre depends on the formula.
  if (index == 0) always.try_emplace("centre");
  Entries entries = changed_keys(keyframe_section(), values_at(shot, key), inherited, always);
  append_entries(entries, colouring_changes(key.colouring, before.colouring));
  return entries;
}

Entries colouring_changes(const Colouring& wanted, const Colouring& before) {
  SceneBuilder values = values_of(wanted);
  SceneBuilder inherited = values_of(before);
  Colouring& now = values.key.colouring;
  Colouring& then = inherited.key.colouring;
  // Palettes may be long, so those that stay the same are not written out to be compared.
  if (now.same_palette(then)) now.colours = then.colours = std::make_shared<const Palette>(Palette::evenly({{}}));
  if (now.layers == then.layers) now.layers = then.layers = {};
  if (now.interior_map == then.interior_map && now.interior == then.interior &&
      now.interior_alpha == then.interior_alpha) {
    now.interior_map.reset();
    then.interior_map.reset();
  }
  return changed_keys(colouring_section(), values, inherited);
}

std::string drives_text(const Shot& shot) {
  SceneBuilder values = values_of(shot);
  std::string text;
  for (const Drive& drive : shot.music.drives) {
    values.shot.music.drives = {drive};
    text += item_lines(in_braces(write_keys(music_section(), values)) + '\n');
  }
  return text;
}

std::string colouring_text(const Colouring& colouring, DustChoice dust) {
  return replace_all(in_braces(all_colouring_keys(colouring, dust)), "\n", "");
}

std::string settled_values(const Shot& shot, const Keyframe& key) {
  const SceneBuilder values = values_at(shot, key);
  Entries video = write_keys(video_section(), values);
  drop_keys(video, "size audio tempo metadata");
  if (!shot.video.duration) video.emplace_back("duration", "");
  Entries fractal = write_keys(fractal_section(), values);
  drop_keys(fractal, written_key_names);
  for (const auto& entry : write_keys(keyframe_section(), values)) {
    if (entry.first == "stretch") fractal.push_back(entry);
  }
  return in_braces({{"video", in_braces(video)},
                    {"fractal", in_braces(fractal)},
                    {"colouring", in_braces(all_colouring_keys(key.colouring, shot.dust))}});
}

bool same_survey(const Shot& a, const Shot& b) {
  // Ranks are those of the picture as it is framed.
  const bool ranked = b.uses_ranks();
  if (ranked && (!a.uses_ranks() || a.video.size != b.video.size || a.video.flip != b.video.flip)) return false;
  const auto same_keyframe = [&](const Keyframe& x, const Keyframe& y) {
    const SceneBuilder first = values_at(a, x);
    const SceneBuilder second = values_at(b, y);
    return (!ranked || x.view.rotation == y.view.rotation) &&
           std::ranges::all_of(keyframe_section().keys, [&](const Key& key) {
             return key.affects != Affects::survey || key.codec.write(first, key) == key.codec.write(second, key);
           });
  };
  return a.fractal == b.fractal && a.clears_dust() == b.clears_dust() &&
         std::ranges::equal(a.keyframes, b.keyframes, same_keyframe);
}

}  // namespace mandelreel
