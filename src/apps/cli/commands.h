#pragma once

#include "apps/cli/arguments.h"
#include "apps/cli/console.h"
#include "base/files.h"

namespace mandelreel::cli {

/// The program that was reading standard output has had enough.
struct ReaderGone : std::exception {};

void run_command(const Arguments& arguments, Console& console);

/// The `new` command.
/// Writes a dive for `--audio`, unless the same one is there already.
void fit_scene_to_song(const Arguments& arguments, const Path& scene, Console& console);

void write_new_scene(const Arguments& arguments, Console& console);

/// Prints requested data on standard output. Throws `WorkError` if it cannot.
void print(std::string_view text);

/// `parse` of an option's value, if it was given. Errors name the option.
template <class Parse>
auto option_value(const char* option, const Arguments::Text& typed, const Parse& parse)
    -> std::optional<decltype(parse(*typed))> {
  if (!typed) return std::nullopt;
  return at_place({option}, [&] { return parse(*typed); });
}

}  // namespace mandelreel::cli
