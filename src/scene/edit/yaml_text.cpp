#include "scene/edit/yaml_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "base/text.h"
#include "scene/yaml/yaml_lint.h"

namespace mandelreel {
namespace {

constexpr std::string_view blanks = " \t\n";

std::string joined(const std::vector<std::string>& entries, const std::string& between) {
  std::string text;
  for (const std::string& entry : entries) text += (text.empty() ? "" : between) + entry;
  return text;
}

}  // namespace

std::string flow_text(const Node& node) {
  std::vector<std::string> parts;
  parts.reserve(node.items.size() + node.entries.size());
  for (const auto& item : node.items) parts.push_back(flow_text(*item));
  for (const Node::Entry& entry : node.entries) {
    // A user's own words are always quoted, so that none is taken for a number or for null.
    const bool is_words = has_word("text label", entry.key) && entry.value->kind == Node::Kind::scalar;
    parts.push_back(entry.key + ": " + (is_words ? yaml_quoted(entry.value->text) : flow_text(*entry.value)));
  }
  if (node.kind == Node::Kind::list) return '[' + joined(parts, ", ") + ']';
  if (node.kind == Node::Kind::map) return '{' + joined(parts, ", ") + '}';
  const bool plain =
      std::ranges::all_of(node.text, [](unsigned char c) { return std::isalnum(c) != 0 || c == '.' || c == '-'; });
  return plain ? node.text : yaml_quoted(node.text);
}

YamlText::YamlText(std::string text, std::string file, std::optional<std::size_t> shot)
    : text_(std::move(text)), file_(std::move(file)), shot_(shot) {
  read();
}

void YamlText::replace(Span span, const std::string& with) {
  text_.replace(span.begin, span.end - span.begin, with);
  try {
    read();
  } catch (const InputError&) {
    throw InputError({file_},
                     "that part of the scene is shared through an anchor or a merge; change it in your editor");
  }
}

std::string YamlText::comments_in(Span span) const {
  const std::size_t start = line_start(span.begin);
  const std::string indent(code_.find_first_not_of(' ', start) - start, ' ');
  std::string comments;
  for (std::size_t at = start; at <= text_.size() && line_end(at) < span.end; at = line_end(at) + 1) {
    const std::string_view line = std::string_view(text_).substr(at, line_end(at) - at);
    if (const std::size_t hash = comment_start(line); hash < line.size())
      comments += fmt::format("{}{}\n", indent, line.substr(hash));
  }
  return comments;
}

void YamlText::replace_keeping_comments(Span span, const std::string& with) {
  const std::size_t start = line_start(span.begin);
  replace({start, span.end}, comments_in(span) + text_.substr(start, span.begin - start) + with);
}

void YamlText::read() {
  document_ = parse_yaml(text_, file_);
  code_.clear();
  for (const std::string_view line : split(text_, '\n')) {
    const std::size_t comment = comment_start(line);
    code_ += without_quoted(line.substr(0, comment)) + std::string(line.size() - comment, ' ') + '\n';
  }
  code_.pop_back();
}

std::size_t YamlText::offset(const Place& place) const {
  std::size_t start = 0;
  for (int line = 1; line < place.line; ++line) start = line_end(start) + 1;
  return start + static_cast<std::size_t>(place.column - 1);
}

std::size_t YamlText::line_start(std::size_t at) const { return at == 0 ? 0 : code_.rfind('\n', at - 1) + 1; }

std::size_t YamlText::line_end(std::size_t at) const { return std::min(code_.find('\n', at), code_.size()); }

std::size_t YamlText::flow_end(std::size_t at) const {
  for (int depth = 0; at < code_.size(); ++at) {
    const char c = code_[at];
    if (depth == 0 && (c == ',' || c == ']' || c == '}')) break;
    depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
  }
  return code_.find_last_not_of(blanks, at - 1) + 1;
}

std::size_t YamlText::block_end(std::size_t at, std::size_t indent, bool takes_dashes) const {
  int depth = 0;
  for (std::size_t end = at;;) {
    for (const char c : std::string_view(code_).substr(at, line_end(at) - at))
      depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    end = code_.find_last_not_of(blanks, line_end(at)) + 1;
    at = code_.find_first_not_of(blanks, end);
    if (at == std::string::npos) return end;
    const std::size_t column = at - line_start(at);
    // A list may stand at its key's own indentation.
    if (depth <= 0 && column <= indent && !(takes_dashes && column == indent && code_.substr(at, 2) == "- "))
      return end;
  }
}

std::size_t YamlText::entry_end(const Node& map, const Node::Entry& entry) const {
  const std::size_t begin = offset(entry.place);
  return map.flow ? flow_end(begin) : block_end(begin, begin - line_start(begin), true);
}

const Node& YamlText::keyframes() const { return *top().find("keyframes"); }

YamlText::Span YamlText::top_span() const {
  if (shot_) return item_spans(*document_.find("shots")).at(*shot_);
  return {0, document_.flow ? text_.size() : entry_end(document_, document_.entries.back())};
}

std::vector<YamlText::Span> YamlText::item_spans(const Node& list) const {
  std::vector<Span> spans;
  std::size_t at = code_.find(list.flow ? '[' : '-', offset(list.place));
  const std::size_t indent = at - line_start(at);
  while (spans.size() < list.items.size()) {
    if (list.flow) at = code_.find_first_not_of(blanks, at + 1);
    spans.push_back({at, list.flow ? flow_end(at) : block_end(at, indent, false)});
    at = code_.find_first_not_of(blanks, spans.back().end);
  }
  return spans;
}

bool YamlText::keyframe_gives(std::size_t index, std::string_view key) const {
  return keyframes().items.at(index)->find(key) != nullptr;
}

std::string YamlText::keyframe_value(std::size_t index, std::string_view key) const {
  return flow_text(*keyframes().items.at(index)->find(key));
}

void YamlText::remove_from_map(const Node& map, Span within, std::string_view key) {
  const Node::Entry* entry = map.entry(key);
  if (entry == nullptr) return;
  const Span span{offset(entry->place), entry_end(map, *entry)};
  if (span.begin < within.begin || span.begin >= within.end)
    throw InputError({file_}, "that part of the scene is an alias of another; change it in your editor");
  const std::size_t next = std::min(code_.find_first_not_of(blanks, span.end), code_.size());
  if (map.flow) {
    const bool followed = code_[next] == ',';
    const std::size_t before = code_.find_last_not_of(blanks, span.begin - 1);
    return replace_keeping_comments(followed ? Span{span.begin, code_.find_first_not_of(blanks, next + 1)}
                                             : Span{code_[before] == ',' ? before : span.begin, span.end},
                                    "");
  }
  const std::size_t start = line_start(span.begin);
  if (code_.find_first_not_of(blanks, start) == span.begin)
    return replace({start, std::min(line_end(span.end) + 1, text_.size())},
                   comments_in({start, line_end(span.end) + 1}));
  // The entry shares its line with a list's dash.
  if (map.entries.size() == 1) return replace_keeping_comments(span, "{}");
  replace_keeping_comments({span.begin, next}, "");
}

void YamlText::remove_from_section(const std::string& section, std::string_view key) {
  const Node document = top();
  // A shot gives its own keys of the video at its top.
  if (section.empty() || (shot_ && section == "video")) return remove_from_map(document, top_span(), key);
  if (const Node::Entry* entry = document.entry(section))
    remove_from_map(*entry->value, {offset(entry->place), entry_end(document, *entry)}, key);
}

void YamlText::remove_from_keyframe(std::size_t index, std::string_view key) {
  const std::shared_ptr<const Node> map = keyframes().items.at(index);
  remove_from_map(*map, item_spans(keyframes()).at(index), key);
}

void YamlText::set_at_top(const std::string& key, const std::string& value) {
  const Node document = top();
  set_in_map(document, top_span(), key, value, "");
}

void YamlText::set_in_map(const Node& map, Span within, const std::string& key, const std::string& lines,
                          std::string_view in_place_of) {
  const std::size_t column = map.entries.empty() ? 0 : static_cast<std::size_t>(map.entries.back().place.column);
  const std::string value = replace_all(lines, "\n", '\n' + std::string(column + 1, ' '));
  const auto inside = [&](const Place& place) { return offset(place) >= within.begin && offset(place) < within.end; };
  if (!inside(map.place))
    throw InputError({file_}, "that part of the scene is an alias of another; change it in your editor");
  for (const Node::Entry& entry : map.entries) {
    if ((entry.key != key && entry.key != in_place_of) || !inside(entry.place)) continue;
    const std::size_t begin = offset(entry.place);
    const std::string typed = entry.key == key ? text_.substr(begin, code_.find(':', begin) - begin) : key;
    return replace_keeping_comments({begin, entry_end(map, entry)}, fmt::format("{}: {}", typed, value));
  }
  if (map.flow) {
    std::size_t end = flow_end(code_.find('{', offset(map.place)) + 1);
    for (std::size_t comma = 0; code_[comma = code_.find_first_not_of(blanks, end)] == ',';) end = flow_end(comma + 1);
    return replace({end, end}, (code_[end - 1] == '{' ? "" : code_[end - 1] == ',' ? " " : ", ") + key + ": " + value);
  }
  // A map that starts with an anchor has its keys on the next line.
  const std::size_t first = code_[offset(map.place)] == '&'
                                ? code_.find_first_not_of(blanks, line_end(offset(map.place)))
                                : offset(map.place);
  const std::size_t end = line_end(within.end);
  replace({end, end}, '\n' + std::string(first - line_start(first), ' ') + key + ": " + value);
}

// NOLINTNEXTLINE(misc-no-recursion): once, to make the section.
void YamlText::set_in_section(const std::string& section, const std::string& key, const std::string& value) {
  if (shot_ && section == "video") return set_at_top(key, value);
  const Node document = top();
  const Node::Entry* entry = document.entry(section);
  if (entry != nullptr && entry->value->kind == Node::Kind::map) {
    return set_in_map(*entry->value, {offset(entry->place), entry_end(document, *entry)}, key, value, "");
  }
  if (value.find('\n') != std::string::npos) {
    set_in_section(section, key, "[]");
    return set_in_section(section, key, value);
  }
  if (shot_) return set_at_top(section, '{' + key + ": " + value + '}');
  const Node::Entry& before =
      entry != nullptr ? *entry : *document.entry(document.entry("shots") != nullptr ? "shots" : "keyframes");
  const std::size_t begin = offset(before.place);
  const std::string indent(begin - line_start(begin), ' ');
  if (entry != nullptr && !document.flow)
    return replace({line_end(begin), line_end(begin)}, '\n' + indent + "  " + key + ": " + value);
  const std::string flow = section + ": {" + key + ": " + value + '}';
  if (entry != nullptr) return replace({begin, entry_end(document, *entry)}, flow);
  // At the end, so that it does not come between the keyframes and a comment above them.
  const std::size_t end = document.flow ? begin : line_end(entry_end(document, document.entries.back()));
  replace({end, end},
          document.flow ? flow + ", " : '\n' + indent + section + ":\n" + indent + "  " + key + ": " + value);
}

void YamlText::set_in_keyframe(std::size_t index, const std::string& key, const std::string& value,
                               std::string_view in_place_of) {
  const std::shared_ptr<const Node> map = keyframes().items.at(index);
  set_in_map(*map, item_spans(keyframes()).at(index), key, value, in_place_of);
}

void YamlText::replace_scalar(const Node& scalar, const std::string& value) {
  const std::size_t begin = offset(scalar.place);
  const std::size_t quote = scalar.quoted ? 1 : 0;
  if (text_.compare(begin + quote, scalar.text.size(), scalar.text) != 0)
    throw InputError(scalar.place, "this value is written in a way that cannot be edited here; write it plainly");
  replace({begin, begin + scalar.text.size() + 2 * quote}, value);
}

void YamlText::insert_item(std::string_view list, std::size_t index, const Entries& entries) {
  std::vector<std::string> lines;
  for (const auto& [key, value] : entries) lines.push_back(fmt::format("{}: {}", key, value));
  const std::vector<Span> spans = item_spans(*top().find(list));
  const std::size_t first = spans.front().begin;
  const std::string indent(first - line_start(first), ' ');
  const bool flow = top().find(list)->flow;
  const std::string item = flow ? in_braces(entries) : "- " + joined(lines, '\n' + indent + "  ");
  if (index == 0) return replace({first, first}, item + (flow ? ", " : '\n' + indent));
  const std::size_t end = flow ? spans.at(index - 1).end : line_end(spans.at(index - 1).end);
  replace({end, end}, (flow ? ", " : '\n' + indent) + item);
}

void YamlText::remove_item(std::string_view list, std::size_t index) {
  const std::vector<Span> spans = item_spans(*top().find(list));
  const Span span = spans.at(index);
  const Span lines{line_start(span.begin), line_end(span.end)};
  const bool alone = code_.find_first_not_of(blanks, lines.begin) == span.begin &&
                     code_.find_first_not_of(" \t,", span.end) >= lines.end;
  if (alone || !top().find(list)->flow) return replace({lines.begin, std::min(lines.end + 1, text_.size())}, "");
  replace_keeping_comments(index > 0 ? Span{spans[index - 1].end, span.end} : Span{span.begin, spans.at(1).begin}, "");
}

void YamlText::reorder_item(std::string_view list, std::size_t from, std::size_t to) {
  std::vector<Span> spans = item_spans(*top().find(list));
  for (std::size_t i = 0; !top().find(list)->flow && i < spans.size(); ++i) {
    std::size_t start = line_start(spans[i].begin);
    const auto is_comment = [&](std::size_t line) {
      return code_.find_first_not_of(blanks, line) >= start && trim(text_.substr(line, start - line)).starts_with('#');
    };
    while (start > 0 && is_comment(line_start(start - 1))) start = line_start(start - 1);
    spans[i] = {start, line_end(spans[i].end)};
  }
  std::vector<Span> order = spans;
  order.erase(order.begin() + static_cast<std::ptrdiff_t>(from));
  order.insert(order.begin() + static_cast<std::ptrdiff_t>(to), spans.at(from));
  std::string text;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    if (i > 0) text += text_.substr(spans[i - 1].end, spans[i].begin - spans[i - 1].end);
    text += text_.substr(order[i].begin, order[i].end - order[i].begin);
  }
  replace({spans.front().begin, spans.back().end}, text);
}

void YamlText::wrap_keyframes_in_shot() {
  const Node::Entry& entry = *document_.entry("keyframes");
  const Span span{offset(entry.place), entry_end(document_, entry)};
  const std::string body = text_.substr(span.begin, span.end - span.begin);
  const std::string indent(span.begin - line_start(span.begin), ' ');
  replace(span, document_.flow ? "shots: [{" + body + "}]"
                               : "shots:\n" + indent + "  - " + replace_all(body, "\n", "\n    "));
}

}  // namespace mandelreel
