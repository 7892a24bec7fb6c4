name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  # Cargo.toml's rust-version. A later clippy may bring new warnings.
  RUSTUP_TOOLCHAIN: 1.95.0

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5

      - name: Install Rust and netCDF
        run: |
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt,rust-src
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends libnetcdf-dev pkg-config python3-venv

      - name: Cache the kernel and Python's tools
        uses: actions/cache@v6
        with:
          path: ~/.cache/pencilbeam
          key: kernel-ubuntu-24.04-${{ hashFiles('scripts/setup.sh', 'scripts/constraints.txt') }}
          restore-keys: kernel-ubuntu-24.04-

      - name: Cache cargo's downloads and builds
        uses: actions/cache@v6
        with:
          path: |
            ~/.cargo/registry
            target/release
          key: cargo-ubuntu-24.04-${{ env.RUSTUP_TOOLCHAIN }}-${{ hashFiles('Cargo.toml', 'Cargo.lock') }}
          restore-keys: cargo-ubuntu-24.04-${{ env.RUSTUP_TOOLCHAIN }}-

      - run: .ci/run

  macos:
    runs-on: macos-15
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5

      - name: Install Rust and netCDF
        run: |
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component rust-src
          brew install netcdf

      - name: Cache the kernel
        uses: actions/cache@v6
        with:
          path: ~/.cache/pencilbeam/evcxr-*
          key: kernel-macos-15-${{ hashFiles('scripts/setup.sh') }}
          restore-keys: kernel-macos-15-

      - name: Cache cargo's downloads and builds
        uses: actions/cache@v6
        with:
          path: |
            ~/.cargo/registry
            target/release
          key: cargo-macos-15-${{ env.RUSTUP_TOOLCHAIN }}-${{ hashFiles('Cargo.toml', 'Cargo.lock') }}
          restore-keys: cargo-macos-15-${{ env.RUSTUP_TOOLCHAIN }}-

      - run: make test
      - run: make notebooks NOTEBOOKS=notebooks/1_introduction.ipynb
        if: ${{ !cancelled() }}
