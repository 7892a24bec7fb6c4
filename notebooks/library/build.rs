//! Builds the checkout as `make` does, and tells rustc where the result is.
//!
//! As a plain dependency, the crate would be compiled again for every kernel, without its
//! `Cargo.lock` and with one optimisation level for both the simulations and polars.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

const LIBRARY: &str = "libpencilbeam.rlib";
/// The starts of the names that evcxr and cargo set for this build, and that must not steer the
/// checkout's. Some build scripts watch them, so one let through would rebuild polars.
const NOT_INHERITED: &[&str] = &[
    "CARGO_BUILD_BUILD_DIR",
    "CARGO_CFG_",
    "CARGO_ENCODED_RUSTFLAGS",
    "CARGO_MANIFEST_",
    "CARGO_PKG_",
    "DEBUG",
    "HOST",
    "NUM_JOBS",
    "OPT_LEVEL",
    "OUT_DIR",
    "PROFILE",
    "RUSTC",
    "RUSTFLAGS",
    "TARGET",
];

/// Returns cargo's messages, one JSON object a line.
fn build(checkout: &Path) -> Result<String, Box<dyn Error>> {
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.current_dir(checkout).env("CARGO_TARGET_DIR", "target").stderr(Stdio::inherit());
    cargo.args(["build", "--release", "--locked", "--lib"]);
    cargo.arg("--message-format=json-render-diagnostics");
    // Left to itself, rustup would obey a dependency's own toolchain file, and mix two compilers.
    cargo.env("CARGO_BUILD_RUSTC", env::var("RUSTC")?);
    if env::var("NETCDF").is_ok_and(|source| source == "static") {
        cargo.arg("--features=static");
    }
    for (name, _) in env::vars_os() {
        if NOT_INHERITED.iter().any(|start| name.to_string_lossy().starts_with(start)) {
            cargo.env_remove(name);
        }
    }
    let output = cargo.output()?;
    if !output.status.success() {
        return Err("pencilbeam did not build; docs/setup.md says what it needs".into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Where the build found its C libraries. A JSON parser would be compiled at every kernel's start.
fn linked_paths(messages: &str) -> impl Iterator<Item = &str> {
    let lists = messages.split(r#""linked_paths":[""#).skip(1);
    lists.filter_map(|rest| rest.split(r#""]"#).next()).flat_map(|list| list.split(r#"",""#))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_PREBUILT").is_none() {
        return Ok(());
    }
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let messages = build(&checkout)?;

    // A copy, so that a later build cannot change the library under a running kernel.
    let release = checkout.join("target/release");
    let own = PathBuf::from(env::var("OUT_DIR")?);
    fs::copy(release.join(LIBRARY), own.join(LIBRARY))?;
    println!("cargo::rustc-link-search=all={}", own.display());
    println!("cargo::rustc-link-search=dependency={}", release.join("deps").display());
    for path in linked_paths(&messages) {
        println!("cargo::rustc-link-search={path}");
    }
    Ok(())
}
