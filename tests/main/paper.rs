//! Snapshots of every exhibit, and the check that the committed copies are the code's.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use base64::prelude::{BASE64_STANDARD, Engine};
use pencilbeam::paper::{Content, Paper};

use crate::prose::{joined, notebook_cells};
use crate::support::*;

/// Everything that the notebooks display.
fn displayed() -> Vec<String> {
    let cells = notebook_cells();
    let outputs = cells.iter().filter_map(|(_, cell)| cell["outputs"].as_array()).flatten();
    outputs
        .filter_map(|output| output["data"].as_object())
        .flatten()
        .map(|(_, data)| joined(data).trim().into())
        .collect()
}

#[test]
fn exhibits_match_their_snapshots_files_and_notebooks() {
    let (paper, displayed, mut stale) = (Paper::new(), displayed(), Vec::new());
    let mut expected_files = vec![("README.md".to_owned(), Paper::gallery().into_bytes())];
    expected_files.push(("study.toml".into(), paper.study().to_toml(".").unwrap().into_bytes()));
    for name in Paper::names() {
        let sandbox = Sandbox::new();
        let exhibit = paper.publish(name, sandbox.path(".")).unwrap();
        let (numbers, shown) = match exhibit.content() {
            Content::Table(table) => (table.to_string(), table.to_html()),
            Content::Figure(figure) => {
                (figure.digest(), BASE64_STANDARD.encode(figure.to_notebook_png().unwrap()))
            }
            other => panic!("{other:?} has no snapshot"),
        };
        if !numbers.is_empty()
            && catch_unwind(AssertUnwindSafe(|| snapshot(name, &numbers))).is_err()
        {
            stale.push(format!("the snapshot of {name}"));
        }
        if !displayed.iter().any(|output| output.ends_with(shown.trim())) {
            stale.push(format!("{name} in the notebooks"));
        }
        for file in sandbox.files(".") {
            let bytes = fs::read(sandbox.path(&file)).unwrap();
            expected_files.push((file, bytes));
        }
    }
    for (file, bytes) in &expected_files {
        if fs::read(in_repository("figures").join(file)).ok().as_ref() != Some(bytes) {
            stale.push(format!("figures/{file}"));
        }
    }
    assert!(stale.is_empty(), "stale (docs/extending.md says how to refresh them): {stale:#?}");
    assert_eq!(
        fs::read_dir(in_repository("figures")).unwrap().count(),
        expected_files.len(),
        "figures/ has strays"
    );
}
