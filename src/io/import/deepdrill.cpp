#include "base/text.h"
#include "io/import/entries.h"
#include "io/import/location.h"

namespace mandelreel {

Location parse_deepdrill_ini(std::string_view text, const std::string& file) {
  Entries entries(file);
  std::string section;
  int number = 0;
  for (const std::string_view whole_line : split(text, '\n')) {
    const std::string_view line = trim(whole_line.substr(0, whole_line.find_first_of("#;")));
    const std::size_t equals = line.find('=');
    ++number;
    if (line.starts_with('[') && line.ends_with(']')) {
      section = lower(trim(line.substr(1, line.size() - 2))) + '.';
    } else if (equals != std::string_view::npos) {
      entries.add(section + lower(trim(line.substr(0, equals))),
                  replace_all(std::string(trim(line.substr(equals + 1))), "\"", ""), number);
    } else if (!line.empty() && section == "location.") {
      throw InputError({file, number, 1}, "this line is not 'key = value'; keep each number on one line");
    }
  }
  Location location;
  location.centre = {entries.read("location.real", parse_coordinate),
                     entries.read("location.imag", parse_coordinate, "0")};
  location.zoom = entries.read("location.zoom", parse_zoom, "1");
  location.iterations = entries.whole("location.depth", "800");
  return location;
}

}  // namespace mandelreel
