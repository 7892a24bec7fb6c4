//! `pencilbeam reproduce`.

use std::path::{Path, PathBuf};

use clap::Args;
use pencilbeam::paper::{Content, Paper, Study};
use pencilbeam::{Error, Result};

use super::output::{check_folder, emit_line, progress_bar, say, warn};

#[derive(Args)]
pub struct Arguments {
    /// Only these, such as fig9, table6 or verdicts; without any, everything and the gallery
    names: Vec<String>,
    /// Your own requirements, models, reference instruments and scenes
    #[arg(long, value_name = "STUDY.toml")]
    study: Option<PathBuf>,
    /// The folder to fill
    #[arg(long, value_name = "DIR", default_value = "figures")]
    out: PathBuf,
}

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
        // A study that already stands beside its figures is an input, and is left as it is.
        if (everything || self.study.is_some()) && !self.study_is("study.toml") {
            paper.study().publish(&self.out)?;
        }
        if self.study_is("inferred.toml") && names.contains(&"inferred") {
            warn(&["`inferred` is left out, since it would be saved over this study".into()]);
            names.retain(|&name| name != "inferred");
        }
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
                && (!everything || name == "headline")
            {
                bar.suspend(|| emit_line(format!("{}\n\n{table}\n", exhibit.caption())))?;
            }
            bar.inc(1);
        }
        if everything {
            paper.publish_index(&self.out)?;
        }
        bar.finish_and_clear();
        emit_line(format!("Wrote {} figures and tables to {}", names.len(), self.out.display()))
    }
}
