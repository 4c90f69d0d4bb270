# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs, and how the scripts install them.

build_packages=(g++ cmake ninja-build ccache mold openmpi-bin libdeal.ii-dev libmumps-dev
  libopenblas-dev libmetis-dev libgmsh-dev libmuparser-dev libboost-program-options-dev
  libeigen3-dev libpolyclipping-dev librandom123-dev nlohmann-json3-dev libpng-dev zlib1g-dev)
# The tests read our files back with other people's programs.
test_packages=(libgtest-dev gmsh chromium fonts-dejavu-core librsvg2-bin
  python3-ezdxf python3-meshio python3-shapely)
python_packages=(python3-dev pybind11-dev python3-numpy python3-setuptools python3-wheel)
python_test_packages=(python3-pytest python3-scipy python3-matplotlib python3-mpi4py)
lint_packages=(git clang-format clang-tidy shellcheck flake8 mypy)
benchmark_packages=(python3-dolfin python3-dolfinx-complex python3-gmsh python3-scipy)
picture_packages=(python3-pil python3-matplotlib librsvg2-bin)

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. doc/clusters.md lists the libraries." >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then
    return
  fi
  echo "Installing: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. Have them installed, or set DEAL_II_DIR." >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -q >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -q -y --no-install-recommends "${missing[@]}" >&2
}
