//! `pencilbeam reproduce`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use pencilbeam::Result;
use pencilbeam::paper::{Content, Exhibit, Paper, Study};

use super::output::{check_folder, emit_line, progress_bar, say, warn};
use super::stale::StaleFiles;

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
const GALLERY: &str = "README.md";

fn paper_of(path: &Path) -> Result<Paper> {
    Paper::from_study(Study::read(path)?).map_err(|error| error.in_file(path))
}

impl Arguments {
    /// Whether the study is the file of this name in the folder to fill.
    fn study_is(&self, name: &str) -> bool {
        let study = self.study.as_ref().and_then(|path| path.canonicalize().ok());
        study.is_some() && study == self.out.join(name).canonicalize().ok()
    }

    /// The exhibits to make. The verdicts come first, since they are what a reader waits for.
    fn exhibits(&self) -> Result<Vec<String>> {
        self.names.iter().try_for_each(|name| Paper::check_name(name))?;
        let mut names: Vec<String> = self.names.iter().map(|name| name.to_lowercase()).collect();
        if names.is_empty() {
            names.extend(Paper::names().into_iter().map(String::from));
        }
        for figure in self.names.iter().filter_map(|name| Paper::figure_of(name)) {
            if !names.iter().any(|name| name == figure) {
                names.push(figure.into());
            }
        }
        if self.study_is(INFERRED) && names.iter().any(|name| name == "inferred") {
            warn(&["`inferred` is left out, since it would be saved over this study".into()]);
            names.retain(|name| name != "inferred");
        }
        names.sort_by_key(|name| name != "claims");
        Ok(names)
    }

    pub fn run(self) -> Result<()> {
        let everything = self.names.is_empty();
        let names = self.exhibits()?;
        check_folder(&self.out)?;
        let paper = self.study.as_deref().map_or_else(|| Ok(Paper::new()), paper_of)?;
        let mut stale = StaleFiles::read(&self.out)?;
        let is_described = self.save_study(paper.study(), &mut stale)?;
        say(paper.study().radar_origin());
        warn(&paper.warnings());

        let bar = progress_bar(names.len());
        for (done, name) in names.iter().enumerate() {
            bar.set_message(name.to_owned());
            if bar.is_hidden() && everything {
                say(&format!("{}/{} {name}", done + 1, names.len()));
            }
            let exhibit = self.publish(&paper, name, is_described, &mut stale)?;
            if name == "claims" {
                let findings = paper.findings_in_words()?;
                bar.suspend(|| emit_line(findings))?;
            } else if let Content::Table(table) = exhibit.content()
                && (name == "headline" || !everything)
            {
                bar.suspend(|| emit_line(format!("{}\n\n{}\n", exhibit.caption(), table.view())))?;
            }
            bar.inc(1);
        }
        if everything {
            paper.publish_index(&self.out)?;
            stale.remove(&[GALLERY.into()])?;
        }
        bar.finish_and_clear();

        warn(stale.warning().as_slice());
        emit_line(format!("Wrote {} figures and tables to {}", names.len(), self.out.display()))?;
        if names.iter().any(|name| name == "table3" || name == "claims") {
            paper.table3_in_words()?.map_or(Ok(()), emit_line)?;
        }
        Ok(())
    }

    /// Saves the study beside its figures, unless the run makes only some of the default study's.
    /// Says whether the folder then describes this study.
    fn save_study(&self, study: &Study, stale: &mut StaleFiles) -> Result<bool> {
        let is_same = self.is_of_this_study(study);
        // A study that already stands beside its figures is an input, and is left as it is.
        if self.study_is("study.toml") || self.study.is_none() && !self.names.is_empty() {
            return Ok(is_same);
        }
        let earlier = if is_same { Vec::new() } else { self.files_of_an_earlier_study()? };
        stale.add(earlier.clone())?;
        study.publish(&self.out).or_else(|refusal| stale.remove(&earlier).and(Err(refusal)))?;
        Ok(true)
    }

    /// Makes and saves one exhibit. Its files are stale unless study.toml `is_described`.
    fn publish(
        &self,
        paper: &Paper,
        name: &str,
        is_described: bool,
        stale: &mut StaleFiles,
    ) -> Result<Exhibit> {
        let mut files = Paper::files_of(name)?;
        if !is_described {
            stale.add(files.clone())?;
        }
        let inferred = || fs::read(self.out.join(INFERRED)).ok();
        let old_inferred = inferred();
        let exhibit = paper.publish(name, &self.out).map_err(|error| match &self.study {
            Some(path) => error.in_file(path),
            None => error,
        })?;
        // A study in which no draw passes has no inferred study to put in the old one's place.
        if inferred() == old_inferred {
            files.retain(|file| file != INFERRED);
        }
        if is_described {
            stale.remove(&files)?;
        }
        Ok(exhibit)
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

    /// The files of exhibits that are in the folder already.
    fn files_of_an_earlier_study(&self) -> Result<Vec<String>> {
        let files: Result<Vec<_>> = Paper::names().into_iter().map(Paper::files_of).collect();
        let mut files = files?.concat();
        // Only a whole set has a gallery. Any other README is the user's.
        if files.iter().all(|file| file == INFERRED || self.out.join(file).exists()) {
            files.push(GALLERY.into());
        }
        files.retain(|file| self.out.join(file).exists() && !self.study_is(file));
        Ok(files)
    }
}
