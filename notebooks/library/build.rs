//! Builds the checkout as `make` does, and tells rustc where the result is.
//!
//! As a plain dependency, the crate would be compiled again for every kernel, without its
//! `Cargo.lock` and with one optimisation level for both the simulations and polars.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

const LIBRARY: &str = "libpencilbeam";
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
/// The user's own, though it starts like one of those.
const INHERITED: &str = "RUSTC_BOOTSTRAP";
/// The kernel's launcher saves the user's settings that evcxr overwrites, with this before their names.
const SAVED: &str = "PENCILBEAM_SAVED_";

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
        let is_ours = NOT_INHERITED.iter().any(|start| name.to_string_lossy().starts_with(start));
        if is_ours && name != INHERITED {
            cargo.env_remove(name);
        }
    }
    for (name, value) in env::vars_os() {
        if let Some(name) = name.to_string_lossy().strip_prefix(SAVED) {
            cargo.env(name, value);
        }
    }
    let output = cargo.output()?;
    if !output.status.success() {
        return Err("pencilbeam did not build; docs/setup.md says what it needs".into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The paths in every list that the messages give under `key`. A JSON parser would be compiled at
/// every kernel's start.
fn listed<'a>(messages: &'a str, key: &str) -> Vec<&'a str> {
    let opening = format!(r#""{key}":[""#);
    let lists = messages.split(&opening).skip(1).filter_map(|rest| rest.split(r#""]"#).next());
    lists.flat_map(|list| list.split(r#"",""#)).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_PREBUILT").is_none() {
        return Ok(());
    }
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let messages = build(&checkout)?;

    let own = PathBuf::from(env::var("OUT_DIR")?);
    let mut dependencies = BTreeSet::new();
    for file in listed(&messages, "filenames").into_iter().map(Path::new) {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with(LIBRARY) {
            // A copy, so that a later build cannot change the library under a running kernel.
            fs::copy(file, own.join(LIBRARY).with_extension(file.extension().unwrap_or_default()))?;
        } else if name.starts_with("lib") {
            dependencies.extend(file.parent());
        }
    }
    println!("cargo::rustc-link-search=all={}", own.display());
    for folder in dependencies {
        println!("cargo::rustc-link-search=dependency={}", folder.display());
    }
    // Where the build found its C libraries.
    for path in listed(&messages, "linked_paths") {
        println!("cargo::rustc-link-search={path}");
    }
    Ok(())
}
