#pragma once

#include "apps/cli/arguments.h"
#include "apps/cli/console.h"
#include "base/files.h"

namespace mandelreel::cli {

/// Thrown when the program that reads standard output has closed the pipe.
struct ReaderGone : std::exception {};

void run_command(const Arguments& arguments, Console& console);

/// Generates a zoom that follows the `--audio` song and writes it to the file `scene`, unless that already holds the
/// same text. Throws `InputError` if it holds anything else.
void fit_scene_to_song(const Arguments& arguments, const Path& scene, Console& console);

/// The `new` command.
void write_new_scene(const Arguments& arguments, Console& console);

/// Prints requested data on standard output. Throws `WorkError` if it cannot.
void print(std::string_view text);

}  // namespace mandelreel::cli
