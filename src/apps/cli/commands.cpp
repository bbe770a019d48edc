#include "apps/cli/commands.h"

#include <fmt/format.h>

#include <cerrno>

#include "api/calls.h"
#include "api/scene_source.h"
#include "apps/studio/server.h"
#include "base/platform/programs.h"
#include "base/platform/terminal.h"
#include "base/text.h"
#include "colour/palette/builtin_palettes.h"
#include "io/import/fractint_par.h"
#include "io/import/numbers.h"
#include "jobs/cluster/slurm.h"
#include "jobs/export/join.h"
#include "jobs/sheets/catalogue.h"
#include "jobs/sheets/par_sheet.h"
#include "scene/format/looks.h"
#include "scene/format/reader.h"

namespace mandelreel::cli {
namespace {

std::vector<Setting> settings_of(const Arguments& arguments) {
  std::vector<Setting> settings;
  if (arguments.look) settings.push_back({"look", *arguments.look, "--look"});
  for (const Override& change : overrides_of(arguments.settings)) {
    // A bare `look` is not a key of a scene, so `--set look=` must be refused and not taken for `--look`.
    settings.push_back({change.key == "look" ? ".look" : change.key, change.value, change.option});
  }
  for (const auto& [key, value] : {std::pair{"size", arguments.size},
                                   {"fps", arguments.fps},
                                   {"quality", arguments.quality},
                                   {"bits", arguments.bits}}) {
    if (value) settings.push_back({fmt::format("video.{}", key), *value, fmt::format("--{}", key)});
  }
  if (arguments.audio) settings.push_back({"video.audio", yaml_quoted(*arguments.audio), "--audio"});
  return settings;
}

Movie movie_of(const Arguments& arguments) { return Movie::open(arguments.scene, settings_of(arguments)); }

/// Reads the scene directly, for the commands that the public API does not have.
Film scene_of(const Arguments& arguments, Console& console) {
  Film scene = SceneSource::open(arguments.scene, settings_of(arguments)).read();
  for (const std::string& warning : scene.warnings) console.warn(warning);
  return scene;
}

Path output_of(const Arguments& arguments, const std::string& ending) {
  return arguments.output.value_or((arguments.scene == "-" ? "scene" : Path(arguments.scene).stem().string()) + ending);
}

Frames parse_frames(std::string_view text) {
  const std::vector<std::string_view> ends = split(text, ':');
  if (ends.size() != 2) throw ValueError(quoted_text(text) + " is not a range; write it like 100:200, 100: or :200");
  const auto end = [&](std::size_t i, std::int64_t open) {
    return ends[i].empty() ? open : static_cast<std::int64_t>(parse_whole(ends[i], 0, 1e15));
  };
  return {end(0, 0), end(1, max_frames)};
}

RenderSettings::Part parse_part(std::string_view text) {
  const std::vector<std::string_view> halves = split(text, '/');
  if (halves.size() != 2) throw ValueError(quoted_text(text) + " is not a part; write it like 2/8");
  const auto count = static_cast<double>(parse_whole(halves[1], 1, max_frames));
  return {static_cast<std::int64_t>(parse_whole(halves[0], 1, count)), static_cast<std::int64_t>(count)};
}

/// A suffix for the default output's name, which keeps a part or a range of frames from replacing the whole video or
/// another part.
std::string selection_name(const RenderSettings& request) {
  if (request.part) return fmt::format("-part-{}-of-{}", request.part->number, request.part->count);
  if (request.from || request.to)
    return fmt::format("-from-{:g}-to-{}", request.from.value_or(0),
                       request.to ? fmt::format("{:g}", *request.to) : "end");
  if (!request.frames) return "";
  const auto [first, end] = *request.frames;
  return fmt::format("-frames-{}-{}", first, end == max_frames ? "end" : std::to_string(end));
}

RenderSettings render_settings_of(const Arguments& arguments) {
  const auto parse_crf = [](std::string_view text) { return parse_number(text, 0, 63); };
  RenderSettings request{option_value("--frames", arguments.frames, parse_frames),
                         option_value("--part", arguments.part, parse_part),
                         {arguments.codec.value_or(""),
                          option_value("--crf", arguments.crf, parse_crf),
                          arguments.preset.value_or(""),
                          arguments.encoder.value_or(""),
                          {},
                          option_value("--max-size", arguments.max_size, parse_bytes)},
                         arguments.direct,
                         option_value("--memory", arguments.memory, parse_bytes),
                         arguments.cache.value_or(""),
                         option_value("--cache-size", arguments.cache_size, parse_bytes),
                         arguments.plan.value_or("")};
  request.from = option_value("--from", arguments.from, parse_time);
  request.to = option_value("--to", arguments.to, parse_time);
  for (const std::string& option : arguments.encoder_options) {
    const std::size_t equals = option.find('=');
    if (equals == 0 || equals == std::string::npos)
      throw InputError(
          fmt::format("--encoder-option {} is not a key and a value; write it like tune=film", quoted_text(option)));
    request.encoder.options[option.substr(0, equals)] = option.substr(equals + 1);
  }
  return request;
}

Path video_output_of(const Arguments& arguments) {
  return output_of(arguments, selection_name(render_settings_of(arguments)) + ".mp4");
}

RenderRequest request_of(const Arguments& arguments) {
  return request_for(video_output_of(arguments), render_settings_of(arguments));
}

/// The value of `--time`, in seconds. Warns if that is beyond `length`, the video's length.
double time_of(const Arguments& arguments, double length, Console& console) {
  const double time = option_value("--time", arguments.time, parse_time).value_or(0);
  if (length > 0 && time > length + 1e-6)
    console.warn(fmt::format("--time {:g} is after the video's end at {:g} s", time, length));
  return time;
}

void announce(const Path& output, Console& console, const std::string& detail = "") {
  std::error_code missing;
  const auto bytes = static_cast<double>(std::filesystem::file_size(output, missing));
  console.say(
      fmt::format("wrote {}{}{}", output.string(), missing ? "" : fmt::format(" ({})", describe_bytes(bytes)), detail));
}

/// Returns the arguments with a scene. If they name none, one is fitted to the `--audio` song and written.
Arguments with_scene(Arguments arguments, Console& console) {
  if (!arguments.scene.empty()) return arguments;
  if (!arguments.audio)
    throw InputError("SCENE is required, or --audio FILE to fit one to a song; see 'mandelreel render --help'");
  const Path output = arguments.output.value_or("");
  Path scene = container_of(output) ? output : output.parent_path() / Path(*arguments.audio).filename();
  arguments.scene = scene.replace_extension(".yaml").string();
  static_cast<void>(request_of(arguments));
  // These mean something else to `new`, and `render` applies the settings itself.
  Arguments of_new = arguments;
  of_new.from.reset();
  of_new.settings.clear();
  fit_scene_to_song(of_new, scene, console);
  return arguments;
}

ByteSink standard_output() {
  if (is_terminal(Stream::output))
    throw InputError("-o - writes raw video; pipe it into a program, as in: mandelreel render scene.yaml -o - | mpv -");
  outlive_reader();
  return print;
}

void render(const Arguments& typed, Console& console) {
  const Stopwatch watch;
  const Arguments arguments = with_scene(typed, console);
  RenderSettings request = render_settings_of(arguments);
  const Path output = video_output_of(arguments);
  if (output == "-") request.pipe = standard_output();
  const RenderSummary report = movie_of(arguments).render(output, request, console.options());
  // Under --max-size the file may have fewer and smaller frames than were rendered, and a notice has said so.
  const std::string made =
      request.encoder.max_bytes
          ? ""
          : fmt::format(": {} frames at {}x{}", report.frames.end - report.frames.first, report.width, report.height);
  announce(request.pipe ? "standard output" : output, console, made + " in " + describe_duration(watch.seconds()));
  console.say(fmt::format(
      "  survey {}, reference orbits {}, iterating {} ({:.1f} million samples), colouring and encoding {}",
      describe_duration(report.surveying), describe_duration(report.references), describe_duration(report.iterating),
      static_cast<double>(report.samples) / 1e6, describe_duration(report.drawing)));
}

void frame(const Arguments& arguments, Console& console) {
  const Movie movie = movie_of(arguments);
  movie.save_frame(time_of(arguments, movie.duration(), console), output_of(arguments, "-frame.png"),
                   console.options());
  announce(output_of(arguments, "-frame.png"), console);
}

void preview(const Arguments& arguments, Console& console) {
  const Path output = output_of(arguments, "-preview.png");
  const PreviewSettings request{.keeps_size = arguments.size.has_value(),
                                .keeps_fps = arguments.fps.has_value(),
                                .keeps_quality = arguments.quality.has_value(),
                                .from = option_value("--from", arguments.from, parse_time),
                                .to = option_value("--to", arguments.to, parse_time)};
  if (ParFile::has_entries(arguments.scene)) {
    if (arguments.look || arguments.from || arguments.to)
      throw InputError(
          "--look, --from and --to are for a scene; leave them out, or make one with 'mandelreel new --from'");
    if (!arguments.settings.empty() || arguments.size || arguments.fps || arguments.quality)
      console.control().notify(
          "--set, --size, --fps and --quality are for a scene, and are not used in a sheet of entries");
    draw_par_sheet(arguments.scene, arguments.name.value_or(""), arguments.formulas.value_or(""), output,
                   console.control());
  } else {
    if (arguments.name || arguments.formulas)
      throw InputError("--name and --formulas are for a .par or .frm file; leave them out");
    movie_of(arguments).preview(output, request, console.options());
  }
  announce(output, console);
}

void info(const Arguments& arguments, Console& console) {
  const Movie movie = movie_of(arguments);
  const Info description = movie.info(time_of(arguments, movie.duration(), console), console.options());
  print(arguments.json ? description.json : description.text);
}

void palettes(const Arguments& arguments, Console& console) {
  if (arguments.output) {
    draw_palettes(*arguments.output, console.control());
    return announce(*arguments.output, console);
  }
  for (const BuiltinPalette& palette : builtin_palettes())
    print(fmt::format("{:17}{}\n", palette.name, palette.description));
}

void list_looks(const Arguments& arguments, Console& console) {
  const bool of_scene = arguments.scene == "-" || Path(arguments.scene).has_extension() ||
                        std::filesystem::is_regular_file(arguments.scene);
  if (!of_scene && (arguments.time || (arguments.output && !arguments.scene.empty())))
    throw InputError(
        "the looks are drawn all together, on a scene or on a place of their own; give a scene, or only -o");
  if (of_scene) {
    const Film scene = scene_of(arguments, console);
    const Path output = output_of(arguments, "-looks.png");
    draw_looks(scene, arguments.time ? time_of(arguments, scene.length(), console) : scene.duration() / 2, output,
               console.control());
    return announce(output, console);
  }
  if (arguments.output) {
    draw_looks(std::nullopt, 0, *arguments.output, console.control());
    return announce(*arguments.output, console);
  }
  if (!arguments.scene.empty()) return print(at_place({"looks"}, [&] { return look_named(arguments.scene).text(); }));
  for (const Look& look : looks()) print(fmt::format("{:15}{}\n", look.name, look.description));
}

void join(const Arguments& arguments, Console& console) {
  const RenderRequest request = request_of(arguments);
  std::vector<Path> parts;
  for (const std::string& part : arguments.parts) std::ranges::copy(files_named_by(part), std::back_inserter(parts));
  join_parts(parts, request.output, request.max_bytes, console.control());
  announce(request.output, console);
}

void submit(const Arguments& arguments, Console& console) {
  if (!has_posix_shell())
    throw InputError("Slurm does not run on Windows; submit from the cluster, or run render --part on each machine");
  if (arguments.scene == "-") throw InputError("each job reads the scene for itself; save it as a file, and name that");
  std::vector<std::string> options;
  for (const std::string& setting : arguments.settings) options.push_back("--set=" + setting);
  for (const std::string& option : arguments.encoder_options) options.push_back("--encoder-option=" + option);
  for (const auto& [name, value] : {std::pair{"size", arguments.size},
                                    {"look", arguments.look},
                                    {"encoder", arguments.encoder},
                                    {"fps", arguments.fps},
                                    {"quality", arguments.quality},
                                    {"bits", arguments.bits},
                                    {"codec", arguments.codec},
                                    {"crf", arguments.crf},
                                    {"preset", arguments.preset},
                                    {"memory", arguments.memory},
                                    {"cache", arguments.cache},
                                    {"cache-size", arguments.cache_size}}) {
    if (value) options.push_back(fmt::format("--{}={}", name, *value));
  }
  if (arguments.direct) options.emplace_back("--direct");
  if (arguments.threads > 0) options.push_back(fmt::format("--threads={}", arguments.threads));
  const SubmitRequest request{own_program(),        arguments.scene,          request_of(arguments), options,
                              arguments.part_count, arguments.sbatch_options, arguments.dry_run};
  print(submit_render(scene_of(arguments, console), request, console.control()));
}

void studio(const Arguments& arguments, Console& console) {
  if (arguments.scene == "-") throw InputError("the studio saves to its scene's file; name one");
  if (arguments.from && !arguments.scene.empty()) throw InputError("--from begins a new scene; give that or a scene");
  const auto ready = [&](const std::string& address) {
    print(address + '\n');
    console.say("the studio runs until Ctrl-C");
  };
  serve_studio({arguments.scene.empty() ? "scene.yaml" : arguments.scene, arguments.port, !arguments.no_open,
                arguments.threads, ready, arguments.scene.empty(), arguments.from.value_or("")},
               console.control());
}

}  // namespace

void print(std::string_view text) {
  if (write_to(Stream::output, text)) return;
  if (errno == EPIPE) throw ReaderGone();
  throw_write_error("standard output");
}

void run_command(const Arguments& arguments, Console& console) {
  const std::map<std::string, void (*)(const Arguments&, Console&)> commands{
      {"render", render},     {"frame", frame},      {"preview", preview}, {"info", info},     {"new", write_new_scene},
      {"palettes", palettes}, {"looks", list_looks}, {"join", join},       {"submit", submit}, {"studio", studio}};
  commands.at(arguments.command)(arguments, console);
}

}  // namespace mandelreel::cli
