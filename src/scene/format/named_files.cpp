#include "scene/format/named_files.h"

#include <map>

#include "base/text.h"
#include "scene/format/values.h"

namespace mandelreel {

namespace {

void find_names(const Node& node, std::vector<const Node*>& names) {  // NOLINT(misc-no-recursion): nesting is limited.
  for (const auto& item : node.items) find_names(*item, names);
  for (const Node::Entry& entry : node.entries) {
    if (entry.value->kind == Node::Kind::scalar && may_name_file(entry.key)) names.push_back(entry.value.get());
    for (const auto& item : entry.value->items) {
      if (item->kind == Node::Kind::scalar && entry.key == "captions") names.push_back(item.get());
    }
    find_names(*entry.value, names);
  }
}

}  // namespace

std::vector<const Node*> names_of_files(const Node& document) {
  std::vector<const Node*> names;
  find_names(document, names);
  return names;
}

bool may_name_file(std::string_view key) {
  return has_word("audio captions look palette photo location file formulas image scene", key);
}

std::vector<std::string> file_names(const Node& document) {
  std::vector<std::string> names;
  for (const Node* name : names_of_files(document)) names.push_back(name->text);
  return names;
}

std::vector<Path> named_files(const Node& document) {
  // A name that is not there is sought through the whole folder, so each is looked up once.
  std::map<std::string, Path> found;
  std::vector<Path> files;
  for (const Node* name : names_of_files(document)) {
    if (!found.contains(name->text)) files.push_back(found[name->text] = path_of(*name));
  }
  return files;
}

std::vector<Path> input_files(const Film& film) {
  std::vector<Path> files;
  const auto add_those_of = [&](const auto& read) {
    if (read.document) std::ranges::copy(named_files(*read.document), std::back_inserter(files));
    files.emplace_back(read.file);
  };
  add_those_of(film);
  if (film.lists_shots) std::ranges::for_each(film.shots, add_those_of);
  for (const Shot& shot : film.shots) {
    for (const auto& look : shot.look_files) std::ranges::copy(named_files(*look.second), std::back_inserter(files));
  }
  return files;
}

}  // namespace mandelreel
