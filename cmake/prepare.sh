# shellcheck shell=bash
# Shared by tutorials/run, tests/run and .ci/run: installs Debian packages and
# configures a build directory.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
# deal.II's headers need over 1 GB for each compiler.
jobs=$(awk -v cores="$(nproc)" '/MemTotal/ {n = int($2 / 2e6);
  print (n < 1 ? 1 : n < cores ? n : cores)}' /proc/meminfo)

# Open MPI stays on this machine, and accepts a container's root user.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1
export OMPI_MCA_ess_singleton_isolated=1

# With relative paths, a fresh clone finds what another folder has compiled.
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1
# These settings let ccache accept a precompiled header, hash that header only
# once, and do without a run of the preprocessor.
export CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_INODECACHE=1 CCACHE_DEPEND=1

step() {
  echo "==> $*" >&2
}

install_packages() {
  if ! command -v dpkg-query > /dev/null; then
    step "Not a Debian system; assuming that these are there: $*"
    return
  fi
  local missing=() package
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2> /dev/null |
      grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  step "Installing ${missing[*]}"
  local sudo=()
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -q
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -q -y --no-install-recommends "${missing[@]}"
}

# Arguments: packages beyond those that the library needs.
install_dependencies() {
  local dealii=(libdeal.ii-dev)
  [ -z "${DEAL_II_DIR:-}" ] || dealii=()
  install_packages g++ cmake ninja-build ccache lld "${dealii[@]}" \
    libgmsh-dev libhwy-dev "$@"
  # Debian 13's deal.II links with mold, but its package does not install it.
  if grep -qs -e -fuse-ld=mold /usr/share/cmake/deal.II/deal.IIConfig.cmake; then
    install_packages mold
  fi
}

# CMake looks for these when it configures the tests.
install_test_dependencies() {
  install_dependencies numdiff python3 python3-meshio python3-netcdf4 meshio-tools \
    gmsh git make doxygen "$@"
}

# Arguments: options for CMake.
configure() {
  if [ ! -f "$build/CMakeCache.txt" ]; then
    step "Configuring $build"
    set -- -G Ninja -DCMAKE_BUILD_TYPE=Release \
      -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "$@"
  fi
  cmake -S "$root" -B "$build" --log-level=WARNING "$@" > /dev/null
}

build_targets() {
  step "Building $* (the first time takes some minutes)"
  cmake --build "$build" --parallel "$jobs" --target "$@" >&2
}
