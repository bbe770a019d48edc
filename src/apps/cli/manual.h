#pragma once

#include <string>
#include <vector>

namespace mandelreel::cli {

/// One command, as the parser knows it.
struct Usage {
  struct Option {
    std::string name;
    std::string letter;  ///< The short name, such as o for -o. May be empty.
    std::string value;   ///< The placeholder for the option's value, such as FILE. Empty for a flag.
    std::string help;
  };

  std::string name;
  std::string summary;
  std::string operand;  ///< The name of the positional argument, such as SCENE. May be empty.
  std::vector<Option> options;
};

/// The text that `mandelreel docs TOPIC` prints. It is made from the code, so that it cannot fall out of date. Throws
/// `InputError` for an unknown topic.
std::string manual_page(const std::string& topic, const std::vector<Usage>& commands);

}  // namespace mandelreel::cli
