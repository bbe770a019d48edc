# shellcheck shell=bash
# Functions that install packages for `run` and CI. They suit the old bash of macOS too.

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

package_manager() {
  local manager
  for manager in apt-get dnf pacman brew; do
    if command -v $manager >/dev/null; then echo "${manager%-get}" && return; fi
  done
}

# MANAGER GROUPS: the names in packages.txt, for groups such as 'tool|library'.
packages_for() {
  awk -v manager="$1" -v groups="^($2)$" 'BEGIN { split("apt dnf pacman brew", all); for (i in all) column[all[i]] = i + 1 }
    (manager in column) && $1 ~ groups && $column[manager] != "-" { print $column[manager] }' "$(dirname "${BASH_SOURCE[0]}")/packages.txt"
}

missing_packages() {
  local installed package
  # shellcheck disable=SC2016
  case $(package_manager) in
    apt) installed=$(dpkg-query -W -f '${db:Status-Abbrev}${Package}\n' "$@" 2>/dev/null | sed -n 's/^ii //p' || true) ;;
    dnf) installed=$(rpm --query --all --queryformat '%{NAME}\n') ;;
    pacman) installed=$(pacman --query --quiet) ;;
    brew) installed=$(brew list -1) ;;
    *) return 0 ;;
  esac
  for package in "$@"; do
    grep -qxF "$package" <<<"$installed" || echo "$package"
  done
}

# shellcheck disable=SC2086 # No package's name has a space.
install_missing() {
  local missing
  missing=$(missing_packages "$@" | xargs)
  [[ -n $missing ]] || return 0
  echo "Installing packages: $missing" >&2
  case $(package_manager) in
    apt) as_root apt-get update -qq && as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing ;;
    dnf) as_root dnf install --assumeyes $missing ;;
    pacman) as_root pacman --sync --needed --noconfirm $missing ;;
    brew) brew install $missing ;;
  esac >&2
}

# By Debian's names. Elsewhere it is left to you.
need_packages() {
  [[ $(package_manager) != apt ]] || install_missing "$@"
}

# For packages of daemons that a test runs by itself. Debian would start them on installing.
need_packages_not_started() {
  local policy=/usr/sbin/policy-rc.d status=0
  if [[ -e $policy || -z $(missing_packages "$@") ]]; then
    need_packages "$@"
    return
  fi
  printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$policy"
  need_packages "$@" || status=$?
  as_root rm "$policy"
  return "$status"
}

need_build_packages() {
  # shellcheck disable=SC2046
  install_missing $(packages_for "$(package_manager)" 'tool|library')
}

need_test_packages() {
  # shellcheck disable=SC2046
  install_missing $(packages_for "$(package_manager)" test)
}

need_windows_tools() {
  if [[ $(package_manager) != apt ]]; then
    echo "The Windows program is built from Debian's source packages; run this on Debian 12." >&2
    return 1
  fi
  need_packages g++-mingw-w64-x86-64-posix autoconf automake libtool make meson nasm gperf dpkg-dev xz-utils zip
}

# ESLint, tsc and Playwright, which only checking the studio needs.
need_web_tools() {
  command -v npm >/dev/null || need_packages nodejs npm
  [[ $1/.ci/node_modules/.package-lock.json -nt $1/.ci/package-lock.json ]] || npm ci --prefix "$1/.ci" --no-audit --no-fund >&2
}
