//! One test for each exhibit: its numbers match their snapshot, and its committed files and the
//! notebooks show what the code makes.

use std::collections::BTreeSet;
use std::fs;
use std::sync::{LazyLock, Mutex, PoisonError};

use base64::prelude::{BASE64_STANDARD, Engine};
use pencilbeam::paper::{Content, Paper};

use crate::prose::{joined, notebook_cells};
use crate::support::*;

const REFRESH: &str = "is stale; docs/extending.md says how to refresh it";

/// The tests take turns with one paper, so that no simulation is made twice.
static PAPER: LazyLock<Mutex<Paper>> = LazyLock::new(Mutex::default);

/// Everything that the notebooks display.
static DISPLAYED: LazyLock<Vec<String>> = LazyLock::new(|| {
    let cells = notebook_cells();
    let outputs = cells.iter().filter_map(|(_, cell)| cell["outputs"].as_array()).flatten();
    let contents = outputs.filter_map(|output| output["data"].as_object()).flatten();
    contents.map(|(_, data)| joined(data).trim().into()).collect()
});

fn assert_committed(file: &str, bytes: &[u8]) {
    let committed = fs::read(in_repository("figures").join(file)).unwrap_or_default();
    assert!(committed == bytes, "figures/{file} {REFRESH}");
}

fn check(name: &str) {
    let sandbox = Sandbox::new();
    let paper = PAPER.lock().unwrap_or_else(PoisonError::into_inner);
    let exhibit = paper.publish(name, sandbox.path(".")).unwrap();
    drop(paper);
    let (numbers, shown) = match exhibit.content() {
        Content::Table(table) => (table.to_string(), table.view().to_html()),
        Content::Figure(figure) => {
            (figure.digest(), BASE64_STANDARD.encode(figure.to_notebook_png().unwrap()))
        }
        other => panic!("{other:?} has no snapshot"),
    };
    assert!(!numbers.is_empty());
    snapshot(name, &numbers);
    for file in sandbox.files(".") {
        assert_committed(&file, &fs::read(sandbox.path(&file)).unwrap());
    }
    let is_displayed = DISPLAYED.iter().any(|output| output.ends_with(shown.trim()));
    assert!(is_displayed, "{name} in the notebooks {REFRESH}");
}

/// A test for each of these exhibits, and the list of their `NAMES`.
macro_rules! exhibits {
    ($($name:ident)*) => {
        pub const NAMES: &[&str] = &[$(stringify!($name)),*];
        $(#[test]
        fn $name() {
            crate::paper::check(stringify!($name));
        })*
    };
}

exhibits! {
    fig1 fig2 fig3 fig4 fig5 fig6 fig7 fig8 fig9 fig10 fig11
    table1 table2 table3 table4 table5 table6 table7 table8
}

mod slow {
    exhibits! {
        prf_timing chirp kp cost_surface median_filter bandwidth cross_track errata headline
        replication replication_figure power power_figure claims
        model off_track guesses guesses_figure design_power counterexamples summary_figure
        flight_scan flight_swath flight_instruments flight_day flight_prf
        budget budget_figure uncertainty uncertainty_figure
        trade trade_figure frugal revisit revisit_figure fleets
        selections sharp_features sharp_errors
        answer verdicts sensitivity deciding best_bandwidth plausible candidates inferred
    }
}

#[test]
fn every_exhibit_has_a_test() {
    let tested: BTreeSet<&str> = NAMES.iter().chain(slow::NAMES).copied().collect();
    assert_eq!(tested, Paper::names().into_iter().collect());
}

#[test]
fn the_gallery_and_its_study_are_current_and_no_file_is_astray() {
    let files = Paper::names().into_iter().flat_map(|name| Paper::files_of(name).unwrap());
    let known: Vec<String> = files.chain(["README.md".into(), "study.toml".into()]).collect();
    assert_committed("README.md", Paper::gallery().as_bytes());
    assert_committed("study.toml", Paper::new().study().to_toml(".").unwrap().as_bytes());
    for entry in fs::read_dir(in_repository("figures")).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        assert!(known.contains(&file), "figures/{file} is astray");
    }
}
