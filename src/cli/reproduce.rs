//! `pencilbeam reproduce`.

use std::path::PathBuf;

use clap::Args;
use pencilbeam::Result;
use pencilbeam::paper::{Content, Paper};

use super::output::{emit_line, progress_bar};

#[derive(Args)]
pub struct Arguments {
    /// Only these, such as fig9 or table6; without any, everything and the gallery
    names: Vec<String>,
    /// The folder to fill
    #[arg(long, value_name = "DIR", default_value = "figures")]
    out: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let everything = self.names.is_empty();
        let names = if everything {
            Paper::names()
        } else {
            self.names.iter().map(String::as_str).collect()
        };
        names.iter().try_for_each(|name| Paper::check_name(name))?;
        let (paper, bar) = (Paper::new(), progress_bar(names.len()));
        for &name in &names {
            bar.set_message(name.to_owned());
            let exhibit = paper.publish(name, &self.out)?;
            if let Content::Table(table) = exhibit.content()
                && (!everything || name == "headline")
            {
                bar.suspend(|| emit_line(format!("{}\n\n{table}\n", exhibit.caption())))?;
            }
            bar.inc(1);
        }
        if everything {
            Paper::publish_gallery(&self.out)?;
        }
        bar.finish_and_clear();
        emit_line(format!("Wrote {} figures and tables to {}", names.len(), self.out.display()))
    }
}
