//! Making an exhibit by its name, saving it and showing it.

mod table_page;

use std::path::Path;

use polars::prelude::DataFrame;

use self::table_page::table_page;
use super::Paper;
use super::appendix::plausible::inferred;
use super::catalogue::{CATALOGUE, Entry};
use super::notebook::Mark;
use crate::error::{Result, bail};
use crate::formats;
use crate::plot::{Diagram, Figure, Table, display, escaped};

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
    /// What a notebook says over it, if its study is not ours.
    mark: Option<Mark>,
}

impl Paper {
    /// The names of all exhibits: `fig1` to `fig11`, `table1` to `table8`, and the extras.
    pub fn names() -> Vec<&'static str> {
        CATALOGUE.iter().map(|entry| entry.name).collect()
    }

    /// Refuses a name that [`Paper::make`] would not know.
    #[doc(hidden)]
    pub fn check_name(name: &str) -> Result<()> {
        entry(name).map(drop)
    }

    /// The figure that shows the table of this name, as `budget_figure` does `budget`.
    #[doc(hidden)]
    pub fn figure_of(name: &str) -> Option<&'static str> {
        Some(entry(&format!("{name}_figure")).ok()?.name)
    }

    /// Computes one exhibit. One that is all about a radar with no design only says so, and why.
    pub fn make(&self, name: &str) -> Result<Exhibit> {
        let entry = entry(name)?;
        let content = match (entry.make)(self) {
            Err(error) if error.is_no_design() && entry.is_table() => {
                Content::Table(Table::new(&["no design"], [vec![error.reason()]])?)
            }
            Err(error) if error.is_no_design() => {
                let mut blank = Diagram::new("", 10.0);
                blank.label((50.0, 5.0), "The radar of this figure has no design in this study.");
                Content::Figure(Figure::new(1, [blank]))
            }
            made => made?,
        };
        let caption = self.study.caption(entry.caption);
        Ok(Exhibit { entry, caption, content, mark: Mark::of(&self.study) })
    }

    /// Computes a table, and gives its values unrounded, to filter and join.
    pub fn table(&self, name: &str) -> Result<DataFrame> {
        match self.make(name)?.content {
            Content::Table(table) => Ok(table.frame().clone()),
            Content::Figure(_) => bail!("`{name}` is a figure; use Paper::make"),
        }
    }

    /// Makes an exhibit and saves it in `folder`. With `inferred` goes its study, `inferred.toml`,
    /// and with `claims` its text for a terminal, `extra_claims.txt`.
    pub fn publish(&self, name: &str, folder: impl AsRef<Path>) -> Result<Exhibit> {
        let mut exhibit = self.make(name)?;
        let mut files = exhibit.files()?;
        match exhibit.entry.name {
            "inferred" => self.publish_inferred_study(folder.as_ref())?,
            "claims" => files.push((CLAIMS_TEXT.into(), self.findings_in_words()?.into())),
            _ => {}
        }
        write_all(folder.as_ref(), files)?;
        if let Some(mark) = &mut exhibit.mark {
            mark.saved_as = Some(folder.as_ref().join(exhibit.entry.file));
        }
        Ok(exhibit)
    }

    /// The names of the files that [`Paper::publish`] may write for an exhibit.
    #[doc(hidden)]
    pub fn files_of(name: &str) -> Result<Vec<String>> {
        let entry = entry(name)?;
        let mut files = vec![entry.file.to_owned()];
        files.extend(entry.page());
        match entry.name {
            "inferred" => files.push(inferred::FILE.into()),
            "claims" => files.push(CLAIMS_TEXT.into()),
            _ => {}
        }
        Ok(files)
    }
}

const CLAIMS_TEXT: &str = "extra_claims.txt";

/// `fig9` may also be written `fig09`.
fn entry(name: &str) -> Result<&'static Entry> {
    let plain = name.to_lowercase().replace("fig0", "fig");
    match CATALOGUE.iter().find(|entry| entry.name == plain) {
        Some(entry) => Ok(entry),
        None => bail!("unknown figure or table `{name}`; use any of {}", Paper::names().join(", ")),
    }
}

pub(super) fn write_all(folder: &Path, files: Vec<(String, Vec<u8>)>) -> Result<()> {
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
            Content::Figure(figure) if file.ends_with(".png") => {
                vec![(file.into(), figure.to_png()?)]
            }
            Content::Figure(figure) => vec![(file.into(), figure.to_svg()?.into())],
            Content::Table(table) => {
                let page = table_page(self.entry.name, self.caption(), table)?;
                let mut files = vec![(file.into(), table.to_csv()?.into())];
                files.extend(self.entry.page().map(|name| (name, page.into())));
                files
            }
        })
    }

    /// Shows it in a notebook, with its caption; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        let mark = self.mark.as_ref().map(Mark::to_html).unwrap_or_default();
        let caption = format!("{mark}<p><em>{}</em></p>", escaped(self.caption()));
        match &self.content {
            Content::Figure(figure) => figure.display_under(Some(&caption)),
            Content::Table(table) => {
                display("text/html", &format!("{caption}\n{}", table.view().to_html()));
            }
        }
    }
}
