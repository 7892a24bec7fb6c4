//! `pencilbeam reproduce`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use pencilbeam::paper::{Content, Paper, Study};
use pencilbeam::{Error, Result};

use super::output::{check_folder, emit_line, progress_bar, say, warn};

#[derive(Args)]
pub struct Arguments {
    /// The figures and tables to make, such as fig9, table6 or claims; all of them if none is named
    names: Vec<String>,
    /// A file with your own radar, scenes and models, or with the paper's own values
    #[arg(long, value_name = "STUDY.toml")]
    study: Option<PathBuf>,
    /// The folder to write them in
    #[arg(long, value_name = "DIR", default_value = "figures")]
    out: PathBuf,
}

const INFERRED: &str = "inferred.toml";

fn paper_of(path: &Path) -> Result<Paper> {
    Paper::from_study(Study::read(path)?).map_err(|error| error.in_file(path))
}

impl Arguments {
    /// Whether the study is the file of this name in the folder to fill.
    fn study_is(&self, name: &str) -> bool {
        let study = self.study.as_ref().and_then(|path| path.canonicalize().ok());
        study.is_some() && study == self.out.join(name).canonicalize().ok()
    }

    pub fn run(self) -> Result<()> {
        let everything = self.names.is_empty();
        let mut names = if everything {
            Paper::names()
        } else {
            self.names.iter().map(String::as_str).collect()
        };
        names.iter().try_for_each(|name| Paper::check_name(name))?;
        for figure in self.names.iter().filter_map(|name| Paper::figure_of(name)) {
            if !names.contains(&figure) {
                names.push(figure);
            }
        }
        check_folder(&self.out)?;
        let paper = self.study.as_deref().map_or_else(|| Ok(Paper::new()), paper_of)?;
        let is_another_study = !self.is_of_this_study(paper.study());
        let old_inferred = fs::read(self.out.join(INFERRED)).ok();
        // A study that already stands beside its figures is an input, and is left as it is.
        let saves_study = (everything || self.study.is_some()) && !self.study_is("study.toml");
        if saves_study {
            paper.study().publish(&self.out)?;
        }
        if self.study_is(INFERRED) && names.contains(&"inferred") {
            warn(&["`inferred` is left out, since it would be saved over this study".into()]);
            names.retain(|&name| name != "inferred");
        }
        say(paper.study().radar_origin());
        warn(&paper.warnings());
        let bar = progress_bar(names.len());
        for (done, &name) in names.iter().enumerate() {
            bar.set_message(name.to_owned());
            if bar.is_hidden() && everything {
                say(&format!("{}/{} {name}", done + 1, names.len()));
            }
            let blame = |error: Error| match &self.study {
                Some(path) => error.in_file(path),
                None => error,
            };
            let exhibit = paper.publish(name, &self.out).map_err(blame)?;
            if let Content::Table(table) = exhibit.content()
                && (name == "headline" || !everything && name != "claims")
            {
                bar.suspend(|| emit_line(format!("{}\n\n{}\n", exhibit.caption(), table.view())))?;
            }
            bar.inc(1);
        }
        if everything {
            paper.publish_index(&self.out)?;
        }
        bar.finish_and_clear();
        if is_another_study && saves_study {
            self.warn_of_stale_files(&names, old_inferred)?;
        } else if is_another_study {
            warn(&[format!(
                "{} describes another study than the one behind the new {}; give this run \
                 another --out, or the same --study",
                self.out.join("study.toml").display(),
                names.join(", ")
            )]);
        }
        emit_line(format!("Wrote {} figures and tables to {}", names.len(), self.out.display()))?;
        if names.iter().any(|name| name.eq_ignore_ascii_case("claims")) {
            emit_line(format!("\n{}", paper.findings_in_words()?.trim_end()))?;
        }
        Ok(())
    }

    /// Whether the files already in the folder are this study's. With no `study.toml`, they are
    /// the default study's.
    fn is_of_this_study(&self, study: &Study) -> bool {
        let path = self.out.join("study.toml");
        let saved = if path.exists() { Study::read(path) } else { Ok(Study::default()) };
        let texts =
            saved.and_then(|saved| Ok([saved.to_toml(&self.out)?, study.to_toml(&self.out)?]));
        texts.is_ok_and(|[saved, own]| saved == own)
    }

    /// Names the files that an earlier study left in the folder, and that this run did not replace.
    fn warn_of_stale_files(&self, made: &[&str], old_inferred: Option<Vec<u8>>) -> Result<()> {
        let files_of = |names: &[&str]| -> Result<Vec<String>> {
            Ok(names.iter().map(|name| Paper::files_of(name)).collect::<Result<Vec<_>>>()?.concat())
        };
        let mut fresh = files_of(made)?;
        // A study in which no draw passes has no inferred study to put in the old one's place.
        if fs::read(self.out.join(INFERRED)).ok() == old_inferred && !self.study_is(INFERRED) {
            fresh.retain(|file| file != INFERRED);
        }
        let mut stale = files_of(&Paper::names())?;
        // The gallery stands beside a whole set, and only a whole run replaces it.
        let is_whole = stale.iter().all(|file| file == INFERRED || self.out.join(file).exists());
        if is_whole && !self.names.is_empty() {
            stale.push("README.md".into());
        }
        stale.retain(|file| !fresh.contains(file) && self.out.join(file).exists());
        if !stale.is_empty() {
            warn(&[format!(
                "these files in {} are stale: they are of an earlier study, which study.toml no \
                 longer describes, so delete them or choose another --out: {}",
                self.out.display(),
                stale.join(", ")
            )]);
        }
        Ok(())
    }
}
