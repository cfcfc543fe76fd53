#!/bin/sh
# bld as one file: this script, then an archive of Deno and bld.js, which it unpacks once and runs.
# Its variables have a prefix, as setting one that is exported would change what compilers see.

bld_release=@RELEASE@

fail() {
  printf '%s\n' "$@" | sed '1s/^/bld: /; 2,$s/^/  /' >&2
  exit 2
}

# In a folder such as /tmp, someone else may have taken the name first.
is_mine() { [ -d "$1" ] && [ ! -L "$1" ] && [ -O "$1" ]; }

# File by file, since a scratch folder's cleaner may take one and leave the other.
is_unpacked() { is_mine "$1" && [ -x "$1/$bld_release/deno" ] && [ -f "$1/$bld_release/bld.js" ]; }

# Each start unpacks into a folder of its own, and moves in whole files that are still missing.
# So there is no lock to be left behind, and no file changes under a bld that is running.
unpack() (
  umask 077
  mkdir -p "$1" && is_mine "$1" && chmod 700 "$1" && draft=$(mktemp -d "$1/draft.XXXXXX") || exit
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 1' HUP INT TERM
  tail -n +@PAYLOAD_LINE@ "$BLD_EXECUTABLE" | tar -xzmof - -C "$draft" || exit
  if ! "$draft/deno" -V >/dev/null; then
    echo "The Deno inside does not start: it is for @TARGET@ (on Linux, glibc 2.27 or later)."
    exit 1
  fi
  mkdir -p "$1/$bld_release" && mv -n "$draft/bld.js" "$draft/deno" "$1/$bld_release"
  is_unpacked "$1"
)

bld_limit=$(ulimit -v 2>/dev/null)
if [ "${bld_limit:-unlimited}" != unlimited ] && [ "$bld_limit" -lt $((33 * 1024 * 1024)) ]; then
  fail "Deno cannot start under 'ulimit -v $bld_limit'" \
    "It reserves over 32 GiB of addresses, though it uses little of them." \
    "Try 'ulimit -v unlimited', or a compute node. Or run 'bld makefile' on another host that" \
    "sees the same files, and make on this one."
fi

case $0 in
  /*) BLD_EXECUTABLE=$0 ;;
  *) BLD_EXECUTABLE=$PWD/$0 ;;
esac
export BLD_EXECUTABLE

# The home folder may be read-only or absent on a compute node.
bld_home=${XDG_CACHE_HOME:-${HOME:+$HOME/.cache}}
bld_home=${bld_home:+$bld_home/bld-runtime}
if ! is_unpacked "$bld_home"; then
  bld_spare=${TMPDIR:-/tmp}/bld-runtime-$(id -u)
  if is_unpacked "$bld_spare"; then
    bld_home=$bld_spare
  elif ! bld_first=$(unpack "$bld_home" 2>&1); then
    bld_second=$(unpack "$bld_spare" 2>&1) ||
      fail "cannot unpack itself into ${bld_home:+$bld_home or }$bld_spare" \
        ${bld_first:+"$bld_first"} ${bld_second:+"$bld_second"} \
        "Set XDG_CACHE_HOME to a folder of your own that has 100 MB free and allows programs."
    bld_home=$bld_spare
  fi
fi

bld_home=$bld_home/$bld_release
export DENO_NO_UPDATE_CHECK=1
exec "$bld_home/deno" run -A --quiet --no-config "$bld_home/bld.js" "$@"
