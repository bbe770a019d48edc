#include "apps/cli/arguments.h"

#include <CLI/CLI.hpp>

#include "apps/cli/manual.h"
#include "base/errors.h"
#include "base/text.h"
#include "base/threads/thread_limit.h"

namespace mandelreel::cli {
namespace {

/// Declares the options of one command.
class Command {
 public:
  Command(CLI::App& app, Arguments& arguments, const char* name, const char* summary)
      : app_(*app.add_subcommand(name, summary)), to_(arguments) {
    app_.set_version_flag("--version", app.version(), "Print the version");
  }

  Command& text(const char* names, const char* type, Arguments::Text& value, const char* help, bool required = false) {
    app_.add_option_function<std::string>(
            names, [&value](const std::string& typed) { value = typed; }, help)
        ->type_name(type)
        ->required(required);
    return *this;
  }

  Command& number(const char* name, int& value, int least, int most, const char* help, bool required = false) {
    app_.add_option(name, value, help)
        ->check(CLI::Range(least, most).description(""))
        ->type_name("N")
        ->required(required);
    return *this;
  }

  void list(const char* name, std::vector<std::string>& values, const char* help) {
    app_.add_option(name, values, help)
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  Command& flag(const char* name, bool& value, const char* help) {
    app_.add_flag(name, value, help);
    return *this;
  }

  template <class Value>
  Command& positional(const char* name, Value& value, const char* help, bool required = true) {
    app_.add_option(name, value, help)
        ->type_name("")
        ->required(required)
        ->multi_option_policy(std::is_same_v<Value, std::string> ? CLI::MultiOptionPolicy::Throw
                                                                 : CLI::MultiOptionPolicy::TakeAll);
    return *this;
  }

  Command& output(const char* help, bool required = false) {
    return text("-o,--output", "FILE", to_.output, help, required);
  }

  Command& running() {
    return number("--threads", to_.threads, 0, max_threads, "Threads to use; by default, one for each core")
        .flag("-q,--quiet", to_.quiet, "Print only warnings and errors");
  }

  Command& scene(bool required = true) {
    positional("SCENE", to_.scene, "The scene file, or - for standard input", required);
    text("--size", "SIZE", to_.size, "WIDTHxHEIGHT, or 360p, 720p, 1080p, 4k, square or vertical");
    text("--fps", "RATE", to_.fps, "Frames a second");
    text("--quality", "NAME", to_.quality, "draft, standard, high or master");
    text("--bits", "8|16", to_.bits, "Bits a channel in PNG and FFV1 output");
    text("--look", "NAME", to_.look,
         "One of the looks or a file of colouring keys, in place of all the scene's colouring");
    return settings().running();
  }

  Command& settings() {
    list("--set", to_.settings, "Replace a value of the scene, as in --set colouring.palette=ice");
    return *this;
  }

  Command& max_size() {
    return text("--max-size", "SIZE", to_.max_size,
                "For GIF and WebP: lower the colours, rate and size to fit, as in 8MB");
  }

  Command& rendering() {
    flag("--direct", to_.direct, "Make every frame from its own samples");
    text("--codec", "NAME", to_.codec, "h264, h265, av1, vp9, prores or ffv1");
    text("--encoder", "NAME", to_.encoder, "In place of --codec, any of FFmpeg's encoders by its own name");
    list("--encoder-option", to_.encoder_options, "An option of that encoder, or of the usual one");
    text("--crf", "N", to_.crf, "The encoder's quality; lower is better");
    text("--preset", "NAME", to_.preset, "The encoder's speed, such as veryfast or slow");
    text("--memory", "SIZE", to_.memory, "The most memory to use, as in 2GiB");
    text("--cache", "DIR", to_.cache, "Keep samples and reference orbits in this folder for later renders");
    return text("--cache-size", "SIZE", to_.cache_size,
                "The most that the cache may hold; by default 20GiB, or a larger size given before")
        .max_size();
  }

  Command& sbatch_options() {
    for (const char* name : {"-p,--partition", "-A,--account", "-t,--time", "-c,--cpus-per-task", "--mem",
                             "--mem-per-cpu", "--qos", "-C,--constraint", "--reservation", "-w,--nodelist",
                             "-x,--exclude", "-J,--job-name", "--mail-type", "--mail-user"}) {
      const auto pass = [&options = to_.sbatch_options, name](const std::string& value) {
        options.push_back(std::string(split(name, ',').back()) + '=' + value);
      };
      app_.add_option_function<std::string>(name, pass, "As for sbatch")
          ->type_name("VALUE")
          ->group("Passed to sbatch, with anything after --");
    }
    return *this;
  }

 private:
  CLI::App& app_;
  Arguments& to_;
};

void declare_commands(CLI::App& app, Arguments& to) {
  Command(app, to, "render", "Render the video")
      .output(
          "A .mp4, .gif, .webm, .mov, .mkv or .webp, frames/%05d.png, .exr or .npy, or - for Y4M on standard output; "
          "by "
          "default the scene's name with .mp4")
      .scene(false)
      .text("--audio", "FILE", to.audio, "The soundtrack. With no scene, one is fitted to it and kept beside the video")
      .text("--frames", "A:B", to.frames, "Only the frames from A up to but not including B")
      .text("--from", "T", to.from, "In place of --frames, the time at which it starts")
      .text("--to", "T", to.to, "In place of --frames, the time at which it ends")
      .text("--part", "K/N", to.part, "Only part K, from 1, of N that take equally long")
      .text("--plan", "FILE", to.plan,
            "Take colours, limits and part ends from another part, or from a .json that the first render writes")
      .rendering();
  Command(app, to, "frame", "Render one picture")
      .output(
          "A .png, .jpg or .exr, a .npy of smooth counts, or a .kfr location; by default the scene's name with "
          "-frame.png")
      .text("--time", "T", to.time, "The time in the video; by default 0")
      .scene();
  Command(app, to, "preview", "Make a contact sheet or a small video, in seconds")
      .output("A .png, .mp4 or .gif; by default the scene's name with -preview.png")
      .text("--name", "NAME", to.name, "If SCENE is a .par or .frm file, the entry from which its sheet starts")
      .text("--formulas", "DIR", to.formulas,
            "A folder under which to look for the .frm and .map files that a .par file names")
      .text("--from", "T", to.from, "The time at which it starts; by default 0")
      .text("--to", "T", to.to, "The time at which it ends; by default the video's end")
      .scene();
  Command(app, to, "info", "Check a scene and print its plan")
      .flag("--json", to.json, "Print JSON")
      .text("--time", "T", to.time, "The time of the camera shown; by default 0")
      .scene();
  Command(app, to, "new", "Write a commented scene, or revise one")
      .output("The scene to write, or - for standard output; by default scene.yaml")
      .text("--from", "FILE", to.from,
            "Dive to a saved location, or on from it or a scene; or recover the scene that a video carries")
      .text("--name", "NAME", to.name, "Which entry of a .par or .frm file")
      .text("--formulas", "DIR", to.formulas,
            "A folder under which to look for the .frm and .map files that a .par file names")
      .text("--dive", "ZOOM", to.dive, "Find a dive that ends on a small copy of the set near this zoom")
      .text("--route", "STEPS", to.route, "The dive's steps, as in needle,minibrot,elephants,julia,tree:4,minibrot")
      .text("--size", "SIZE", to.size, "The video's size, which the landmarks are framed for")
      .text("--audio", "FILE", to.audio, "Fit the dive to a song, which then drives it")
      .text("--start", "T", to.start, "Where in the song the video begins")
      .number("--shots", to.shots, 2, 48, "With --audio: cut between so many dives, formulas and looks")
      .number("--choices", to.choices, 1, 48, "Draw the landmarks of so many seeds to a .png, in place of a scene")
      .flag("--loop", to.loop, "Find a zoom that repeats for ever")
      .flag("--terrain", to.terrain, "Make it a flight over cliffs, with shadows and fog")
      .text("--seed", "N", to.seed, "Which dive; by default 1, or the song's own")
      .text("--near", "RE,IM", to.near, "Where to look for the dive or loop")
      .text("--duration", "T", to.duration, "The video's length")
      .text("--look", "NAME", to.look, "Start from one of the looks, or a file of colouring keys")
      .text("--formula", "NAME", to.formula,
            "Dive into another formula: a name, an expression, or a hybrid of names with commas between")
      .text("--power", "N", to.power, "The formula's power, from 2 to 8")
      .text("--speed", "N", to.speed,
            "The mean speed, in doublings a second. With a song or a duration it decides the depth")
      .text("--mood", "NAME", to.mood, "calm, flowing or driving: the pace, the turning and the drives")
      .text("--palette", "COLOURS", to.palette,
            "Colours to keep to, as in navy,gold,white; or a palette's name or file, or a photo")
      .text("--colour-seed", "N", to.colour_seed, "Other colours on the same route")
      .text("--revise", "FILE", to.revise, "Start from this scene, and change only what the other options name")
      .text("--reroll", "N", to.reroll, "With --revise: find other landmarks from the Nth on")
      .settings()
      .flag("--force", to.force, "Replace the scene if it exists")
      .running();
  Command(app, to, "palettes", "List the built-in palettes, or draw them").output("A .png to draw them in").running();
  Command(app, to, "looks", "List the looks, print one, or draw them all")
      .positional("WHAT", to.scene, "A look to print, or a scene to draw them on", false)
      .output("A .png to draw them in; by default the scene's name with -looks.png")
      .text("--time", "T", to.time, "The time in the scene; by default its middle")
      .running();
  Command(app, to, "join", "Join the parts of a render without encoding again")
      .positional("PART", to.parts, "The parts, in any order")
      .output("The whole video", true)
      .max_size()
      .running();
  Command(app, to, "submit", "Run a render's parts and their join on Slurm")
      .output("The whole video", true)
      .number("--parts", to.part_count, 1, 10000, "How many parts", true)
      .flag("--dry-run", to.dry_run, "Print the scripts, and submit nothing")
      .scene()
      .rendering()
      .sbatch_options();
  Command(app, to, "studio", "Explore and edit a scene in the browser")
      .positional("SCENE", to.scene, "The scene file, which need not exist yet; without one, a start screen", false)
      .text("--from", "FILE", to.from,
            "Begin a scene from a song, a location or a video, which is copied to this folder")
      .number("--port", to.port, 0, 65535, "The port on this machine; by default, or with 0, a free one")
      .flag("--no-open", to.no_open, "Do not open a browser")
      .running();
  Command(app, to, "docs", "Print reference material")
      .positional("TOPIC", to.topic, "schema, keys, commands, man, bash, zsh or fish");
}

std::vector<Usage> usages_of(const CLI::App& app) {
  std::vector<Usage> usages;
  for (const CLI::App* command : app.get_subcommands({})) {
    Usage& usage = usages.emplace_back(Usage{command->get_name(), command->get_description(), {}, {}});
    for (const CLI::Option* option : command->get_options()) {
      const std::string value =
          option->get_type_size() > 0 && option->get_expected() > 0 ? option->get_type_name() : "";
      if (option->get_positional()) usage.operand = option->get_name(true);
      if (!option->get_positional())
        usage.options.push_back({option->get_lnames().at(0),
                                 option->get_snames().empty() ? "" : option->get_snames()[0], value,
                                 option->get_description()});
    }
  }
  return usages;
}

void refuse_unknown_command(const CLI::App& app, std::string_view first) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  if (first.starts_with('-') || std::ranges::count(names, first) > 0) return;
  if (first.ends_with(".yaml") || first.ends_with(".yml"))
    throw InputError("say what to do with the scene, as in: mandelreel render " + typed_word(first));
  throw InputError("there is no command " + quoted_text(first) + "; " + suggest(first, names));
}

}  // namespace

std::optional<Arguments> parse_arguments(const std::vector<std::string>& typed) {
  std::vector<const char*> pointers(typed.size());
  std::ranges::transform(typed, pointers.begin(), [](const std::string& word) { return word.c_str(); });
  const char* const* words = pointers.data();
  const auto count = static_cast<int>(typed.size());
  Arguments arguments;
  CLI::App app("Mandelreel turns a short YAML scene into a deep Mandelbrot zoom video.", "mandelreel");
  app.set_version_flag("--version", "mandelreel " MANDELREEL_VERSION, "Print the version");
  app.set_help_flag("-h,--help", "Print this help");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.require_subcommand(1);
  app.allow_windows_style_options(false);  // A path may begin with a slash.
  declare_commands(app, arguments);
  app.footer("Start with: mandelreel new && mandelreel preview scene.yaml");
  if (count < 2) throw InputError(std::string(trim(app.help())));
  refuse_unknown_command(app, words[1]);

  const bool submits = words[1] == std::string_view("submit");
  const auto own = static_cast<int>(submits ? std::find(words, words + count, std::string_view("--")) - words : count);
  try {
    app.parse(own, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const std::string command = app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + ' ';
    throw InputError(std::string(error.what()) + "; see 'mandelreel " + command + "--help'");
  }
  arguments.sbatch_options.insert(arguments.sbatch_options.end(), words + std::min(own + 1, count), words + count);
  arguments.command = app.get_subcommands()[0]->get_name();
  if (arguments.command != "docs") return arguments;
  std::cout << manual_page(arguments.topic, usages_of(app));
  return std::nullopt;
}

}  // namespace mandelreel::cli
