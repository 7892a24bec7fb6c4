//! Every figure and table of the reproduction. The notebooks, `pencilbeam reproduce` and the
//! snapshots all get them from [`Paper::make`].

mod catalogue;
mod diagrams;
mod flight_map;
mod layout;
mod parameters;
mod results;
mod selections;
mod simulation;
mod trials;
mod verdicts;
mod wind_maps;

use std::fs;
use std::path::Path;

pub use flight_map::FlightMap;
pub use parameters::design_table;
pub use wind_maps::{outcome_figure, swath_figure};

use self::catalogue::{CATALOGUE, Entry};
use self::trials::Memory;
use crate::error::{Error, Result, bail};
use crate::formats;
use crate::plot::{Figure, Table, display, escaped, markdown};

/// Makes the exhibits, and remembers the simulations that several of them share.
#[derive(Default)]
pub struct Paper {
    memory: Memory,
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
    content: Content,
}

impl Paper {
    /// A paper that has computed nothing yet.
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

    /// Computes one exhibit.
    pub fn make(&self, name: &str) -> Result<Exhibit> {
        let entry = entry(name)?;
        Ok(Exhibit { entry, content: (entry.make)(self)? })
    }

    /// Makes an exhibit and saves it in `folder`.
    pub fn publish(&self, name: &str, folder: impl AsRef<Path>) -> Result<Exhibit> {
        let exhibit = self.make(name)?;
        write_all(folder.as_ref(), exhibit.files()?)?;
        Ok(exhibit)
    }

    /// The gallery, in Markdown: every caption, its picture or table, and the function behind it.
    pub fn gallery() -> String {
        let mut page = String::from(
            "# Figures and tables\n\n`pencilbeam reproduce` makes this page and everything on it; \
             `pencilbeam reproduce NAME` makes one item. Numbers follow Zhou et al. 2021.\n",
        );
        for Entry { name, file, function, caption, .. } in CATALOGUE {
            let shown = match file.strip_suffix(".csv") {
                Some(stem) => format!("[Table]({stem}.md), [CSV]({file})"),
                None => format!("![{name}]({file})"),
            };
            page +=
                &format!("\n## {name}\n\n{caption}\n\n{shown}\n\nMade by `paper::{function}`.\n");
        }
        page
    }

    /// Saves the [`gallery`](Self::gallery) as `README.md` in `folder`, unless another page has
    /// that name.
    pub fn publish_gallery(folder: impl AsRef<Path>) -> Result<()> {
        let (page, path) = (Self::gallery(), folder.as_ref().join("README.md"));
        let title = page.lines().next().unwrap_or_default().as_bytes();
        let foreign = fs::read(&path).is_ok_and(|existing| !existing.starts_with(title));
        let name = if foreign { "gallery.md" } else { "README.md" };
        write_all(folder.as_ref(), vec![(name.into(), page.into())])
    }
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
    fs::create_dir_all(folder)
        .map_err(|error| Error::file(folder, format!("cannot be made a folder: {error}")))?;
    files.iter().try_for_each(|(name, bytes)| formats::write(&folder.join(name), bytes))
}

impl Exhibit {
    /// What it shows.
    pub fn caption(&self) -> &str {
        self.entry.caption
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
