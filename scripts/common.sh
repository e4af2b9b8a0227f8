# shellcheck shell=bash
# Set-up shared by the scripts beside this file.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
jobs=${LENZ_JOBS:-$(nproc)}
python=${LENZ_PYTHON:-/usr/bin/python3}

build_packages=(g++ cmake ninja-build ccache openmpi-bin libdeal.ii-dev libopenblas-dev
  libboost-test-dev libcli11-dev libeigen3-dev libfmt-dev libnlopt-dev libtomlplusplus-dev
  libxsimd-dev nlohmann-json3-dev)
report_packages=(python3-matplotlib python3-numpy)
check_packages=(calculix-ccx chromium clang-format clang-tidy flake8 gmsh make mypy
  python3-jsonschema python3-pytest python3-scipy "${report_packages[@]}")

# Open MPI refuses to run as root unless told twice.
if [ "$(id -u)" -eq 0 ]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "Something is missing, and this system has no apt-get. Provide the equivalents of: $*" >&2
    exit 1
  fi
  local as_root=()
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  echo "Installing: $*"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

configure() {
  local generator=()
  [ -f "$build/CMakeCache.txt" ] || ! command -v ninja >/dev/null || generator=(-G Ninja)
  mkdir -p "$build"
  cmake -S "$root" -B "$build" "${generator[@]}" -DLENZ_PYTHON="$python" >"$build/configure.log" 2>&1
}

# Builds the given CMake targets. Packages are installed only if CMake cannot find what it needs.
build_targets() {
  if ! configure; then
    install_packages "${build_packages[@]}"
    rm -f "$build/CMakeCache.txt"
    configure || { cat "$build/configure.log" >&2; exit 1; }
  fi
  cmake --build "$build" --parallel "$jobs" --target "$@"
}

require_check_tools() {
  if ! { command -v clang-format && command -v clang-tidy &&
    command -v make && command -v ccx && command -v chromium && command -v gmsh &&
    "$python" -c 'import flake8, jsonschema, matplotlib, mypy, pytest, scipy'; } >/dev/null 2>&1; then
    install_packages "${check_packages[@]}"
  fi
  # ParaView's Python package provides these modules too, and conflicts with VTK's own.
  "$python" -c 'import vtkmodules.vtkIOXML' 2>/dev/null || install_packages python3-vtk9
}
