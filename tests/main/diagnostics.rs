//! The library prints nothing of HDF5's, on any thread.

use std::thread;

use pencilbeam::prelude::*;

use crate::support::*;

/// Runs itself again, since the test harness cannot capture what a C library prints.
#[test]
fn netcdf_4_is_written_and_read_in_silence_on_later_threads() {
    if std::env::var_os("ON_LATER_THREADS").is_some() {
        let experiment = Experiment::built_in("hy2", Method::Corrected).unwrap();
        let outcome = experiment.run(&WindField::random(9.0, 1, 0)).unwrap();
        let write = || outcome.write_netcdf("r.nc", "").unwrap();
        let read = || drop(WindField::read(&["r.nc"], &Default::default()).unwrap());
        write();
        thread::scope(|scope| scope.spawn(write).join().unwrap());
        thread::scope(|scope| scope.spawn(read).join().unwrap());
        return;
    }
    let (sandbox, program) = (Sandbox::new(), std::env::current_exe().unwrap());
    let (_, printed) = sandbox.run(&format!("ON_LATER_THREADS=1 {program:?} diagnostics::"));
    assert_eq!(sandbox.files("."), ["r.nc"]);
    assert_eq!(printed, "");
}
