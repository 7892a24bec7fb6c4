#!/bin/sh
# Set-up for the Makefile. Every step may be interrupted and run again.
set -eu
unset CDPATH

scripts=$(cd "$(dirname "$0")" && pwd)
cache=${PENCILBEAM_CACHE:?run this through make}
venv=$cache/python
kernel_version=0.22.0
python_version=3.11
rust_version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$scripts/../Cargo.toml")
pinned_rust=$rust_version.0

fail() {
    echo "$*" >&2
    exit 1
}

# Whether any of these paths exists.
exists() {
    for path; do
        if [ -e "$path" ]; then return; fi
    done
    return 1
}

# Whether the first version, such as 1.95.0, is the second or later.
at_least() {
    [ "$(printf '%s\n' "$1" "$2" | sort -t . -k 1,1n -k 2,2n | head -n 1)" = "$2" ]
}

# The version that a tool gives as its second word, to the minor number; or nothing.
version_of() {
    "$1" --version 2>&1 | sed -n 's/^[A-Za-z]* \([0-9]*\.[0-9]*\).*/\1/p' | head -n 1
}

# Whether a compiler, which may come with a wrapper or flags, takes a language.
compiles() {
    echo 'int x;' | $1 -x "$2" -fsyntax-only - >/dev/null 2>&1
}

# Whether rustup supplies the rustc on the PATH.
is_rustups() {
    [ "$(rustup which rustc 2>/dev/null)" -ef "$("${RUSTC:-rustc}" --print sysroot)/bin/rustc" ]
}

has_pinned_rust() {
    rustup run "$pinned_rust" rustc --version >/dev/null 2>&1
}

# Has rustup use our version of Rust in this checkout, unless the user has chosen another. A committed
# toolchain file would make rustup download it even if `stable` is that version, and fail offline.
pin_rust() {
    pin=$scripts/../rust-toolchain.toml
    heading='# Written by make; see docs/setup.md.'
    [ -z "${RUSTUP_TOOLCHAIN:-}${RUSTC:-}" ] && command -v rustup >/dev/null || return 0
    if [ -e "$pin" ]; then
        [ "$(head -n 1 "$pin")" = "$heading" ] || return 0
        if has_pinned_rust && grep -Fq "\"$pinned_rust\"" "$pin"; then return; fi
        rm "$pin"
    fi
    [ "$(version_of rustc)" != "$rust_version" ] && is_rustups || return 0
    if ! has_pinned_rust; then
        echo "Installing Rust $pinned_rust with rustup, for this checkout only: about a minute."
        rustup toolchain install "$pinned_rust" --no-self-update --profile minimal \
            --component clippy,rustfmt,rust-src || { echo "Going on with the Rust that you have."; return; }
    fi
    printf '%s\n' "$heading" '[toolchain]' "channel = \"$pinned_rust\"" >"$pin"
}

check_rust() {
    for tool in cargo "${RUSTC:-rustc}"; do
        found=$(version_of "$tool")
        at_least "$found" "$rust_version" || fail "Rust $rust_version or later is needed, but $tool is" \
            "${found:-missing}. Run \`rustup update\`, or install Rust from https://rustup.rs."
    done
    compiles "${CC:-cc}" c || fail "A C compiler is needed; install gcc or clang, or name one in CC."
}

# The kernel infers types from the standard library's source, and links its shared build.
check_kernel() {
    found=$(version_of "${RUSTC:-rustc}")
    [ "$found" = "$rust_version" ] || echo "The notebooks' kernel is known to work with Rust $rust_version," \
        "and this is $found. If a cell fails, see \"Which Rust\" in docs/setup.md."
    sysroot=$("${RUSTC:-rustc}" --print sysroot)
    libraries=$("${RUSTC:-rustc}" --print target-libdir)
    exists "$libraries"/libstd-*.so "$libraries"/libstd-*.dylib ||
        fail "The notebooks' kernel needs Rust's standard library as a shared library, and $libraries" \
            "has none. Some distributions, such as Fedora, leave it out: install Rust from" \
            "https://rustup.rs. \`make figures\` works without it."
    [ ! -d "${RUST_SRC_PATH:-/nonexistent}/core" ] || return 0
    [ ! -d "$sysroot/lib/rustlib/src/rust/library/core" ] || return 0
    missing="The notebooks' kernel needs rust-src, the source of Rust's standard library"
    is_rustups ||
        fail "$missing. Install the rust-src package from where you got Rust, or name its" \
            "\`library\` folder in RUST_SRC_PATH. \`make figures\` works without it."
    echo "$missing. Running \`rustup component add rust-src\`: a few seconds."
    rustup component add rust-src ||
        fail "rustup could not add rust-src. Run that command with a network, as the owner of" \
            "$sysroot. \`make figures\` works without it."
}

# Sets $python to PYTHON, or else to the first one on the PATH that is new enough.
find_python() {
    if [ -n "${PYTHON:-}" ]; then set -- "$PYTHON"; else set -- python3 python3.11 python3.12 python3.13 python3.14; fi
    for python; do
        if at_least "$(version_of "$python")" $python_version; then return; fi
    done
    found=$(version_of "$1")
    fail "Python $python_version or later is needed, but $1 is ${found:-missing}." \
        "Install a newer one, or name it: make PYTHON=/path/to/python3."
}

# Git ignores the cache, in case it lies in a checkout.
make_cache() {
    [ -d "$cache" ] || { mkdir -p "$cache" && echo '*' >"$cache/.gitignore"; } && [ -w "$cache" ] ||
        fail "$cache cannot be written; name another folder in PENCILBEAM_CACHE."
}

# Whether a conda environment supplies netCDF or HDF5. The build would pair one with the system's
# other, and a program linked with conda's would not find it at run time.
conda_in_the_way() {
    [ -z "${NETCDF_DIR:-}" ] || return 1
    for prefix in "$(nc-config --prefix 2>/dev/null)" "$(pkg-config --variable=prefix hdf5 2>/dev/null)"; do
        if [ -d "$prefix/conda-meta" ]; then return; fi
    done
    return 1
}

needs_source() {
    [ "${NETCDF:-}" = static ] || conda_in_the_way
}

finds_netcdf() {
    [ -n "${NETCDF_DIR:-}" ] || command -v nc-config >/dev/null
}

has_hdf5_header() {
    exists "$1/H5pubconf.h" "$1/H5pubconf-64.h"
}

# Whether HDF5 is in one of the few places where the hdf5-metno-sys crate looks for it.
finds_hdf5() {
    if [ -n "${HDF5_DIR:-}" ]; then
        has_hdf5_header "$HDF5_DIR/include"
    elif [ "$(uname)" = Darwin ]; then
        has_hdf5_header "$(brew --prefix hdf5 2>/dev/null)/include"
    else
        for flag in $(PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 pkg-config --cflags-only-I hdf5 2>/dev/null); do
            if has_hdf5_header "${flag#-I}"; then return; fi
        done
        has_hdf5_header /usr/include ||
            { has_hdf5_header /usr/include/hdf5/serial && exists /usr/lib/x86_64-linux-gnu/hdf5/serial; }
    fi
}

has_netcdf() {
    ! needs_source && finds_netcdf && finds_hdf5
}

# Installs Debian packages, if that needs no more rights than we have.
apt_install() {
    [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null || return 1
    echo "Installing $* with apt: about a minute."
    export DEBIAN_FRONTEND=noninteractive
    dpkg --configure -a && apt-get update -qq && apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# One that is half made, or that an older Python made, does not count.
has_venv() {
    at_least "$(version_of "$venv/bin/python")" $python_version && "$venv/bin/python" -c 'import pip' 2>/dev/null
}

# Installs Python packages into the cache, at the versions in constraints.txt.
python_packages() {
    stamp=$venv/installed-$({ echo "$@"; cat "$scripts/constraints.txt"; } | cksum | cut -d' ' -f1)
    if ! has_venv; then
        find_python
        make_cache
        "$python" -c 'import ensurepip' 2>/dev/null || apt_install python3-venv || true
        "$python" -m venv --clear "$venv" ||
            fail "$python cannot make a virtual environment; install python3-venv and run make again."
    fi
    [ ! -e "$stamp" ] || return 0
    echo "Installing $* into $venv: up to a minute."
    # The user's settings for pip may say where packages come from, but not which go where.
    PIP_CONSTRAINT='' PIP_NO_DEPS=false "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        --no-user --target '' --prefix "$venv" --root / --constraint "$scripts/constraints.txt" "$@"
    touch "$stamp"
}

features() {
    has_netcdf || echo static
}

# Builds the program. With build.target among its settings, cargo leaves it in another folder.
build() {
    messages=$(cargo build --release --locked --features "$(features)" --message-format json-render-diagnostics)
    built=$(printf '%s\n' "$messages" | sed -n 's/.*"executable":"\([^"]*\)".*/\1/p')
    expected=target/release/pencilbeam
    [ "$built" -ef $expected ] || { mkdir -p target/release && ln -sf "$built" $expected; }
}

case $1 in
features)
    features
    ;;
build)
    build
    ;;
check-python)
    has_venv || find_python
    ;;
rust)
    pin_rust
    check_rust
    ;;
check-kernel)
    check_kernel
    ;;
netcdf)
    # Even a build from source would obey it.
    [ -z "${HDF5_DIR:-}" ] || finds_hdf5 ||
        fail "HDF5_DIR is $HDF5_DIR, which has no include/H5pubconf.h. Name HDF5's own folder, or unset it."
    needs_source || finds_netcdf || apt_install libnetcdf-dev pkg-config || true
    has_netcdf && exit
    if conda_in_the_way; then
        echo "Leaving aside the netCDF or HDF5 of the conda environment $prefix, since programs" \
            "built here would not find it. To use the system's, run \`conda deactivate\` first."
    elif ! needs_source && finds_netcdf; then
        echo "Leaving aside the system's netCDF, since the build would not find its HDF5. To use it," \
            "name HDF5's folder in HDF5_DIR."
    fi
    # netCDF's cmake project asks for C++, though none of it is compiled here.
    compiles "${CXX:-c++}" c++ || fail "Building netCDF from source needs a C++ compiler. Install g++ or" \
        "clang, or name one in CXX; or install the library itself (libnetcdf-dev, netcdf)."
    echo "Using netCDF from source: its first build takes about 5 minutes."
    python_packages cmake
    ;;
browser)
    "$venv/bin/python" "$scripts/site/chromium.py" 2>/dev/null && exit
    [ -n "${CHROMIUM:-}" ] || apt_install chromium || true
    # If there is still none, this stops with the remedy.
    "$venv/bin/python" "$scripts/site/chromium.py"
    ;;
python)
    shift
    python_packages "$@"
    ;;
kernel)
    root=$cache/evcxr-$kernel_version
    if [ ! -x "$root/bin/evcxr_jupyter" ]; then
        echo "Building the Rust kernel into $root: 3 to 7 minutes on two cores, once."
        # Unoptimised it takes over a minute to start; fully optimised, much longer to build.
        CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_TARGET_DIR=$root/build \
            cargo install evcxr_jupyter --version $kernel_version --locked --root "$root"
        rm -rf "$root/build"
    fi
    ln -sf "$root/bin/evcxr_jupyter" "$cache/evcxr_jupyter"
    "$venv/bin/python" "$scripts/../notebooks/runner/spec.py"
    ;;
esac
