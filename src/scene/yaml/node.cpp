#include "scene/yaml/node.h"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <map>
#include <sstream>

#include "base/text.h"
#include "scene/yaml/yaml_lint.h"

namespace mandelreel {
namespace {

/// No map in a scene has nearly this many keys.
constexpr std::size_t max_keys = 256;

/// Builds nodes from yaml-cpp's events. Its own tree accepts repeated keys, leaves `<<` unmerged,
/// and has no bound on aliases.
class Builder final : public YAML::EventHandler {
 public:
  explicit Builder(std::string file) : file_(std::move(file)) {}

  std::shared_ptr<const Node> root;

  void OnDocumentStart(const YAML::Mark&) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { finish(start(Node::Kind::null, mark), anchor); }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    Node node = start(Node::Kind::scalar, mark);
    node.text = value;
    node.quoted = tag == "!";
    node.weight += value.size() / 64;
    finish(std::move(node), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!anchors_.contains(anchor))
      throw InputError(place_of(mark), "this alias stands inside its own anchor; write the value out");
    attach(anchors_[anchor], place_of(mark));
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open(Node::Kind::list, mark, anchor, style);
  }

  void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open(Node::Kind::map, mark, anchor, style);
  }

  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  [[nodiscard]] Place place_of(const YAML::Mark& mark) const {
    return {file_, std::max(mark.line, 0) + 1, std::max(mark.column, 0) + 1};
  }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    bool awaits_value = false;
  };

  [[nodiscard]] Node start(Node::Kind kind, const YAML::Mark& mark) const {
    Node node;
    node.kind = kind;
    node.place = place_of(mark);
    return node;
  }

  void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor, YAML::EmitterStyle::value style) {
    if (open_.size() == max_nesting)
      throw InputError(place_of(mark),
                       fmt::format("values are nested over {} deep; check the indentation", max_nesting));
    open_.push_back({start(kind, mark), anchor});
    open_.back().node.flow = style == YAML::EmitterStyle::Flow;
  }

  void close() {
    Open last = std::move(open_.back());
    open_.pop_back();
    merge(last.node);
    finish(std::move(last.node), last.anchor);
  }

  void finish(Node node, YAML::anchor_t anchor) {
    // An empty value is reported at whatever follows it, so it takes its key's place.
    if (node.kind == Node::Kind::null && !open_.empty() && open_.back().awaits_value)
      node.place = open_.back().node.entries.back().place;
    const auto shared = std::make_shared<const Node>(std::move(node));
    if (anchor != YAML::NullAnchor) anchors_[anchor] = shared;
    attach(shared, shared->place);
  }

  void attach(const std::shared_ptr<const Node>& child, const Place& place) {
    if (open_.empty()) {
      root = child;
      return;
    }
    auto& [parent, anchor, awaits_value] = open_.back();
    parent.weight += child->weight;
    if (parent.weight > max_values)
      throw InputError(
          place, fmt::format("with its aliases written out, the scene has over {} values; use fewer", max_values));
    if (parent.kind == Node::Kind::list) {
      parent.items.push_back(child);
    } else if (std::exchange(awaits_value, !awaits_value)) {
      parent.entries.back().value = child;
    } else {
      add_key(parent, *child, place);
    }
  }

  static void add_key(Node& map, const Node& key, const Place& place) {
    if (key.kind != Node::Kind::scalar) throw InputError(place, "a key is missing here; write 'name: value'");
    if (map.entries.size() == max_keys) throw InputError(place, "this has far too many keys; check the indentation");
    const std::string name = canonical_key(key.text);
    if (const Node::Entry* earlier = map.entry(name)) {
      throw InputError(place,
                       fmt::format("{} is given twice, first on line {}; remove one, or start a new keyframe with '- '",
                                   quoted_text(name), earlier->place.line));
    }
    map.entries.push_back({name, place, nullptr});
  }

  static void merge(Node& map) {
    const auto found = std::ranges::find(map.entries, "<<", &Node::Entry::key);
    if (found == map.entries.end()) return;
    const Node::Entry merged = *found;
    map.entries.erase(found);
    for (const auto& source :
         merged.value->kind == Node::Kind::list ? merged.value->items : std::vector{merged.value}) {
      if (source->kind != Node::Kind::map)
        throw InputError(merged.place, "'<<' merges keys and values; give it an alias of some, like *name");
      for (const Node::Entry& entry : source->entries) {
        if (map.entry(entry.key) == nullptr && map.entries.size() < max_keys) map.entries.push_back(entry);
      }
    }
  }

  std::string file_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, std::shared_ptr<const Node>> anchors_;
};

}  // namespace

std::string canonical_key(std::string_view key) {
  std::string name = lower(trim(key));
  for (const auto& [from, to] :
       {std::pair{"center", "centre"}, {"color", "colour"}, {"gray", "grey"}, {"motion-", "motion_"}}) {
    name = replace_all(std::move(name), from, to);
  }
  return name;
}

Node parse_yaml(const std::string& text, const std::string& file) {
  lint_yaml(text, file);
  std::istringstream stream(text);
  Builder builder(file);
  try {
    YAML::Parser parser(stream);
    Node document;
    document.place = {file, 1, 1};
    // A stray comma makes the parser yield empty documents for ever, so this never reads to the end.
    for (int i = 0; i < 4 && parser.HandleNextDocument(builder); ++i) {
      if (i == 3) throw InputError(builder.root->place, "this is not YAML; remove the stray punctuation");
      if (builder.root->kind == Node::Kind::null) continue;
      if (document.kind != Node::Kind::null)
        throw InputError(builder.root->place,
                         "a second document starts here; keep one scene in a file, and remove the '---'");
      document = *builder.root;
    }
    return document;
  } catch (const YAML::Exception& error) {
    const bool of_backslash =
        error.msg.starts_with(YAML::ErrorMsg::INVALID_ESCAPE) || error.msg == YAML::ErrorMsg::INVALID_HEX;
    const char* remedy = of_backslash
                             ? "between double quotes a backslash begins an escape, so put a path in single quotes"
                             : "check the indentation, brackets and quotes";
    throw InputError(builder.place_of(error.mark), fmt::format("this is not valid YAML ({}); {}", error.msg, remedy));
  }
}

}  // namespace mandelreel
