# shellcheck shell=bash
# Stand-ins under which the manual's commands run in moments. The program is real, but its pictures
# are tiny and its videos short; what has a test of its own, or needs other machines, is only parsed.

mandelreel() {
  local brief=(--size 64x36 --set video.duration=2 --set video.fps=30)
  case $1 in
    render | preview) command mandelreel "$@" "${brief[@]}" ;;
    frame) command mandelreel "$@" --size 64x36 ;;
    submit) command mandelreel submit --dry-run "${@:2}" ;;
    studio) command mandelreel "$@" --help ;;
    *) command mandelreel "$@" ;;
  esac
}

./run() {
  case $1 in
    test | test-* | bench | fuzz) ;;
    python) [[ -f $2 ]] ;;
    *) mandelreel "$@" ;;
  esac
}

# Runs the quoted command here, once for each value after :::.
parallel() {
  local words=("$@") split
  for ((split = 0; split < $#; ++split)); do [[ ${words[split]} == ::: ]] && break; done
  for value in "${words[@]:split+1}"; do eval "${words[split - 1]//\{\}/$value}"; done
}
