//! A result in prose is a link to its table, titled with its row and column:
//! `[131.5](../figures/table3_design.md "Peak power (W) / xband corrected")`. Each must still be what
//! that cell says, digit for digit.

mod commands;

use std::fs;
use std::path::PathBuf;

use regex::Regex;
use serde_json::Value;

use crate::support::*;

fn files(folder: &str, extension: &str) -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(in_repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(move |path| path.extension().is_some_and(|end| end == extension))
}

/// Notebooks store text whole or in lines.
pub fn joined(text: &Value) -> String {
    text.as_array()
        .map_or(std::slice::from_ref(text), Vec::as_slice)
        .iter()
        .filter_map(Value::as_str)
        .collect()
}

pub fn notebook_cells() -> Vec<(PathBuf, Value)> {
    let cells = |path: PathBuf| {
        let notebook: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        notebook["cells"]
            .as_array()
            .unwrap()
            .iter()
            .map(|cell| (path.clone(), cell.clone()))
            .collect::<Vec<_>>()
    };
    files("notebooks", "ipynb").flat_map(cells).collect()
}

/// Every page of the manual, and every cell of prose in the notebooks.
fn texts() -> Vec<(PathBuf, String)> {
    let pages = files(".", "md").chain(files("docs", "md")).chain(files("data", "md"));
    let mut texts: Vec<(PathBuf, String)> =
        pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect();
    let cells = notebook_cells().into_iter().filter(|(_, cell)| cell["cell_type"] == "markdown");
    texts.extend(cells.map(|(path, cell)| (path, joined(&cell["source"]))));
    texts
}

/// Why `quoted` is not the cell of `table` that `title` names, if it is not.
fn mismatch(quoted: &str, table: &str, title: &str) -> Option<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let mut keys: Vec<&str> = title.split(" / ").collect();
    let name = keys.pop();
    let Some(column) = reader.headers().unwrap().iter().position(|header| Some(header) == name)
    else {
        return Some("no such column".into());
    };
    let rows = reader.records().map(Result::unwrap);
    let rows: Vec<_> =
        rows.filter(|row| keys.iter().all(|key| row.iter().any(|cell| cell == *key))).collect();
    let [row] = &rows[..] else { return Some(format!("{} rows match", rows.len())) };
    let cell = &row[column];
    let agrees = match quoted.parse::<f64>() {
        // A number must be the cell or one of its words, and a phrase one of its parts.
        Ok(_) => cell.split([' ', ':', ';', ',', '(', ')', '%']).any(|word| word == quoted),
        Err(_) => cell.split([':', ';']).any(|part| part.trim() == quoted),
    };
    (!agrees).then(|| format!("the table says {cell}"))
}

#[test]
fn a_stale_quotation_is_caught() {
    let table = "name,x,verdict\na,1.26,holds with conditions\nb,2,holds\n";
    assert_eq!(mismatch("1.26", table, "a / x"), None);
    assert!(
        mismatch("1.3", table, "a / x").is_some() && mismatch("1.26", table, "c / x").is_some()
    );
    assert!(mismatch("holds", table, "a / verdict").is_some());
}

#[test]
fn quoted_results_match_their_tables_and_links_lead_somewhere() {
    let gallery = pencilbeam::paper::Paper::gallery();
    let (mut checked, mut wrong) = (0, Vec::new());
    for (path, text) in texts() {
        for (middle, _) in text.match_indices("](") {
            let (quoted, rest) = (text[..middle].rsplit('[').next().unwrap(), &text[middle + 2..]);
            let (target, after) = rest.split_at(rest.find([' ', ')', '#']).unwrap());
            let file = path.parent().unwrap().join(target);
            if !target.starts_with("http") && !file.exists() {
                wrong.push(format!("{}: {target} does not exist", path.display()));
            } else if let Some(title) =
                after.strip_prefix(" \"").and_then(|title| title.split('"').next())
            {
                let table = fs::read_to_string(file.with_extension("csv")).unwrap();
                wrong.extend(
                    mismatch(quoted, &table, title)
                        .map(|why| format!("{}: {quoted} ({title}): {why}", path.display())),
                );
                checked += 1;
            } else if quoted.starts_with("Fig. ") || quoted.starts_with("Table ") {
                let name = target.rsplit('/').next().unwrap();
                let is_its = |section: &&str| section.contains(&format!("]({name})"));
                let section = gallery.split("\n### ").skip(1).find(is_its);
                if section.is_some_and(|section| !section.contains(&format!("\n\n{quoted}. "))) {
                    wrong.push(format!("{}: {target} is not {quoted}", path.display()));
                }
            }
        }
    }
    assert!(wrong.is_empty() && checked > 0, "{wrong:#?}");
}

#[test]
fn every_column_of_a_csv_has_a_key_on_its_page() {
    let mut lacking = Vec::new();
    for path in files("figures", "csv") {
        let page = fs::read_to_string(path.with_extension("md")).unwrap();
        let mut reader = csv::Reader::from_path(&path).unwrap();
        for column in reader.headers().unwrap().iter().filter(|name| !name.ends_with(" sd")) {
            if !page.contains(&format!("\n| `{column}` | ")) {
                lacking.push(format!("{}: {column}", path.file_name().unwrap().display()));
            }
        }
    }
    assert!(lacking.is_empty(), "add to src/paper/exhibit/keys.toml, and run make: {lacking:#?}");
}

#[test]
fn the_five_notebooks_are_short_and_their_tables_fit_the_page() {
    // A link counts as its text, and a formula as one word.
    let targets = Regex::new(r#"\]\([^ )]*( "[^"]*")?\)"#).unwrap();
    let formulas = Regex::new(r"\$\$[^$]*\$\$|\$[^$]*\$").unwrap();
    let mut words = 0;
    for (path, cell) in notebook_cells() {
        let is_section = !path.file_name().unwrap().to_string_lossy().starts_with("appendix");
        if is_section && cell["cell_type"] == "markdown" {
            let source = joined(&cell["source"]);
            let text = formulas.replace_all(&targets.replace_all(&source, ""), "x").into_owned();
            words +=
                text.split_whitespace().filter(|word| word.contains(char::is_alphanumeric)).count();
        }
        for output in cell["outputs"].as_array().into_iter().flatten() {
            let html = joined(&output["data"]["text/html"]);
            let columns = html.matches("<th ").count();
            let rows = html.matches("<tr>").count().saturating_sub(1);
            assert!(columns <= 8 && rows <= 30, "{}: {columns} × {rows}", path.display());
        }
    }
    assert!((1000..=4500).contains(&words), "{words} words");
}
