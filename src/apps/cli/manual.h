#pragma once

#include <string>
#include <vector>

namespace mandelreel::cli {

/// One command, as the parser knows it.
struct Usage {
  struct Option {
    std::string name;
    std::string letter;
    std::string value;  ///< Empty for a flag.
    std::string help;
  };

  std::string name;
  std::string summary;
  std::string operand;
  std::vector<Option> options;
};

/// Reference material made from the code, so that it cannot fall out of date.
std::string manual_page(const std::string& topic, const std::vector<Usage>& commands);

}  // namespace mandelreel::cli
