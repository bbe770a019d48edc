#pragma once

#include "apps/cli/arguments.h"
#include "apps/cli/console.h"
#include "base/files.h"

namespace mandelreel::cli {

/// The program that was reading standard output has had enough.
struct ReaderGone : std::exception {};

void run_command(const Arguments& arguments, Console& console);

/// Writes a dive for `--audio`, unless the same one is there already.
void fit_scene_to_song(const Arguments& arguments, const Path& scene, Console& console);

/// The `new` command.
void write_new_scene(const Arguments& arguments, Console& console);

/// Prints requested data on standard output. Throws `WorkError` if it cannot.
void print(std::string_view text);

}  // namespace mandelreel::cli
