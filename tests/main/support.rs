use std::collections::HashMap;
use std::fmt::{Debug, Display};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

#[path = "../../src/formats/netcdf/quiet.rs"]
mod quiet;

pub const INSTRUMENTS: [&str; 5] = ["xband", "xband-wide", "hy2", "quikscat", "multimode"];

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn example(name: &str) -> String {
    fs::read_to_string(in_repository("examples").join(name)).unwrap()
}

/// A row of a CSV file, by its columns' names.
pub type Row = HashMap<String, String>;

pub fn csv_rows(bytes: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(bytes).deserialize().map(Result::unwrap).collect()
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}

#[track_caller]
pub fn assert_says(message: impl Display, words: &[&str]) {
    let message = message.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks one of {words:?}");
}

#[track_caller]
pub fn assert_refused<T: Debug>(result: pencilbeam::Result<T>, words: &[&str]) {
    assert_says(result.unwrap_err(), words);
}

pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!(
        { snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!(name, text) }
    );
}

/// A folder to make files and run the command in.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        // Tests also make and open NetCDF files without the library.
        quiet::silence_this_thread();
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    /// Replaces a NetCDF-4 file that was just written by a copy. A process that another test started
    /// meanwhile has inherited HDF5's lock on the original.
    pub fn unlock(&self, name: &str) -> PathBuf {
        let bytes = fs::read(self.path(name)).unwrap();
        fs::remove_file(self.path(name)).unwrap();
        self.write(name, bytes)
    }

    pub fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs a shell line in which `$P` is the command.
    fn shell(&self, line: &str) -> Output {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", line])
            .env("P", env!("CARGO_BIN_EXE_pencilbeam"))
            .current_dir(self.0.path())
            .output()
            .unwrap()
    }

    /// Standard output and error of a line that must succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.shell(line);
        let (stdout, stderr) =
            (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert!(status.success(), "{line}: {stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{line} --json")).0).unwrap()
    }

    /// The line must fail with one message, and print no result.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let output = self.shell(line);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(),
            "{line}: {message}"
        );
        assert!(
            message.starts_with("error: ") && message.matches("error: ").count() == 1,
            "{message}"
        );
        assert_says(message, words);
    }
}
