//! What keeps a reader's study apart from ours in a notebook: its own folder, a notice at the top,
//! and a mark on each exhibit.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::{Exhibit, Paper, Study};
use crate::design::Requirements;
use crate::error::{Result, bail};
use crate::plot::{display, escaped};

/// Stands out on a light page and on a dark one.
const BOX_STYLE: &str =
    "border-left:6px solid #d55e00;background:rgba(230,159,0,0.15);padding:0.5em 1em";
/// The mark on an exhibit lists no more changes than this. The notice lists all.
const MOST_IN_A_MARK: usize = 3;

/// What a notebook says of its study, before any result. [`Paper::notice`] makes one.
#[derive(Debug, Clone)]
pub struct Notice {
    changes: Vec<String>,
    preface: String,
    folder: PathBuf,
}

/// What a notebook says over an exhibit of a reader's study.
#[derive(Debug, Clone)]
pub(super) struct Mark {
    changes: Vec<String>,
    pub(super) saved_as: Option<PathBuf>,
}

impl Study {
    /// Makes `asked` the paper's radar, as [`Study::papers_radar`] will then give it. Asking for
    /// the radar that the study already has changes nothing.
    pub fn set_papers_radar(&mut self, asked: &Requirements) -> Result<()> {
        if *asked == self.papers_radar() {
            return Ok(());
        }
        let changed = Self { radar: Some(asked.clone()), ..self.clone() };
        if changed.papers_radar() != *asked {
            bail!(
                "the study's [published] tables overrule this change; make it in the study's file"
            );
        }
        *self = changed;
        Ok(())
    }
}

impl Paper {
    /// Says which radar is the paper's, gives the [`warnings`](Self::warnings), and lists how the
    /// study differs from ours. A notebook's first cell ends with it.
    pub fn notice(&self) -> Notice {
        Notice {
            changes: self.study.changes(),
            preface: self.preface(),
            folder: self.notebook_folder(),
        }
    }

    /// Makes an exhibit for a notebook's cell to end with, and saves it in the
    /// [`notebook_folder`](Self::notebook_folder). A reader's study is saved beside it.
    pub fn show(&self, name: &str) -> Result<Exhibit> {
        let folder = self.notebook_folder();
        let exhibit = self.publish(name, &folder)?;
        if !self.study.changes().is_empty() {
            self.study.publish(&folder)?;
        }
        Ok(exhibit)
    }

    /// Where [`Paper::show`] saves: `figures` for our study, and for any other a folder of its own
    /// in `target/studies`. Both are in the checkout that holds the working folder, or else in the
    /// working folder itself.
    pub fn notebook_folder(&self) -> PathBuf {
        let working = std::env::current_dir().unwrap_or_default();
        way_to_checkout(&working).join(folder_for(&self.study.changes()))
    }
}

/// The relative path from `folder` up to the checkout that holds it. It is empty if none does.
fn way_to_checkout(folder: &Path) -> PathBuf {
    let levels = folder.ancestors().position(|above| above.join("notebooks/evcxr.toml").is_file());
    std::iter::repeat_n("..", levels.unwrap_or(0)).collect()
}

/// Two studies never share a folder, where their exhibits would pass for those of one.
fn folder_for(changes: &[String]) -> PathBuf {
    if changes.is_empty() {
        return "figures".into();
    }
    let mut hasher = DefaultHasher::new();
    changes.hash(&mut hasher);
    format!("target/studies/{:08x}", hasher.finish() as u32).into()
}

fn boxed(html: &str) -> String {
    format!("<div style=\"{BOX_STYLE}\">{html}</div>\n")
}

fn code(path: &Path) -> String {
    format!("<code>{}</code>", escaped(&path.to_string_lossy()))
}

impl Notice {
    /// Shows it in a notebook; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        if self.changes.is_empty() {
            print!("{}", self.preface);
        } else {
            display("text/html", &self.to_html());
        }
    }

    fn to_html(&self) -> String {
        let changes: String =
            self.changes.iter().map(|change| format!("<li>{}</li>", escaped(change))).collect();
        let preface: String =
            self.preface.lines().map(|line| format!("<p>{}</p>", escaped(line))).collect();
        boxed(&format!(
            "<p><strong>This is your study, not ours.</strong> It has:</p><ul>{changes}</ul>\
             <p><strong>The text of this notebook, with its numbers and links, still describes our \
             study.</strong> Each cell follows yours once you run it again. Your figures and \
             tables are saved in {}, and ours stay as they are.</p>{preface}",
            code(&self.folder)
        ))
    }
}

impl Mark {
    /// None for our own study.
    pub(super) fn of(study: &Study) -> Option<Self> {
        let changes = study.changes();
        (!changes.is_empty()).then_some(Self { changes, saved_as: None })
    }

    pub(super) fn to_html(&self) -> String {
        let changes = match self.changes.len() {
            ..=MOST_IN_A_MARK => escaped(&self.changes.join("; ")),
            count => format!("{count} inputs differ from ours"),
        };
        let saved = self.saved_as.as_ref().map(|file| format!(" Saved as {}.", code(file)));
        boxed(&format!(
            "<strong>From your study:</strong> {changes}. The text around it describes ours.{}",
            saved.unwrap_or_default()
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_height(mut study: Study, height_km: f64) -> Result<Study> {
        study.set_papers_radar(&Requirements { height_km, ..study.papers_radar() })?;
        Ok(study)
    }

    #[test]
    fn a_change_to_the_radar_is_taken_or_refused_but_never_ignored() {
        assert_eq!(at_height(Study::default(), 530.0).unwrap(), Study::default());
        assert_eq!(at_height(Study::default(), 600.0).unwrap().papers_radar().height_km, 600.0);

        let form = |line| Study::from_toml(&format!("[published.table2]\n{line}"), ".").unwrap();
        let both = at_height(form("pulse_width_ms = 0.5"), 600.0).unwrap().papers_radar();
        assert_eq!((both.height_km, both.pulse_width_ms), (600.0, 0.5));
        let refusal = at_height(form("height_km = 550"), 600.0).unwrap_err();
        assert!(refusal.to_string().contains("[published]"));
    }

    #[test]
    fn only_our_study_is_saved_in_figures_and_no_two_share_a_folder() {
        let folder = |km| folder_for(&at_height(Study::default(), km).unwrap().changes());
        assert_eq!(folder(530.0), Path::new("figures"));
        assert!(folder(600.0).starts_with("target/studies"));
        assert_ne!(folder(600.0), folder(601.0));
    }

    #[test]
    fn the_checkout_is_found_from_any_of_its_folders() {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
        assert_eq!(way_to_checkout(checkout), Path::new(""));
        assert_eq!(way_to_checkout(&checkout.join("notebooks/runner")), Path::new("../.."));
        assert_eq!(way_to_checkout(Path::new("/")), Path::new(""));
    }

    #[test]
    fn a_readers_text_stays_text() {
        let changes = vec!["gmf = <b>.csv".to_owned()];
        let mark = Mark { changes: changes.clone(), saved_as: Some("<i>".into()) };
        let notice = Notice { changes, preface: "<u>".into(), folder: "<i>".into() };
        for html in [mark.to_html(), notice.to_html()] {
            assert!(html.contains("gmf = &lt;b&gt;.csv") && html.contains("&lt;i&gt;"), "{html}");
            assert!(!html.contains("<u>"), "{html}");
        }
    }
}
