//! Does the paper hold? Its four claims, each tested on its own radar.

use super::finding::Finding;
use super::{published_errors, realistic, under_guesses};
use crate::error::{Result, choose};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::METHODS;
use crate::plot::Table;

#[derive(Clone, Copy)]
struct Claim {
    id: &'static str,
    /// It has placeholders, as a caption does.
    statement: &'static str,
    test: fn(&Paper, Method) -> Result<Finding>,
}

const CLAIMS: [Claim; 4] = [
    Claim {
        id: "design",
        statement: "The seven steps give a realistic radar",
        test: realistic::finding,
    },
    Claim {
        id: "bandwidth",
        statement: "{paper's bandwidth} MHz is the best bandwidth",
        test: under_guesses::bandwidth,
    },
    Claim {
        id: "accuracy",
        statement: "Its winds are as good as HY-2's and QuikSCAT's",
        test: under_guesses::accuracy,
    },
    Claim {
        id: "errors",
        statement: "The errors are those of its {error tables}",
        test: published_errors::finding,
    },
];

impl Claim {
    fn finding(&self, paper: &Paper, method: Method) -> Result<Finding> {
        match (self.test)(paper, method) {
            Err(error) if error.is_no_design() => {
                Ok(Finding::without_design("The paper's radar", &error.reason()))
            }
            found => found,
        }
    }
}

impl Paper {
    /// Tests one of the paper's four claims: `design`, `bandwidth`, `accuracy` or `errors`.
    pub fn finding(&self, id: &str, method: Method) -> Result<Finding> {
        choose("claim", id, &CLAIMS.map(|claim| (claim.id, claim)))?.finding(self, method)
    }

    /// All four claims under both methods, as paragraphs for a terminal.
    pub fn findings_in_words(&self) -> Result<String> {
        let mut text = format!("Does the paper hold? {}\n", self.study.radar_origin());
        text.extend(self.study.clashes_in_words().map(|clashes| hanging("", &clashes)));
        for claim in CLAIMS {
            text += &format!("\n{}\n", self.study.caption(claim.statement));
            for (method, heading) in METHODS.into_iter().zip(["  As printed: ", "  Corrected:  "]) {
                text += &hanging(heading, &claim.finding(self, method)?.to_string());
            }
        }
        Ok(text)
    }
}

/// `text` after a `heading`, in lines that fit a terminal and start under its first word.
fn hanging(heading: &str, text: &str) -> String {
    const WIDTH: usize = 66;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    format!("{heading}{}\n", lines.join(&format!("\n{:1$}", "", heading.len())))
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let mut rows = Vec::new();
    for claim in CLAIMS {
        let statement = paper.study.caption(claim.statement);
        let printed = claim.finding(paper, Method::Printed)?;
        let corrected = claim.finding(paper, Method::Corrected)?;
        rows.push(vec![claim.id.into(), statement.into(), printed.into(), corrected.into()]);
    }
    Table::of(&["id", "claim", "printed", "corrected"], rows)?.headed(&[
        ("claim", "The paper's claim"),
        ("printed", "With its equations as printed"),
        ("corrected", "With its equations corrected"),
    ])
}
