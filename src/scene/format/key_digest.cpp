#include "scene/format/key_digest.h"

#include "base/text.h"
#include "scene/format/look_file.h"
#include "scene/format/looks.h"

namespace mandelreel {

namespace {

class KeyDigester {
 public:
  KeyDigester(Digest& digest, const Shot& shot, const KeyFilter& covered, ImageIdentity images)
      : digest_(digest), shot_(shot), covered_(covered), images_(images) {}

  void add_document(const Node& document) {
    for (const Node::Entry& entry : document.entries) {
      // Each shot is a scene with a digest of its own.
      if (!covered_("", entry.key) && entry.key != "shots")
        add_value(digest_.add(entry.key), *entry.value, entry.key == "annotations");
    }
    for (const Section& section : {video_section(), fractal_section(), colouring_section(), music_section()})
      add_section(document.find(section.name), section, "", true);
    for (const Section& section : {keyframe_section(), colouring_section()})
      add_section(document.find("keyframes"), section, "keyframes", false);
  }

 private:
  /// `maps` is one map or a list of them, and `path` says where it stands. Only where nothing is inherited is
  /// giving a default the same as leaving it out.
  void add_section(const Node* maps, const Section& section, const std::string& path, bool skip_defaults) {
    if (maps == nullptr) return;
    for (std::size_t i = 0; i < maps->items.size(); ++i)
      add_section(maps->items[i].get(), section, path + '.' + std::to_string(i), skip_defaults);
    for (const Key& key : section.keys) {
      const Node* value = maps->find(key.name);
      if (value == nullptr || key.affects == Affects::nothing) continue;
      const std::string inner = path + '.' + std::string(section.name) + '.' + std::string(key.name);
      if (covered_(section.name, key.name)) {
        add_nested(key, *value, inner);
      } else if (!skip_defaults || !is_word(*value, key.default_value)) {
        digest_.add(inner);
        if (!is_left_to_pixels(key.name)) add_value(digest_, *value);
      }
    }
  }

  /// Digests what is nested in a key that the caller has covered, since the inner keys may not be covered.
  void add_nested(const Key& key, const Node& value, const std::string& path) {
    // An expression or a parameter, in place of one of the choices.
    if ((key.type == method_names || key.type == interior_method_names || key.type == driven_names) &&
        !has_word(key.type, lower(trim(value.text))))
      add_value(digest_.add(path), value);
    if (key.name == "layers") add_section(&value, layer_section(), path, false);
    if (key.name == "interior") add_section(&value, interior_section(), path, false);
    if (key.name != "look") return;
    if (names_look_file(value.text)) {
      // A film's own look is read only in the shots that use it, and is digested with them.
      const auto file = shot_.look_files.find({value.place.file, value.text});
      if (file != shot_.look_files.end()) add_section(file->second.get(), colouring_section(), path, false);
      return;
    }
    const Node keys = parse_yaml(std::string(look_named(value.text).keys), value.text);
    add_section(&keys, colouring_section(), path, false);
  }

  void add_value(Digest& digest, const Node& value, bool in_annotations = false) const {
    digest.add(value.kind, value.text, value.items.size(), value.entries.size());
    std::error_code not_a_file;
    if (!value.text.empty() && std::filesystem::is_regular_file(path_of(value), not_a_file))
      digest.add_file(path_of(value));
    for (const auto& item : value.items) add_value(digest, *item, in_annotations);
    for (const Node::Entry& entry : value.entries) {
      digest.add(entry.key);
      if (!in_annotations || !is_left_to_pixels(entry.key)) add_value(digest, *entry.value);
    }
  }

  [[nodiscard]] bool is_left_to_pixels(std::string_view key) const {
    return key == "image" && images_ == ImageIdentity::pixels;
  }

  Digest& digest_;
  const Shot& shot_;
  const KeyFilter& covered_;
  ImageIdentity images_;
};

void add_image_pixels(Digest& digest, const Shot& shot) {
  for (const Keyframe& key : shot.keyframes) {
    for (const ColourLayer& layer : key.colouring.layers) {
      if (const auto& image = layer.colour_map.written.image) digest.add(image->digest());
    }
  }
  for (const Annotation& annotation : shot.annotations) {
    if (annotation.image) digest.add(annotation.image->digest());
  }
}

}  // namespace

void add_given_keys(Digest& digest, const Shot& shot, const KeyFilter& covered, ImageIdentity images) {
  if (const auto* written = shot.fractal.as<Written>()) digest.add(written->formula->id());
  if (shot.document) KeyDigester(digest, shot, covered, images).add_document(*shot.document);
  if (images == ImageIdentity::pixels) add_image_pixels(digest, shot);
}

}  // namespace mandelreel
