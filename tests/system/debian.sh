# shellcheck shell=bash
# Other Debian systems, in folders of their own. They are kept, so a second run is quick.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
systems=${MANDELREEL_SYSTEMS:-$root/build/systems}
cores=$(getconf _NPROCESSORS_ONLN)

# NAME SUITE [OPTION...], unless it is there. Its apt takes this machine's proxy, and treats a mirror's dates as this one's does.
bootstrap() {
  local system=$systems/$1 settings
  [[ -e $system/.ready ]] && return
  rm -rf --one-file-system "$system"
  mkdir -p "$systems"
  mapfile -t settings < <(apt-config dump Acquire::http::Proxy Acquire::Check-Valid-Until Acquire::Check-Date)
  mmdebstrap --quiet --variant=apt "${settings[@]/#/--aptopt=}" "${@:3}" "$2" "$system" "${DEBIAN_MIRROR:-http://deb.debian.org/debian}"
  touch "$system/.ready"
}

# NAME PACKAGE...: unpacks them for this machine's release, as src/packaging/arm64.cmake wants them.
unpack_arm64() {
  local suite link packages=("${@:2}")
  suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  bootstrap "$1" "$suite" --variant=extract --arch=arm64 --include="${packages[*]}"
  export ARM64_ROOT=$systems/$1
  # Absolute links would lead to this machine's own libraries.
  find "$ARM64_ROOT" -type l -lname '/*' -name '*.so*' | while read -r link; do
    ln --symbolic --force --relative "$ARM64_ROOT$(readlink "$link")" "$link"
  done
}

# NAME COMMAND...: runs it in /work there. The mounts end with it.
inside() {
  mkdir -p "$systems/$1/work"
  # shellcheck disable=SC2016
  unshare --mount sh -ec 'for each in dev proc sys; do mount --rbind "/$each" "$0/$each"; done
    exec chroot "$0" env -i -C /work PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 "$@"' "$systems/$1" "${@:2}"
}

# Only files that differ are written, so the system's own build goes on from where it was.
copy_sources() {
  rsync --recursive --links --perms --checksum --delete --exclude=/.git --exclude='/build*' --exclude=node_modules \
    "$root/" "$systems/$1/work"
}

# PROGRAM: runs its tests under qemu, on every core. GTEST_FILTER chooses among them.
emulate_tests() {
  seq 0 $((cores - 1)) | xargs -P "$cores" -I{} env GTEST_TOTAL_SHARDS="$cores" GTEST_SHARD_INDEX={} \
    qemu-aarch64 -cpu neoverse-n1 -L "$ARM64_ROOT" "$1" --gtest_brief=1
}
