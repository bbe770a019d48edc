#pragma once

#include <optional>
#include <string>
#include <vector>

namespace mandelreel::cli {

/// The command line as it was typed. Each command reads the values that it needs, so that numbers
/// are spelled as they are in scenes and their errors read alike.
struct Arguments {
  using Text = std::optional<std::string>;

  std::string command;
  std::string scene;
  std::vector<std::string> parts;
  Text output;

  Text size, fps, quality, bits;
  std::vector<std::string> settings;
  int threads = 0;
  bool quiet = false;

  Text frames, part, codec, crf, preset, memory, cache, cache_size, max_size, encoder, plan;
  std::vector<std::string> encoder_options;
  bool direct = false;

  Text time, to;
  bool json = false;

  Text from, dive, seed, near, duration, look, formula, power, audio, name, route, start, formulas;
  Text speed, mood, palette, colour_seed, revise, reroll;
  int choices = 0;
  int shots = 0;
  bool loop = false;
  bool terrain = false;
  bool force = false;

  int part_count = 0;
  bool dry_run = false;
  std::vector<std::string> sbatch_options;

  int port = 0;
  bool no_open = false;

  std::string topic;
};

/// Parses `main`'s arguments. Returns nothing if they only ask for help, the version or `docs`, which is then printed.
/// Throws `InputError`.
std::optional<Arguments> parse_arguments(const std::vector<std::string>& typed);

}  // namespace mandelreel::cli
