//! Files are written whole or not at all, whatever happens to the command.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};

use crate::support::*;

const PROGRAM: &str = env!("CARGO_BIN_EXE_pencilbeam");

/// A sandbox with `w.nc`, a wind of one cell.
fn with_wind() -> Sandbox {
    let sandbox = Sandbox::new();
    let mut file = netcdf::create(sandbox.path("w.nc")).unwrap();
    for (name, units) in [("lat", "degrees_north"), ("lon", "degrees_east")] {
        file.add_dimension(name, 1).unwrap();
        let mut axis = file.add_variable::<f64>(name, &[name]).unwrap();
        axis.put_attribute("units", units).unwrap();
        axis.put_values(&[0.0], ..).unwrap();
    }
    for name in ["u10", "v10"] {
        let mut part = file.add_variable::<f64>(name, &["lat", "lon"]).unwrap();
        part.put_attribute("units", "m s-1").unwrap();
        part.put_values(&[6.0], ..).unwrap();
    }
    drop(file);
    sandbox.unlock("w.nc");
    sandbox
}

#[test]
fn a_write_that_fails_at_any_point_keeps_the_earlier_file() {
    let sandbox = with_wind();
    for (name, flag) in [("r.nc", "--out"), ("r.svg", "--plot")] {
        let command = format!("$P simulate --wind w.nc {flag} {name}");
        sandbox.run(&command);
        let earlier = fs::read(sandbox.path(name)).unwrap();
        // A shell's blocks are of 512 or 1024 bytes.
        let last = (earlier.len() - 1) / 1024;
        for blocks in [0, 1, last / 4, last / 2, last] {
            sandbox.refuses(&format!("ulimit -f {blocks}; {command}"), &[name, "ulimit -f"]);
            assert_eq!(fs::read(sandbox.path(name)).unwrap(), earlier);
        }
    }
    assert_eq!(sandbox.files("."), ["r.nc", "r.svg", "w.nc"]);
}

/// Runs itself again, as a program that uses netCDF on its own and then fails to write a result.
#[test]
#[cfg(target_os = "linux")]
fn a_program_ends_with_its_own_status_after_a_failed_write() {
    use pencilbeam::prelude::*;

    const STATUS: i32 = 7;
    if let Some(folder) = std::env::var_os("FAILED_WRITE_FOLDER") {
        let folder = std::path::Path::new(&folder);
        netcdf::open(folder.join("w.nc")).unwrap();
        let experiment = Experiment::built_in("hy2", Method::Corrected).unwrap();
        let outcome = experiment.run(&WindField::random(9.0, 1, 0)).unwrap();
        assert_refused(outcome.write_netcdf(folder.join("r.nc"), ""), &["r.nc", "ulimit -f"]);
        std::process::exit(STATUS);
    }
    let sandbox = with_wind();
    let program = std::env::current_exe().unwrap();
    for blocks in [16, 100] {
        sandbox.run(&format!(
            "trap '' XFSZ; ulimit -f {blocks}; FAILED_WRITE_FOLDER=. {program:?} --exact \
             writing::a_program_ends_with_its_own_status_after_a_failed_write; test $? = {STATUS}"
        ));
    }
    assert_eq!(sandbox.files("."), ["w.nc"]);
}

#[test]
fn a_signal_leaves_no_draft() {
    let sandbox = with_wind();
    let is_drafting =
        || sandbox.files(".").iter().any(|name| sandbox.path(name).join("draft").exists());
    // Whether the signal came during a write. If it was late, the run must still be tidy.
    let interrupt = |signal| {
        let mut command = Command::new(PROGRAM);
        command.args(["simulate", "--wind", "w.nc", "--out", "r.nc"]);
        command.current_dir(sandbox.path(".")).stdout(Stdio::null()).stderr(Stdio::null());
        // SAFETY: `signal` may be called between fork and exec. The tests may run with it ignored.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            })
        };
        sandbox.write("r.nc", "earlier");
        let mut child = command.spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            if is_drafting() {
                // SAFETY: the child has not been waited for, so the number is still its own.
                unsafe { libc::kill(child.id() as i32, signal) };
                break;
            }
        }
        let status = child.wait().unwrap();
        assert!(status.success() || status.signal() == Some(signal), "{status}");
        assert_eq!(sandbox.files("."), ["r.nc", "w.nc"]);
        fs::read(sandbox.path("r.nc")).unwrap() == b"earlier"
    };
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        assert!((0..200).any(|_| interrupt(signal)), "signal {signal} never stopped a write");
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let sandbox = Sandbox::new();
    // The pipe opens only once the command is reading it, with its handlers in place.
    sandbox.run(
        "mkfifo r.toml; trap '' HUP; $P design r.toml --out radar.toml & \
         exec 3>r.toml; kill -HUP $!; echo 'bandwidth_mhz = 1' >&3; exec 3>&-; wait $!",
    );
    assert_eq!(sandbox.files("."), ["r.toml", "radar.toml"]);
}

#[test]
fn closed_streams_do_not_panic() {
    let sandbox = Sandbox::new();
    sandbox.write("warns.toml", "outer_swath_km = 1700\nbandwidth_mhz = 1");
    for (argument, code) in [("warns.toml", 0), ("missing.toml", 1), ("--wrong", 2), ("--help", 0)]
    {
        let (reader, closed) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(PROGRAM);
        command.args(["design", argument]).current_dir(sandbox.path("."));
        let status = command.stdout(closed.try_clone().unwrap()).stderr(closed).status().unwrap();
        assert_eq!(status.code(), Some(code), "{argument}");
    }
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let sandbox = Sandbox::new();
    sandbox.run("echo earlier >radar.toml; chmod 444 radar.toml; ln -s radar.toml link.toml");
    // The missing input shows that the output is checked first.
    sandbox.refuses("$P design missing.toml --out radar.toml", &["radar.toml", "read-only"]);
    let radar = pencilbeam::design::instrument("hy2", pencilbeam::Method::Corrected).unwrap();
    assert_refused(radar.write(sandbox.path("link.toml")), &["link.toml", "read-only"]);
    assert_eq!(fs::read(sandbox.path("radar.toml")).unwrap(), b"earlier\n");
}

#[test]
fn links_are_followed_and_permissions_kept() {
    let sandbox = Sandbox::new();
    sandbox.run("mkdir a; ln -s a/second first; ln -s radar.toml a/second; ln -s loop loop");
    sandbox.run("$P design --out first; chmod 600 a/radar.toml; $P design xband-wide --out first");
    assert!(sandbox.path("first").is_symlink() && sandbox.path("a/second").is_symlink());
    assert_says(fs::read_to_string(sandbox.path("a/radar.toml")).unwrap(), &["xband-wide"]);
    assert_eq!(sandbox.path("a/radar.toml").metadata().unwrap().mode() & 0o777, 0o600);
    assert_eq!(sandbox.files("a"), ["radar.toml", "second"]);
    sandbox.refuses("$P design --out loop", &["loop", "cannot be written"]);
    sandbox.refuses("ln -s r.png r.nc; $P simulate --out r.nc --plot r.png", &["another output"]);
    sandbox.refuses("mkfifo pipe; $P design --out pipe", &["not an ordinary file"]);
    sandbox.refuses("$P design --out new/", &["a folder"]);
}

#[test]
fn an_unwritable_folder_is_found_before_the_input_is_read() {
    let sandbox = Sandbox::new();
    sandbox.run("mkdir -m 555 locked; ln $P program || cp $P program");
    let mut command = Command::new(sandbox.path("program"));
    command.args(["design", "missing.toml", "--out", "locked/radar.toml"]);
    // Root may write anywhere.
    if sandbox.path("locked").metadata().unwrap().uid() == 0 {
        fs::set_permissions(sandbox.path("."), fs::Permissions::from_mode(0o755)).unwrap();
        command.uid(65534);
    }
    let output = command.current_dir(sandbox.path(".")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(String::from_utf8_lossy(&output.stderr), &["locked/radar.toml", "permission"]);
}

/// Other systems refuse a name that is not UTF-8.
#[test]
#[cfg(target_os = "linux")]
fn history_pastes_back_into_a_shell() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let sandbox = with_wind();
    let names: [&[u8]; 5] =
        [b"it's \"$HOME\" `id` \\!", b"*", b"~", b"two\nlines\n", b"\t\x1b[2J\xc3\xa9\xff"];
    for name in names.map(OsStr::from_bytes) {
        // Only the link's name is odd, since the netCDF library has its own ideas about paths.
        std::os::unix::fs::symlink("r.nc", sandbox.path(".").join(name)).unwrap();
        let words = ["simulate", "--wind=w.nc", "--out"].map(OsStr::new);
        let words = [&words[..], &[name]].concat();
        let ran = Command::new(PROGRAM).args(&words).current_dir(sandbox.path(".")).output();
        assert!(ran.unwrap().status.success());
        let file = netcdf::open(sandbox.path("r.nc")).unwrap();
        let history =
            String::try_from(file.attribute("history").unwrap().value().unwrap()).unwrap();
        assert!(history.starts_with("pencilbeam simulate --wind=w.nc --out '"), "{history}");
        assert!(!history.contains(['\t', '\x1b']), "{history}");
        let script = format!("pencilbeam() {{ printf '%s|' \"$@\"; }}; {history}");
        let pasted =
            Command::new("sh").args(["-c", &script]).current_dir(sandbox.path(".")).output();
        let expected = [words.join(OsStr::new("|")).as_bytes(), b"|"].concat();
        assert_eq!(pasted.unwrap().stdout, expected, "{history}");
    }
}
