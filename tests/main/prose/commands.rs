//! The commands that the pages quote work as they are written, from the root of the checkout.

use std::fs;
use std::os::unix::fs::symlink;

use pencilbeam::paper::{Paper, Study};
use regex::Regex;

use super::texts;
use crate::support::*;

/// Each call of `program` in a page's `sh` blocks, and then each one in its sentences.
fn calls(program: &str, page: &str) -> Vec<String> {
    let block = Regex::new(r"(?s)```(\w*)\n(.*?)```").unwrap();
    let scripts = block.captures_iter(page).filter(|block| &block[1] == "sh");
    let script: String = scripts.map(|block| block[2].replace("\\\n", " ")).collect();
    let prose = block.replace_all(page, "");
    let quoted = script.lines().chain(prose.split('`').skip(1).step_by(2));
    let call = |line: &str| {
        let command = line.split('#').next()?;
        let is_setting = |word: &&str| word.contains('=');
        let words: Vec<&str> = command.split_whitespace().skip_while(is_setting).collect();
        (words.len() > 1 && words[0] == program).then(|| words[1..].join(" "))
    };
    quoted.filter_map(call).collect()
}

/// The arguments of every call of `program`, with its page.
fn quoted(program: &str) -> Vec<(String, String)> {
    let mut pages = texts();
    pages.push(("figures/README.md".into(), Paper::gallery()));
    let mut all = Vec::new();
    for (path, page) in pages {
        all.extend(
            calls(program, &page).into_iter().map(|call| (path.display().to_string(), call)),
        );
    }
    assert!(!all.is_empty(), "no page calls {program}");
    all
}

#[test]
fn calls_are_found_in_blocks_and_in_sentences() {
    let page = "Run `make\ntest`, not `cargo` or `make`.\n\n```sh\nA=b make lab \\\n  html # why\n```\n\
                ```text\nmake believe\n```";
    assert_eq!(calls("make", page), ["lab html", "test"]);
}

#[test]
fn make_has_every_quoted_target_and_study() {
    let sandbox = Sandbox::new();
    for (page, call) in quoted("make") {
        sandbox
            .run(&format!("make --dry-run -C '{}' {call} # {page}", in_repository(".").display()));
        for study in call.split(' ').filter_map(|word| word.strip_prefix("STUDY=examples/")) {
            Study::read(in_repository("examples").join(study)).unwrap();
        }
    }
}

/// Cargo cannot be run from inside a test, so only what its commands name is checked.
#[test]
fn the_crate_has_all_that_a_quoted_cargo_command_names() {
    let manifest = fs::read_to_string(in_repository("Cargo.toml")).unwrap();
    for (page, call) in quoted("cargo") {
        let words: Vec<&str> = call.split(' ').collect();
        for pair in words.windows(2) {
            let is_in = |folder: &str| {
                let target = in_repository(folder).join(pair[1]);
                target.is_dir() || target.with_extension("rs").is_file()
            };
            let exists = match pair[0] {
                "--test" => is_in("tests"),
                "--example" => is_in("examples"),
                "--bench" => is_in("benches"),
                "--features" => manifest.contains(&format!("\n{} = [", pair[1])),
                "--path" => in_repository(pair[1]).join("Cargo.toml").is_file(),
                _ => continue,
            };
            assert!(exists, "{page}: cargo {call}: there is no {}", pair[1]);
        }
    }
}

#[test]
fn another_studys_gallery_can_be_remade_as_it_says() {
    let sandbox = Sandbox::new();
    let mut study = Study::default();
    study.requirements.height_km = 561.0;
    let paper = Paper::from_study(study).unwrap();
    paper.study().publish(sandbox.path("mine")).unwrap();
    paper.publish_index(sandbox.path("mine")).unwrap();
    let gallery = fs::read_to_string(sandbox.path("mine/README.md")).unwrap();
    sandbox.run(&format!("cd mine; $P {} table2", calls("pencilbeam", &gallery)[0]));
    let table = fs::read_to_string(sandbox.path("mine/table2_requirements.csv")).unwrap();
    assert_says(table, &["height_km,561"]);
}

mod slow {
    use super::*;

    #[test]
    fn every_quoted_pencilbeam_command_runs() {
        let sandbox = Sandbox::new();
        symlink(in_repository("examples"), sandbox.path("examples")).unwrap();
        fs::create_dir(sandbox.path("figures")).unwrap();
        fs::copy(in_repository("figures/study.toml"), sandbox.path("figures/study.toml")).unwrap();
        for (page, call) in quoted("pencilbeam") {
            match call.split(' ').collect::<Vec<_>>()[..] {
                // A sentence may only name a command, or one of its flags.
                [command] => drop(sandbox.run(&format!("$P {command} --help # {page}"))),
                [command, flag] if flag.starts_with("--") => {
                    assert_says(sandbox.run(&format!("$P {command} --help # {page}")).0, &[flag]);
                }
                // One cheap exhibit stands in for all of them.
                ["reproduce", ..] => drop(sandbox.run(&format!("$P {call} table2 # {page}"))),
                _ => drop(sandbox.run(&format!("$P {call} # {page}"))),
            }
        }
    }
}
