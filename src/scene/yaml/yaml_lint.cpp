#include "scene/yaml/yaml_lint.h"

#include <fmt/format.h>

#include "base/text.h"
#include "scene/yaml/node.h"

namespace mandelreel {
namespace {

bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

/// Whether a value could start just after `before`, the line so far.
bool value_may_start(std::string_view before) {
  const std::size_t last = before.find_last_not_of(" \t");
  return last == std::string_view::npos || is_one_of(before[last], ":[{,") ||
         (before[last] == '-' && last + 1 < before.size());
}

/// The #colour at `hash`, if one stands there where a colour belongs.
std::string_view unquoted_colour(std::string_view line, std::size_t hash, bool in_brackets) {
  const std::size_t end = std::min(line.find_first_not_of("0123456789abcdefABCDEF", hash + 1), line.size());
  const std::string_view rest = trim(line.substr(end));
  if ((end - hash != 4 && end - hash != 7) || (!rest.empty() && !is_one_of(rest[0], ",]}#"))) return "";
  const std::string before = canonical_key(trim(line.substr(0, hash)));
  if (before.empty() ? !in_brackets : !value_may_start(line.substr(0, hash))) return "";
  const bool after_colour_key =
      before.ends_with("colour:") || before.ends_with("interior:") || before.ends_with("palette:");
  return after_colour_key || !before.ends_with(':') ? line.substr(hash, end - hash) : "";
}

}  // namespace

std::string without_quoted(std::string_view line) {
  std::string bare(line);
  char quote = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quote == 0) {
      if (is_one_of(line[i], "\"'") && value_may_start(line.substr(0, i))) quote = line[i];
    } else if (line.substr(i, 2) == (quote == '"' ? "\\\"" : "''") || (quote == '"' && line.substr(i, 2) == "\\\\")) {
      bare[i] = bare[i + 1] = '_';
      ++i;
    } else if (line[i] == quote) {
      quote = 0;
    } else {
      bare[i] = '_';
    }
  }
  return bare;
}

std::size_t comment_start(std::string_view line) {
  const std::string bare = without_quoted(line);
  for (std::size_t i = bare.find('#'); i != std::string::npos; i = bare.find('#', i + 1)) {
    if (i == 0 || is_one_of(bare[i - 1], " \t[,")) return i;
  }
  return line.size();
}

void lint_yaml(std::string_view text, const std::string& file) {
  int number = 0;
  std::size_t depth = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const auto refuse = [&](std::size_t at, const std::string& message) {
      throw InputError({file, number, static_cast<int>(at) + 1}, message);
    };
    if (line.starts_with("```")) refuse(0, "this is a Markdown fence, copied along with the scene; delete both fences");
    const std::size_t comment = comment_start(line);
    const std::string code = without_quoted(line.substr(0, comment));
    const std::size_t first = code.find_first_not_of(" \t");
    if (depth == 0 && first != std::string::npos && code.find('\t') < first)
      refuse(code.find('\t'), "a tab indents this line, which YAML does not allow; indent with spaces");
    for (std::size_t i = 0; i < code.size(); ++i) {
      const std::string_view rest = std::string_view(code).substr(i);
      const bool curly = rest.starts_with("\u201c") || rest.starts_with("\u201d") || rest.starts_with("\u2018") ||
                         rest.starts_with("\u201e");
      if (curly && value_may_start(line.substr(0, i)))
        refuse(i, "curly quotes are not quotes to YAML; retype them as straight ones (\")");
      if (is_one_of(code[i], "]}") && depth > 0) --depth;
      if (is_one_of(code[i], "[{") && ++depth > max_nesting)
        refuse(i, fmt::format("brackets are nested over {} deep; close some of them", max_nesting));
    }
    if (const std::string_view colour = comment < line.size() ? unquoted_colour(line, comment, depth > 0) : "";
        !colour.empty()) {
      refuse(comment, fmt::format("YAML takes {0} for a comment; put it in quotes: \"{0}\"", colour));
    }
  }
}

}  // namespace mandelreel
