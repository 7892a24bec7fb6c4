#!/bin/sh
# Set-up for the Makefile. Every step may be interrupted and run again.
set -eu

scripts=$(cd "$(dirname "$0")" && pwd)
cache=${PENCILBEAM_CACHE:?run this through make}
kernel_version=0.22.0

# NETCDF=static forces the build from source.
has_netcdf() {
    [ "${NETCDF:-}" != static ] && { [ -n "${NETCDF_DIR:-}" ] || command -v nc-config >/dev/null; }
}

# Installs Debian packages, if that needs no more rights than we have.
apt_install() {
    [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null || return 1
    echo "Installing $* with apt: about a minute."
    export DEBIAN_FRONTEND=noninteractive
    dpkg --configure -a && apt-get update -qq && apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Installs Python packages into the cache, at the versions in constraints.txt.
python_packages() {
    venv=$cache/python
    stamp=$venv/installed-$({ echo "$@"; cat "$scripts/constraints.txt"; } | cksum | cut -d' ' -f1)
    if ! "$venv/bin/python" -c 'import pip' 2>/dev/null; then
        python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv || {
            echo "Python's venv module is missing; install python3-venv and run make again." >&2
            exit 1
        }
        python3 -m venv --clear "$venv"
    fi
    [ ! -e "$stamp" ] || return 0
    echo "Installing $* into $venv: up to a minute."
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --constraint "$scripts/constraints.txt" "$@"
    touch "$stamp"
}

case $1 in
features)
    has_netcdf || echo static
    ;;
netcdf)
    has_netcdf && exit
    [ "${NETCDF:-}" != static ] && apt_install libnetcdf-dev pkg-config && exit
    echo "Using netCDF from source: its first build takes about 5 minutes."
    python_packages cmake
    ;;
python)
    shift
    python_packages "$@"
    ;;
kernel)
    root=$cache/evcxr-$kernel_version
    if [ ! -x "$root/bin/evcxr_jupyter" ]; then
        echo "Building the Rust kernel into $root: about 7 minutes on two cores, once."
        # Unoptimised it takes over a minute to start; fully optimised, much longer to build.
        CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_TARGET_DIR=$root/build \
            cargo install evcxr_jupyter --version $kernel_version --locked --root "$root"
        rm -rf "$root/build"
    fi
    ln -sf "$root/bin/evcxr_jupyter" "$cache/evcxr_jupyter"
    ;;
esac
