//! The `pencilbeam` command.

mod cli;

use cli::Command;
use pencilbeam::Hint;

fn main() {
    Hint::set_wording(cli::hints::as_flag);
    // Without this the command still works, though a signal may leave a draft.
    #[cfg(unix)]
    let _ = watch_signals();
    if let Err(error) = Command::read().run() {
        cli::output::say(&format!("error: {error}"));
        std::process::exit(1);
    }
}

/// Removes unfinished files before a signal ends the command, and makes a file that outgrows
/// `ulimit -f` an ordinary error.
#[cfg(unix)]
fn watch_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::low_level;

    // SAFETY: ignoring a signal runs no code of ours.
    let ignore = |signal| unsafe { libc::signal(signal, libc::SIG_IGN) };
    ignore(SIGXFSZ);
    let mut signals = signal_hook::iterator::Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            pencilbeam::abandon_writes();
            // Dying of the signal tells a shell to stop its script too.
            let _ = low_level::emulate_default_handler(signal);
        }
    })?;
    // What `nohup` or a shell has set to be ignored stays ignored.
    [SIGINT, SIGTERM, SIGHUP]
        .into_iter()
        .filter(|&signal| ignore(signal) != libc::SIG_IGN)
        .try_for_each(|signal| handle.add_signal(signal))
}
