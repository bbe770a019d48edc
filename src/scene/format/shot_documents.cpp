#include "scene/format/shot_documents.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.h"
#include "scene/format/document_reader.h"
#include "scene/format/keys.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

/// The keys of `video` that a shot may set for itself. The rest belong to the film.
constexpr std::string_view own_video_keys = "duration flip";

// clang-format off
constexpr std::array<Key, 9> shot_keys{{
    {"scene", "text", "", "A scene file to show. The shot's other keys win over its own."},
    {"dissolve", "time", "", "For how long it overlaps the shot before. By default there is a cut."},
    {"start", "time", "", "The time in its scene or keyframes at which it begins. By default, 0."},
    {"duration", "time", "", "Its length. By default, the time from its start to its last keyframe."},
    {"flip", "flag", "", "As video.flip, which is the default."},
    {"fractal", "fractal", "", "Keys in place of the film's. A formula starts afresh, but for the limit."},
    {"colouring", "colouring", "", "Keys in place of the film's. A look starts afresh."},
    {"keyframes", "keyframes", "", "Their times count from the shot's start."},
    {"annotations", "annotations", "", "Drawn over the film's."},
}};
// clang-format on

void put_entry(Node& map, const Node::Entry& entry) {
  std::erase_if(map.entries, [&](const Node::Entry& each) { return each.key == entry.key; });
  map.entries.push_back(entry);
}

/// A copy of one of a document's maps, which may be missing or empty.
Node section_of(const Node& document, std::string_view name) {
  const Node* map = document.find(name);
  if (map == nullptr || map->kind == Node::Kind::null) return {.kind = Node::Kind::map, .place = document.place};
  for (const Section& section : {video_section(), fractal_section(), colouring_section()}) {
    if (section.name == name) expect_keys(*map, names_in({section}));
  }
  return *map;
}

void put_section(Node& document, const std::string& name, Node map) {
  const Place place = map.place;
  put_entry(document, {name, place, std::make_shared<const Node>(std::move(map))});
}

/// Lays the `fractal` and the `colouring` of `over` on those of a document.
void merge_sections(Node& document, const Node& over) {
  for (const std::string name : {"fractal", "colouring"}) {
    const Node given = section_of(over, name);
    Node merged = section_of(document, name);
    std::erase_if(merged.entries, [&](const Node::Entry& entry) {
      return name == "fractal" ? given.find("formula") != nullptr && !entry.key.ends_with("iterations")
                               : given.find("look") != nullptr && is_part_of_look(entry.key);
    });
    for (const Node::Entry& entry : given.entries) put_entry(merged, entry);
    put_section(document, name, std::move(merged));
  }
}

/// Lays a shot's keys on a document. They come from a shot's entry, which is then its own `video`, or from a scene
/// file.
void merge_shot(Node& document, const Node& over, const Node& video) {
  merge_sections(document, over);
  Node merged = section_of(document, "video");
  for (const Node::Entry& entry : video.entries) {
    if (has_word(own_video_keys, entry.key)) put_entry(merged, entry);
  }
  put_section(document, "video", std::move(merged));
  if (const Node::Entry* keyframes = over.entry("keyframes")) put_entry(document, *keyframes);
  const Node* added = over.find("annotations");
  if (added == nullptr || added->kind == Node::Kind::null) return;
  Node list = *added;
  if (const Node* earlier = document.find("annotations"))
    list.items.insert(list.items.begin(), earlier->items.begin(), earlier->items.end());
  put_section(document, "annotations", std::move(list));
}

bool same_value(const Node* a, const Node* b) {  // NOLINT(misc-no-recursion): nesting is limited.
  if (a == nullptr || b == nullptr) return a == b;
  const auto same_entry = [](const Node::Entry& x, const Node::Entry& y) {  // NOLINT(misc-no-recursion)
    return x.key == y.key && same_value(x.value.get(), y.value.get());
  };
  return a->text == b->text && std::ranges::equal(a->entries, b->entries, same_entry) &&
         std::ranges::equal(a->items, b->items, same_value, &std::shared_ptr<const Node>::get,
                            &std::shared_ptr<const Node>::get);
}

class ShotLister {
 public:
  ShotLister(const Node& film, std::vector<std::string>& warnings) : film_(film), warnings_(warnings) {}

  /// `defaults` is the document that each shot starts from.
  void add_shots(const Node& list, const Node& defaults, const std::string& file) {  // NOLINT(misc-no-recursion)
    if (list.kind != Node::Kind::list || list.items.empty())
      throw InputError(list.place, "a list of shots belongs here; start each with '- ', as in '- scene: dive.yaml'");
    including_.push_back(followed(file));
    for (const auto& item : list.items) add_shot(*item, defaults, file);
    including_.pop_back();
  }

  std::vector<ShotDocument> shots;

 private:
  void add_shot(const Node& entry, Node document, const std::string& file) {  // NOLINT(misc-no-recursion)
    expect_keys(entry, names_in({shot_section()}));
    if (shots.size() == max_shots || including_.size() > max_nesting)
      throw InputError(entry.place, fmt::format("a film has at most {} shots, from scenes nested {} deep; use fewer",
                                                max_shots, max_nesting));
    const std::size_t first = shots.size();
    const Node* named = entry.find("scene");
    if (named == nullptr && entry.find("keyframes") == nullptr)
      throw InputError(entry.place, "this shot shows nothing; give it 'keyframes', or a 'scene' file");
    const Node included = named != nullptr ? document_named(*named) : Node{};
    document.place = entry.place;
    if (included.find("shots") != nullptr) {
      add_film(entry, included, std::move(document));
    } else {
      merge_shot(document, included, section_of(included, "video"));
      merge_shot(document, entry, entry);
      shots.push_back({std::move(document), named != nullptr ? path_of(*named).string() : file, nullptr});
      if (const Node::Entry* start = entry.entry("start")) shots.back().start = start->value;
      shots.back().gives_duration = entry.find("duration") != nullptr;
    }
    if (const Node::Entry* dissolve = entry.entry("dissolve")) shots[first].dissolve = dissolve->value;
  }

  void add_film(const Node& entry, const Node& included, Node defaults) {  // NOLINT(misc-no-recursion)
    for (const Node::Entry& each : entry.entries) {
      if (!has_word("scene dissolve", each.key))
        throw InputError(each.place,
                         fmt::format("that scene has shots of its own; give '{}' to one of those", each.key));
    }
    merge_sections(defaults, included);
    Node video = section_of(included, "video");
    std::erase_if(video.entries, [](const Node::Entry& each) { return each.key != "flip"; });
    merge_shot(defaults, {}, video);
    add_shots(*included.find("shots"), defaults, path_of(*entry.find("scene")).string());
  }

  Node document_named(const Node& name) {
    const Path path = path_of(name);
    if (!std::filesystem::is_regular_file(path))
      throw InputError(name.place, fmt::format("there is no scene '{}'; check its name and its folder", path.string()));
    const auto is_it = [&](const Path& each) {
      std::error_code missing;
      return std::filesystem::equivalent(each, path, missing);
    };
    if (std::ranges::any_of(including_, is_it))
      throw InputError(name.place, fmt::format("'{}' would include itself; name another scene", path.string()));
    Node document = parse_yaml(read_scene_text(path), path.string());
    check_top_level(document);
    warn_of_left_out(document, name);
    return document;
  }

  void warn_of_left_out(const Node& document, const Node& name) {
    const bool is_film = document.find("shots") != nullptr;
    const Node own = section_of(film_, "video");
    std::vector<std::string> keys;
    const Node video = section_of(document, "video");
    for (const Node::Entry& entry : video.entries) {
      const bool kept = entry.key == "flip" || (entry.key == "duration" && !is_film);
      if (!kept && !same_value(entry.value.get(), own.find(entry.key))) keys.push_back("video." + entry.key);
    }
    if (document.find("music") != nullptr && !same_value(document.find("music"), film_.find("music")))
      keys.emplace_back("music");
    if (is_film && document.find("annotations") != nullptr) keys.emplace_back("annotations");
    if (!keys.empty())
      warnings_.push_back(name.place.describe(
          fmt::format("the film's own settings are used in place of this scene's {}", fmt::join(keys, ", "))));
  }

  const Node& film_;
  std::vector<std::string>& warnings_;
  std::vector<Path> including_;
};

}  // namespace

Section shot_section() { return {"shots", shot_keys}; }

std::vector<ShotDocument> shot_documents(const Node& film, const std::string& file,
                                         std::vector<std::string>& warnings) {
  Node defaults{.kind = Node::Kind::map, .place = film.place};
  merge_sections(defaults, film);
  Node video = section_of(film, "video");
  std::erase_if(video.entries, [](const Node::Entry& entry) { return has_word("duration captions", entry.key); });
  put_section(defaults, "video", std::move(video));
  if (const Node::Entry* music = film.entry("music")) put_entry(defaults, *music);
  ShotLister lister(film, warnings);
  lister.add_shots(*film.find("shots"), defaults, file);
  return std::move(lister.shots);
}

}  // namespace mandelreel
