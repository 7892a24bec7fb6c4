//! Comments stay comments, and names stay text.

use pencilbeam::prelude::*;
use pencilbeam::retrieval::MeasuredCells;

use crate::support::*;

const HEADER: &str = "cell,sigma0_db,incidence_deg,azimuth_deg,polarization,kp";
const LOOK: &str = "-15.5,48,45,VV,0.05";

/// The name of each look's cell.
fn names(text: &str) -> pencilbeam::Result<Vec<String>> {
    let cells = MeasuredCells::read(Sandbox::new().write("looks.csv", text))?;
    Ok(cells.iter().flat_map(|(name, looks)| vec![name.to_owned(); looks.len()]).collect())
}

#[test]
fn a_comment_changes_no_row() {
    let comments = [
        "# second pass, 2021, descending",
        "#second pass,2021,descending,,,",
        "# second pass,\"noisy",
        "#second pass,\"noisy",
        " \t# 5\" of rain,\"a\",\"",
        ",,# moved,\"over",
        "\"# saved by a spreadsheet, 2021\",,,,,",
        "\"# on two\nlines\",,,,,",
        "# old,-15.5,48,45,VV,0.05",
        "#levels,1,2,3,4,5,6,7",
        "# cell,sigma0,sigma0_db,incidence_deg,azimuth_deg,polarization,kp",
        "#",
    ];
    for comment in comments {
        let text = format!(
            "{comment}\n{HEADER}\n{comment}\na,{LOOK}\n\n{comment}\n{comment}\nb,{LOOK}\n\
             {comment}\n\"c\",{LOOK}\n{comment}"
        );
        for saved in [text.clone(), text.replace(',', ";").replace('\n', "\r\n")] {
            assert_eq!(names(&saved).unwrap(), ["a", "b", "c"], "{saved}");
        }
        let line = format!("line {}:", text.lines().count() + 1);
        let sandbox = Sandbox::new();
        sandbox
            .write("looks.csv", format!("{text}\nd,{LOOK},extra\nc,{}", LOOK.replace("45", "90")));
        assert_says(sandbox.run("$P invert looks.csv --gmf cmod5n").1, &[&line]);
    }
}

#[test]
fn a_name_may_start_with_a_hash_or_span_lines() {
    let text = format!(
        "{HEADER}\n#12,{LOOK}\n\"# 13\",{LOOK}\n\"a\n# b\",{LOOK}\n\"#c\nd\",{LOOK}\n#,{LOOK}\n"
    );
    assert_eq!(names(&text).unwrap(), ["#12", "# 13", "a\n# b", "#c\nd", "#"]);
    let noted = HEADER.replace("cell", "cell,note");
    assert_eq!(names(&format!("{noted}\n#12,\"two\nlines\",{LOOK}\n")).unwrap(), ["#12"]);
    assert_eq!(names(&format!("# {HEADER}\na,{LOOK}\n")).unwrap(), ["a"]);
}

#[test]
fn no_look_whose_name_starts_with_a_hash_is_dropped_without_a_word() {
    let sandbox = Sandbox::new();
    let invert = "$P invert looks.csv --gmf nscat4ds";
    let renamed = |text: String, name: &str| text.replace("\nA2,", &format!("\n{name},"));
    for name in ["#A2", "#buoy 2", "##", "#N/A", "\"# 2\""] {
        sandbox.write("looks.csv", renamed(example("looks.csv"), name));
        sandbox.write("b.csv", renamed(example("background.csv"), name.trim_matches('"')));
        let (winds, warnings) = sandbox.run(&format!("{invert} --background b.csv"));
        assert_eq!((winds.matches(",true,").count(), warnings.as_str()), (4, ""), "{name}");
        sandbox.write("winds.csv", &winds);
        assert_eq!(sandbox.run(&format!("{invert} --background winds.csv")), (winds, warnings));
    }
    sandbox.write("looks.csv", renamed(example("looks.csv"), "# 2"));
    assert_says(sandbox.run(invert).1, &["4 looks", "line 8", "quotes"]);
    assert_refused(names(&format!("{HEADER}\n# 1,{LOOK}\n")), &["line 2", "quotes"]);
    sandbox.write("looks.csv", renamed(example("looks.csv"), "#A2") + "#A2,0,1,,,,HH,\n");
    assert_says(sandbox.run(invert).1, &["line 20"]);
}

#[test]
fn a_gap_in_a_row_that_starts_with_a_hash_is_reported() {
    let sandbox = Sandbox::new();
    let look = "0.01,46,40,HH,0.1";
    sandbox.write("named.csv", format!("{}#12,5,5,,,,HH,\n", example("looks.csv")));
    sandbox.write(
        "formula.csv",
        format!("sigma0,incidence_deg,azimuth_deg,polarization,kp,cell\n{look},a\n#DIV/0!,46,90,HH,0.1,a\n{},a\n", look.replace("40", "140")),
    );
    for (file, line) in [("named.csv", "line 20"), ("formula.csv", "line 3")] {
        assert_says(sandbox.run(&format!("$P invert {file} --gmf nscat4ds")).1, &[line]);
    }
}

#[test]
fn a_coefficient_may_be_commented_out() {
    let sandbox = Sandbox::new();
    let text = example("xmod2.csv").replace("\n2,", "\n#2,0.5,0.5\n2,");
    Gmf::load(&[sandbox.write("model.csv", text)]).unwrap();
}

#[test]
fn a_quote_left_open_loses_no_row_silently() {
    for last in ["", "5\""] {
        let text = format!("{HEADER},note\na,{LOOK},\"noisy\nb,{LOOK},\nc,{LOOK},{last}\n");
        assert_refused(names(&text), &["line 2", "quote"]);
    }
}

#[test]
fn messages_do_not_steer_the_terminal() {
    let sandbox = Sandbox::new();
    let name = "a\x1b]0;title\x07\u{9b}2J\u{202e}";
    sandbox.write("looks.csv", format!("{}{name},5,5,0.01,46,40,HH,0.1\n", example("looks.csv")));
    let said = [
        sandbox.run("$P invert looks.csv --gmf nscat4ds").1,
        sandbox.run(&format!("! $P design '{name}.toml'")).1,
        sandbox.run(&format!("! CLICOLOR_FORCE=1 $P '{name}'")).1,
    ];
    for message in said {
        assert!(!message.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{message:?}");
        assert_says(message, &["\\u{202e}"]);
    }
}
