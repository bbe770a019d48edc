#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

namespace mandelreel {

/// Where a value came from: a line of a file, a whole file (line 0), or a command-line option.
struct Place {
  std::string file;
  int line = 0;
  int column = 0;

  [[nodiscard]] std::string describe(const std::string& message) const {
    if (file.empty()) return message;
    if (line == 0) return file + ": " + message;
    return file + ':' + std::to_string(line) + ':' + std::to_string(column) + ": " + message;
  }
};

/// An error in the user's input: the scene, a file that the scene names, or the command. Nothing has been written.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Place& place, const std::string& message) : std::runtime_error(place.describe(message)) {}
};

/// An error in a value, thrown by code that does not know the value's `Place`. The caller adds that with `at_place`.
class ValueError : public InputError {
 public:
  explicit ValueError(const std::string& message) : InputError(message) {}
};

/// Something failed while working: a full disk, an encoder, too little memory.
class WorkError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A callback for messages that the user should see but need not act on.
using Notify = std::function<void(const std::string&)>;

/// Runs `read`, and rethrows any `ValueError` as an `InputError` that names `place`.
template <class Read>
auto at_place(const Place& place, const Read& read) {
  try {
    return read();
  } catch (const ValueError& error) {
    throw InputError(place, error.what());
  }
}

/// Applies `parse` to the text typed for a command-line option, if the option was given. Errors name the option.
template <class Parse>
auto option_value(const char* option, const std::optional<std::string>& typed, const Parse& parse)
    -> std::optional<decltype(parse(*typed))> {
  if (!typed) return std::nullopt;
  return at_place({option}, [&] { return parse(*typed); });
}

}  // namespace mandelreel
