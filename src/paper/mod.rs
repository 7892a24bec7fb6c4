//! Every figure and table of the reproduction. The notebooks, `pencilbeam reproduce` and the
//! snapshots all get them from [`Paper::make`].
//!
//! ```
//! use pencilbeam::Method;
//! use pencilbeam::paper::{Paper, Study, Verdict};
//!
//! // Would the resolution still be comparable with cells of 30 km?
//! let mut study = Study::default();
//! study.requirements.azimuth_resolution_km = 30.0;
//! let paper = Paper::from_study(study)?;
//! assert_eq!(paper.judge("resolution", Method::Corrected)?.verdict, Verdict::Holds);
//! println!("{}", paper.table("table3")?);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod bandwidth;
mod budget;
mod catalogue;
mod claims;
mod deciding;
mod diagrams;
mod draws;
mod errata;
mod flight_map;
mod flights;
mod flown;
mod inferred;
mod inputs;
mod layout;
mod mechanisms;
mod overall;
mod parameters;
mod plausible;
mod plausible_charts;
mod published;
mod results;
mod revisit;
mod selections;
mod simulation;
mod spread;
pub(crate) mod study;
mod timing;
mod trade;
mod trade_view;
mod trials;
mod uncertainty;
mod verdicts;
mod wind_maps;

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use polars::prelude::DataFrame;

pub use flight_map::FlightMap;
pub use mechanisms::mechanisms_table;
pub use parameters::design_table;
pub use study::{SceneSource, Study};
pub use trade_view::{trade_figure, trade_table};
pub use verdicts::{Judgement, Verdict};
pub use wind_maps::{outcome_figure, swath_figure};

use self::budget::Budget;
use self::catalogue::{CATALOGUE, Entry};
use self::flown::Flown;
use self::plausible::Plausible;
use self::trials::Scatter;
use crate::error::{Result, bail};
use crate::experiment::Testbed;
use crate::formats;
use crate::gmf::Gmf;
use crate::instrument::Instrument;
use crate::memory::Memory;
use crate::plot::{Figure, Table, display, escaped, markdown};
use crate::wind::WindField;

/// Makes a [`Study`]'s exhibits, and remembers the simulations that several of them share.
pub struct Paper {
    study: Study,
    /// By name or path.
    models: HashMap<String, Gmf>,
    references: [Instrument; 2],
    scenes: [WindField; 3],
    testbed: Testbed,
    memory: Memories,
}

#[derive(Default)]
struct Memories {
    budgets: Memory<Arc<Vec<Budget>>>,
    flights: Memory<Arc<Flown>>,
    plausible: Memory<Arc<Plausible>>,
    scatters: Memory<Scatter>,
}

impl Default for Paper {
    fn default() -> Self {
        Self::from_study(Study::default()).expect("the default study is valid")
    }
}

/// A figure or a table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Content {
    /// A figure.
    Figure(Figure),
    /// A table.
    Table(Table),
}

/// A figure or table with its caption.
#[derive(Debug, Clone)]
pub struct Exhibit {
    entry: &'static Entry,
    caption: String,
    content: Content,
}

impl Paper {
    /// The paper of the default study.
    pub fn new() -> Self {
        Self::default()
    }

    /// The names of all exhibits: `fig1` to `fig11`, `table1` to `table8`, and the extras.
    pub fn names() -> Vec<&'static str> {
        CATALOGUE.iter().map(|entry| entry.name).collect()
    }

    /// Refuses a name that [`Paper::make`] would not know.
    pub fn check_name(name: &str) -> Result<()> {
        entry(name).map(drop)
    }

    /// The figure that shows the table of this name, as `budget_figure` does `budget`.
    pub fn figure_of(name: &str) -> Option<&'static str> {
        Some(entry(&format!("{name}_figure")).ok()?.name)
    }

    /// Computes one exhibit.
    pub fn make(&self, name: &str) -> Result<Exhibit> {
        let entry = entry(name)?;
        Ok(Exhibit {
            entry,
            caption: self.study.caption(entry.caption),
            content: (entry.make)(self)?,
        })
    }

    /// Computes a table, and gives its values unrounded, to filter and join.
    pub fn table(&self, name: &str) -> Result<DataFrame> {
        match self.make(name)?.content {
            Content::Table(table) => Ok(table.frame().clone()),
            Content::Figure(_) => bail!("`{name}` is a figure; use Paper::make"),
        }
    }

    /// Makes an exhibit and saves it in `folder`. With `inferred` goes its study, `inferred.toml`.
    pub fn publish(&self, name: &str, folder: impl AsRef<Path>) -> Result<Exhibit> {
        let exhibit = self.make(name)?;
        if exhibit.entry.name == "inferred" {
            self.publish_inferred_study(folder.as_ref())?;
        }
        write_all(folder.as_ref(), exhibit.files()?)?;
        Ok(exhibit)
    }

    /// The default study's gallery, in Markdown: every caption, its picture or table, and the
    /// function behind it.
    pub fn gallery() -> String {
        gallery(&Study::default())
    }

    /// Saves that [`gallery`](Self::gallery) as `README.md` in `folder`, unless another page has
    /// that name.
    pub fn publish_gallery(folder: impl AsRef<Path>) -> Result<()> {
        save_gallery(&Study::default(), folder.as_ref())
    }

    /// Saves this study's gallery in the same way.
    pub fn publish_index(&self, folder: impl AsRef<Path>) -> Result<()> {
        save_gallery(&self.study, folder.as_ref())
    }
}

fn gallery(study: &Study) -> String {
    let mut page = String::from(
        "# Figures and tables\n\n`pencilbeam reproduce --study study.toml` makes this page and everything \
         on it; add a NAME to make one item. Numbers follow Zhou et al. 2021.\n",
    );
    for Entry { name, file, function, caption, .. } in CATALOGUE {
        let shown = match file.strip_suffix(".csv") {
            Some(stem) => format!("[Table]({stem}.md), [CSV]({file})"),
            None => format!("![{name}]({file})"),
        };
        let caption = markdown(&study.caption(caption));
        page += &format!("\n## {name}\n\n{caption}\n\n{shown}\n\nMade by `paper::{function}`.\n");
    }
    page
}

fn save_gallery(study: &Study, folder: &Path) -> Result<()> {
    let page = gallery(study);
    let title = page.lines().next().unwrap_or_default().as_bytes();
    let foreign =
        fs::read(folder.join("README.md")).is_ok_and(|existing| !existing.starts_with(title));
    write_all(folder, vec![(if foreign { "gallery.md" } else { "README.md" }.into(), page.into())])
}

/// `fig9` may also be written `fig09`.
fn entry(name: &str) -> Result<&'static Entry> {
    let plain = name.to_lowercase().replace("fig0", "fig");
    match CATALOGUE.iter().find(|entry| entry.name == plain) {
        Some(entry) => Ok(entry),
        None => bail!("unknown figure or table `{name}`; use any of {}", Paper::names().join(", ")),
    }
}

fn write_all(folder: &Path, files: Vec<(String, Vec<u8>)>) -> Result<()> {
    formats::make_folder(folder)?;
    files.iter().try_for_each(|(name, bytes)| formats::write(&folder.join(name), bytes))
}

impl Exhibit {
    /// What it shows.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// The figure or table itself.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// The name and contents of each file that it is saved as.
    pub fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let file = self.entry.file;
        Ok(match &self.content {
            Content::Figure(figure) if figure.is_raster() => vec![(file.into(), figure.to_png()?)],
            Content::Figure(figure) => vec![(file.into(), figure.to_svg()?.into())],
            Content::Table(table) => vec![
                (file.into(), table.to_csv()?.into()),
                (
                    file.replace(".csv", ".md"),
                    format!("{}\n\n{}\n", markdown(self.caption()), table.to_markdown()).into(),
                ),
            ],
        })
    }

    /// Shows it in a notebook, with its caption; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        // evcxr shows only one piece of content for a cell, so a picture's caption is printed.
        match &self.content {
            Content::Figure(figure) => {
                println!("{}", self.caption());
                figure.evcxr_display();
            }
            Content::Table(table) => {
                let caption = escaped(self.caption());
                display("text/html", &format!("<p><em>{caption}</em></p>\n{}", table.to_html()));
            }
        }
    }
}
