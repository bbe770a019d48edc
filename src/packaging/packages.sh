# shellcheck shell=bash
# Functions that install Debian packages for `run` and CI. They do nothing on other systems.

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

missing_packages() {
  command -v dpkg-query >/dev/null || return 0
  local installed package
  installed=$(dpkg-query -W -f '${db:Status-Abbrev}${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "ii $package" <<<"$installed" || echo "$package"
  done
}

need_packages() {
  local missing
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  echo "Installing Debian packages: ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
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
  local libraries
  mapfile -t libraries < <(grep '^[a-z]' "$(dirname "${BASH_SOURCE[0]}")/debian-libraries.txt")
  need_packages g++ cmake ninja-build libboost-dev libcli11-dev nlohmann-json3-dev "${libraries[@]}"
}

need_test_packages() {
  need_packages libgtest-dev libgmock-dev libbenchmark-dev libwebp-dev python3-numpy python3-pil python3-jsonschema python3-yaml
}

# ESLint, tsc and Playwright, which only checking the studio needs.
need_web_tools() {
  command -v npm >/dev/null || need_packages nodejs npm
  [[ $1/.ci/node_modules/.package-lock.json -nt $1/.ci/package-lock.json ]] || npm ci --prefix "$1/.ci" --no-audit --no-fund >&2
}
