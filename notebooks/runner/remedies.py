"""What to do when the kernel, or the process that runs its cells, dies."""

import re

# The first pattern that occurs in the kernel's last words gives the remedy.
REMEDIES = {
    r"signal:? 9|memory allocation of|Cannot allocate memory": (
        "The system killed it, most likely for want of memory. Close other programs, and try again."
    ),
    r"No space left|Disk quota exceeded": "The disk is full. Free some space, and try again.",
    r"failed to map segment": (
        "Its build folder is on a disk that forbids programs (noexec). Move the checkout, and set "
        "PENCILBEAM_CACHE to a folder on another disk."
    ),
    r"libstd-\S+: cannot open|No libstd found": (
        "It did not find Rust's shared standard library. Run `make kernel`, which checks for that; "
        "if it passes, see 'When the kernel dies' in docs/setup.md."
    ),
    r"cannot open shared object": (
        "It did not find that library. Add its folder to LD_LIBRARY_PATH; or, if it belongs to "
        "netCDF or HDF5, run `make NETCDF=static`."
    ),
    r"pencilbeam did not build": "The crate does not compile. Run `make library` to see why.",
    r"failed to download|Could not resolve host|failed to get `": (
        "Cargo could not download what it needs. Connect to the network, and try again."
    ),
}
OTHERWISE = (
    "Run `make clean`, delete the evcxr folder in PENCILBEAM_CACHE (~/.cache/pencilbeam by "
    "default), and run `make` again."
)


def remedy(last_words: str) -> str | None:
    """The cause and the fix, if these words are known."""
    return next((fix for sign, fix in REMEDIES.items() if re.search(sign, last_words)), None)


def obituary(status: int, log: str) -> str:
    """The message for a kernel that wrote `log`, and then ended with this status."""
    ending = f"signal {-status}" if status < 0 else f"status {status}"
    # A backtrace would bury the cause.
    last_words = log.split("Stack backtrace:")[0].strip() or "It gave no reason."
    fix = remedy(f"{ending}\n{last_words}") or OTHERWISE
    return f"The Rust kernel died with {ending}.\n{last_words}\n{fix}"
