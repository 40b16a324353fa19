#!/usr/bin/env bash
# Checks that tbs compiles for Windows and macOS, and with the oldest Rust that Cargo.toml allows.
# Nothing is linked or run.
#
#     scripts/check-platforms.sh
#
# Needs micromamba, with which it installs the compilers and the targets' standard libraries from
# conda-forge into target/platforms. With rustup, `rustup target add` and `cargo check --target`
# do the same.
set -euo pipefail
cd "$(dirname "$0")/.."
host=$(rustc --print host-tuple)

# check VERSION TARGET...
check() {
  local version=$1 targets=("${@:2}")
  local packages=(rust "rust-std-$host" "${targets[@]/#/rust-std-}")
  local toolchain=$PWD/target/platforms/rust-$version
  [[ -x $toolchain/bin/cargo ]] ||
    micromamba create --quiet --yes --no-deps --prefix "$toolchain" --channel conda-forge "${packages[@]/%/=$version}"
  for target in "${targets[@]}"; do
    # Build scripts need no optimising.
    PATH=$toolchain/bin:$PATH CARGO_PROFILE_DEV_OPT_LEVEL=0 \
      cargo check --quiet --locked --package tbs-solver --target "$target" --target-dir target/platforms
    echo "ok: $target with Rust $version"
  done
}

check "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)" "$host"
# A standard library works only with its own compiler, and conda-forge lacks some versions.
check 1.94.0 x86_64-pc-windows-msvc aarch64-apple-darwin
