# Finds or installs what the other scripts need. They source it, then name their needs.

set -euo pipefail

DENO_VERSION=2.9.6
CHECKOUT=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
export DENO_NO_UPDATE_CHECK=1

# Each is a Debian package, or COMMAND=PACKAGE where the two names differ. One whose name starts
# with lib has no command: it is installed where dpkg says that it is missing.
BUILD_TOOLS=(gfortran gcc g++ make)
TEST_TOOLS=(flang-new-19=flang-19 fcm zsh tmux git python3 ps=procps
  m4 pkg-config mpif90.openmpi=libopenmpi-dev mpif90.mpich=mpich nf-config=libnetcdff-dev
  h5fc=libhdf5-dev libmpich-dev liblapack-dev libfftw3-dev
  ld.lld=lld mold fypp strace svn=subversion rsync cmake)
SLOW_TEST_TOOLS=(ninja=ninja-build qemu-aarch64=qemu-user libc6-arm64-cross libgcc-s1-arm64-cross)
SLURM_TOOLS=(slurmctld slurmd srun=slurm-client munged=munge)

say() { printf 'setup: %s\n' "$@" >&2; }

give_up() {
  say "$@"
  exit 1
}

# Puts a Deno that is recent enough on PATH.
need_deno() {
  has_deno && return
  local tools=$CHECKOUT/.tools binary
  PATH=$tools/bin:$PATH
  has_deno && return

  local by_hand="Install Deno $DENO_VERSION or later, and put it on PATH."
  command -v npm >/dev/null || give_up "Deno is missing, and there is no npm to get it." "$by_hand"
  say "installing Deno $DENO_VERSION from npm into $tools"
  mkdir -p "$tools/bin"
  # npm may be set to skip install scripts, so take the binary from its platform's package.
  npm install --prefix "$tools" --include=optional --ignore-scripts --no-audit --no-fund \
    --no-update-notifier --save-exact "deno@$DENO_VERSION" </dev/null >&2 ||
    give_up "npm could not install Deno." "$by_hand"
  for binary in "$tools"/node_modules/@deno/*/deno; do
    [[ -f $binary ]] || give_up "npm has no Deno for $(uname -sm)." "$by_hand"
    chmod +x "$binary"
    ln -sf "../${binary#"$tools"/}" "$tools/bin/deno"
  done
  hash -r
  has_deno || give_up "Deno was installed but does not start: see docs/clusters.md."
}

has_deno() {
  local found version
  found=$(command -v deno) || return
  # With scripts/ on PATH, asking scripts/deno would never end.
  [[ ! $found -ef $CHECKOUT/scripts/deno ]] || return
  version=$("$found" -V 2>/dev/null) || return
  printf '%s\n' "$DENO_VERSION" "${version#deno }" | sort -C -t . -k 1,1n -k 2,2n -k 3,3n
}

has_tool() {
  if [[ $1 != lib* ]]; then
    command -v "$1" >/dev/null
  elif command -v dpkg-query >/dev/null; then
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
  fi
}

# Installs those of the named tools that are missing.
need_tools() {
  local tool missing=() as_root=(env)
  # Debian keeps daemons off an ordinary user's PATH.
  PATH=$PATH:/usr/sbin
  for tool; do
    has_tool "${tool%=*}" || missing+=("${tool#*=}")
  done
  ((${#missing[@]} > 0)) || return 0

  local absent="these Debian packages, or their equivalents, are missing: ${missing[*]}"
  command -v apt-get >/dev/null || give_up "$absent" "There is no apt-get to install them."
  if ((EUID != 0)); then
    command -v sudo >/dev/null || give_up "$absent" "Installing them takes root or sudo."
    as_root=(sudo env)
  fi
  say "installing ${missing[*]} with apt-get"
  local apt=("${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  # One broken source fails the update, though the others may have all that is needed.
  "${apt[@]}" update </dev/null >&2 || say "apt-get update failed: trying the lists at hand"
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >&2 ||
    give_up "$absent" "apt-get could not install them."
}
