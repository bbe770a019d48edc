# shellcheck shell=bash
# shellcheck disable=SC2034 # The scripts that read this use its variables.
# What the scripts that build for Windows share.

recipe=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=${recipe%/src/packaging/windows}
windows=${MANDELREEL_WINDOWS:-$root/build/windows}
host=x86_64-w64-mingw32

export WINDOWS_PREFIX=$windows/prefix
export PKG_CONFIG_LIBDIR=$WINDOWS_PREFIX/lib/pkgconfig:$WINDOWS_PREFIX/share/pkgconfig
# GCC keeps vectors on a stack that Windows aligns to only 16 bytes (its bug 54412), so no move may assume more.
# Nor may a call assume which registers an inline function spares, since the linker may keep another file's copy of it.
export CFLAGS="-O2 -Wa,-muse-unaligned-vector-move -fno-ipa-ra"
export CXXFLAGS=$CFLAGS
export WINEPREFIX=$windows/wine WINEDEBUG=-all LC_ALL=C.UTF-8
