//! The page that lists every exhibit, `README.md` among the figures.

use std::fs;
use std::path::Path;

use super::catalogue::{CATALOGUE, Entry};
use super::exhibit::write_all;
use super::{Paper, Study};
use crate::error::Result;
use crate::plot::markdown;

const TITLE: &str = "# Figures and tables";

/// The letter before an exhibit's number, and the heading of those that have it.
const GROUPS: [(&str, &str); 6] = [
    ("", "The paper's figures and tables"),
    ("E", "Extras about the paper"),
    ("A", "Appendix A: the radar in orbit"),
    ("B", "Appendix B: sizing a mission"),
    ("C", "Appendix C: better ways to choose a wind"),
    ("D", "Appendix D: other guesses at the inputs"),
];

/// The start of a caption, such as "Fig. E2. The chirp and its echo."
struct Heading {
    /// "Fig." or "Table".
    kind: &'static str,
    letter: &'static str,
    number: usize,
    title: &'static str,
}

impl Entry {
    fn heading(&self) -> Heading {
        let parse = || {
            let (kind, rest) = self.caption.split_once(' ')?;
            let (label, rest) = rest.split_once(". ")?;
            let (letter, number) = label.split_at(label.find(|c: char| c.is_ascii_digit())?);
            let mut sentences = rest.match_indices(". ").map(|(end, _)| &rest[..end]);
            let title = sentences.find(|first| !first.ends_with("Fig")).unwrap_or(rest);
            Some(Heading { kind, letter, number: number.parse().ok()?, title })
        };
        parse().expect("every caption starts with its number")
    }
}

/// The exhibits with one letter: the figures in order, and then the tables.
fn group(letter: &str) -> Vec<&'static Entry> {
    let mut entries: Vec<&Entry> =
        CATALOGUE.iter().filter(|entry| entry.heading().letter == letter).collect();
    entries.sort_by_key(|entry| (entry.is_table(), entry.heading().number));
    entries
}

/// The sentence that says how to make a study's exhibits again.
fn commands(study: &Study) -> &'static str {
    if study.to_toml(".").ok() == Study::default().to_toml(".").ok() {
        "From the root of the source, `pencilbeam reproduce` makes this page and everything on it, \
         and `pencilbeam reproduce fig1` makes one exhibit."
    } else {
        "From this folder, `pencilbeam reproduce --study study.toml --out .` makes this page and \
         everything on it; add a name, such as `fig1`, to make one exhibit."
    }
}

fn gallery(study: &Study) -> String {
    let mut page = format!(
        "{TITLE}\n\nThe plain numbers are those of Zhou et al. 2021, and those with a letter are \
         ours. {}\n",
        commands(study)
    );
    let mut sections = String::new();
    for (letter, heading) in GROUPS {
        page += &format!("\n## {heading}\n\n");
        for entry in group(letter) {
            let Entry { name, file, function, .. } = entry;
            let Heading { kind, number, title, .. } = entry.heading();
            let label = format!("{kind} {letter}{number}");
            let title = markdown(&study.caption(title.trim_end_matches('.')));
            page += &format!("- [{label}](#{name}): {title}\n");

            let caption = markdown(&study.caption(entry.caption));
            let shown = match entry.page() {
                Some(page) => format!("[Table]({page}), [CSV]({file})"),
                None => format!("![{}]({file})", caption.replace(']', "\\]")),
            };
            sections += &format!(
                "\n<a id=\"{name}\"></a>\n\n### {label}: {title}\n\n{caption}\n\n{shown}\n\n\
                 Its name is `{name}`, and `paper::{function}` makes it.\n"
            );
        }
    }
    page + "\n## Every exhibit\n" + &sections
}

fn save(study: &Study, folder: &Path) -> Result<()> {
    let existing = fs::read(folder.join("README.md"));
    let is_foreign = existing.is_ok_and(|existing| !existing.starts_with(TITLE.as_bytes()));
    let name = if is_foreign { "gallery.md" } else { "README.md" };
    write_all(folder, vec![(name.into(), gallery(study).into())])
}

impl Paper {
    /// The default study's gallery, in Markdown: every caption, its picture or table, and the
    /// function behind it.
    pub fn gallery() -> String {
        gallery(&Study::default())
    }

    /// Saves that [`gallery`](Self::gallery) as `README.md` in `folder`, unless another page has
    /// that name.
    pub fn publish_gallery(folder: impl AsRef<Path>) -> Result<()> {
        save(&Study::default(), folder.as_ref())
    }

    /// Saves this study's gallery in the same way as [`Paper::publish_gallery`].
    pub fn publish_index(&self, folder: impl AsRef<Path>) -> Result<()> {
        save(&self.study, folder.as_ref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_group_numbers_its_figures_and_its_tables_from_one() {
        let mut listed = 0;
        for (letter, _) in GROUPS {
            for entries in group(letter).chunk_by(|a, b| a.is_table() == b.is_table()) {
                for (index, entry) in entries.iter().enumerate() {
                    let Heading { kind, number, .. } = entry.heading();
                    let expected = if entry.is_table() { "Table" } else { "Fig." };
                    assert_eq!((kind, number), (expected, index + 1), "{}", entry.name);
                    assert!(!entry.heading().title.ends_with("Fig"), "{}", entry.name);
                    listed += 1;
                }
            }
        }
        assert_eq!(listed, CATALOGUE.len());
    }
}
