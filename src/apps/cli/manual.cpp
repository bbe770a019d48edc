#include "apps/cli/manual.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/text.h"
#include "scene/format/schema.h"

namespace mandelreel::cli {
namespace {

using Commands = std::vector<Usage>;

std::string spelled(const Usage::Option& option) {
  return fmt::format("{}--{}{}", option.letter.empty() ? "" : '-' + option.letter + ", ", option.name,
                     option.value.empty() ? "" : ' ' + option.value);
}

bool is_everywhere(const Usage::Option& option) { return option.name == "help" || option.name == "version"; }

std::string markdown(const Commands& commands) {
  std::string text;
  for (const Usage& command : commands) {
    text += fmt::format("### `{}`\n\n{}.\n\n", trim(command.name + ' ' + command.operand), command.summary);
    std::string rows;
    for (const Usage::Option& option : command.options) {
      if (!is_everywhere(option))
        rows += fmt::format("| `{}` | {} |\n", replace_all(spelled(option), "|", "\\|"), option.help);
    }
    if (!rows.empty()) text += "| Option | Meaning |\n|---|---|\n" + rows + '\n';
  }
  return text;
}

std::string man_page(const Commands& commands) {
  const auto roff = [](const std::string& text) { return replace_all(text, "-", "\\-"); };
  std::string text = ".TH MANDELREEL 1 \"\" \"Mandelreel " MANDELREEL_VERSION R"("
.SH NAME
mandelreel \- deep Mandelbrot zoom videos from a short scene file
.SH SYNOPSIS
.B mandelreel
.I command
.RI [ options ]
.SH DESCRIPTION
A scene is a YAML file of keyframes, each with a centre, a zoom and colours.
.B mandelreel new
writes one to start from, and
.B mandelreel docs keys
lists what it can hold. An interrupted render goes on when the same command is run again.
.SH COMMANDS
)";
  for (const Usage& command : commands) {
    text += fmt::format(".SS {} {}\n{}.\n", command.name, command.operand, roff(command.summary));
    for (const Usage::Option& option : command.options) {
      if (!is_everywhere(option)) text += fmt::format(".TP\n.B {}\n{}.\n", roff(spelled(option)), roff(option.help));
    }
  }
  return text + ".SH EXIT STATUS\n0 done, 1 failed while working, 2 bad scene or usage, 130 interrupted.\n";
}

std::string bash_completion(const Commands& commands) {
  std::string names;
  std::string cases;
  for (const Usage& command : commands) {
    names += command.name + ' ';
    cases += fmt::format("    {}) words='", command.name);
    for (const Usage::Option& option : command.options) cases += fmt::format("--{} ", option.name);
    cases += "' ;;\n";
  }
  return fmt::format(R"(_mandelreel() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words='{}--help --version'
  if ((COMP_CWORD > 1)); then
    [[ $word == -* ]] || return 0
    case ${{COMP_WORDS[1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _mandelreel mandelreel
)",
                     names, cases);
}

std::string zsh_completion(const Commands& commands) {
  std::string names;
  std::string cases;
  for (const Usage& command : commands) {
    names += ' ' + shell_word(command.name + ':' + command.summary);
    cases += fmt::format("  {}) _arguments '*:file:_files'", command.name);
    for (const Usage::Option& option : command.options) {
      cases += ' ' + shell_word(fmt::format("*--{}[{}]{}", option.name, option.help,
                                            option.value.empty() ? "" : ":value:_files"));
    }
    cases += " ;;\n";
  }
  return fmt::format(
      "#compdef mandelreel\nlocal -a names=({})\n((CURRENT == 2)) && {{ _describe command names; return }}\nshift "
      "words; ((CURRENT--))\ncase $words[1] in\n{}esac\n",
      names, cases);
}

std::string fish_completion(const Commands& commands) {
  std::string text;
  for (const Usage& command : commands) {
    text += fmt::format("complete -c mandelreel -f -n __fish_use_subcommand -a {} -d {}\n", command.name,
                        shell_word(command.summary));
    for (const Usage::Option& option : command.options) {
      text += fmt::format("complete -c mandelreel -n '__fish_seen_subcommand_from {}' -l {}{} -d {}\n", command.name,
                          option.name, option.value.empty() ? "" : " -r", shell_word(option.help));
    }
  }
  return text;
}

}  // namespace

std::string manual_page(const std::string& topic, const std::vector<Usage>& commands) {
  if (topic == "schema") return scene_schema();
  if (topic == "keys") return scene_reference();
  if (topic == "commands") return markdown(commands);
  if (topic == "man") return man_page(commands);
  if (topic == "bash") return bash_completion(commands);
  if (topic == "zsh") return zsh_completion(commands);
  if (topic == "fish") return fish_completion(commands);
  throw InputError(
      fmt::format("there is no topic {}; use schema, keys, commands, man, bash, zsh or fish", quoted_text(topic)));
}

}  // namespace mandelreel::cli
