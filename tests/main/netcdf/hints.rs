//! Each front end words the reader's advice for itself.

use pencilbeam::Error;

use super::*;

#[test]
fn advice_names_an_argument_a_flag_or_a_key() {
    let sandbox = Sandbox::new();
    let path = make(&sandbox, "w.nc", |file| {
        file.grid().add("wspd", &GRID, &[], &U).add("wdir", &GRID, &[], &[270f32; 6])
    });
    let Err(Error::File { message, .. }) = read_path(&path) else { panic!("not a file's fault") };
    assert!(message.ends_with("; add `ReadOptions::direction`"), "{message}");
    sandbox.refuses("$P simulate --wind w.nc", &["; add --direction to or --direction from"]);
    sandbox.write("s.toml", "[scenes.low]\nfile = 'w.nc'");
    sandbox.refuses("$P reproduce --study s.toml", &["; add `direction` to or `direction` from"]);
}

#[test]
fn a_name_in_a_file_is_not_taken_for_advice() {
    let sandbox = Sandbox::new();
    make(&sandbox, "a--box.nc", |file| file.grid());
    sandbox.write("s.toml", "[scenes.low]\nfile = 'a--box.nc'");
    sandbox.refuses("$P reproduce --study s.toml", &["a--box.nc", "with `variables`"]);
}

#[test]
fn a_name_that_reads_as_a_flag_stays_as_it_is() {
    let sandbox = Sandbox::new();
    make(&sandbox, "a --box.nc", |file| file.grid());
    sandbox.write("s.toml", "[scenes.low]\nfile = 'a --box.nc'\nvariables = ['u --time', 'v']");
    let words = ["a --box.nc", "`u --time`", "choose `variables`"];
    sandbox.refuses("$P reproduce --study s.toml", &words);
}
