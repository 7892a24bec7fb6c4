//! The list of files in a folder of exhibits that its `study.toml` does not describe.
//!
//! The list is itself a file, written before anything else is. So however a run ends, the next one
//! knows what it left behind.

use std::fs;
use std::path::{Path, PathBuf};

use pencilbeam::{Error, Result, write_whole};

const FILE: &str = "stale.txt";
const HEADING: &str = "# These files are of another study than study.toml.";

pub struct StaleFiles {
    folder: PathBuf,
    names: Vec<String>,
}

impl StaleFiles {
    /// Those that earlier runs listed, and that are still there.
    pub fn read(folder: &Path) -> Result<Self> {
        let text = fs::read_to_string(folder.join(FILE)).unwrap_or(HEADING.into());
        let mut lines = text.lines();
        if lines.next() != Some(HEADING) {
            let message = "pencilbeam keeps a list of this name; move it, or choose another --out";
            return Err(Error::Invalid(message.into()).in_file(&folder.join(FILE)));
        }
        let names = lines.filter(|name| folder.join(name).is_file()).map(String::from).collect();
        Ok(Self { folder: folder.into(), names })
    }

    pub fn add(&mut self, names: impl IntoIterator<Item = String>) -> Result<()> {
        self.names.extend(names);
        self.names.sort();
        self.names.dedup();
        self.save()
    }

    pub fn remove(&mut self, names: &[String]) -> Result<()> {
        self.names.retain(|name| !names.contains(name));
        self.save()
    }

    fn save(&self) -> Result<()> {
        let path = self.folder.join(FILE);
        if !self.names.is_empty() {
            return write_whole(
                &path,
                format!("{HEADING}\n{}\n", self.names.join("\n")).as_bytes(),
            );
        }
        let removed = if path.exists() { fs::remove_file(&path) } else { Ok(()) };
        removed.map_err(|error| Error::Invalid(error.to_string()).in_file(&path))
    }

    pub fn warning(&self) -> Option<String> {
        (!self.names.is_empty()).then(|| {
            format!(
                "these files in {} are stale: they are of another study than its study.toml \
                 describes, so make them again, delete them, or choose another --out: {}",
                self.folder.display(),
                self.names.join(", ")
            )
        })
    }
}
