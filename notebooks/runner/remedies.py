"""What to do when the kernel, or the process that runs its cells, dies."""

import os
import re
import subprocess
import sys

from kernel import toolchain_settings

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
    r"libstd-\S+: cannot open|Library not loaded: \S*libstd-|No libstd found": (
        "It did not find Rust's shared standard library. Run `make kernel`, which checks for that, "
        "and says how to get it."
    ),
    r"cannot open shared object": (
        "It did not find that library. Add its folder to LD_LIBRARY_PATH; or, if it belongs to "
        "netCDF or HDF5, run `make NETCDF=static`."
    ),
    # The wording of macOS, which lets no library path through make.
    r"Library not loaded|\(no such file\)": (
        "It did not find that library. If it belongs to netCDF or HDF5, run `make NETCDF=static`."
    ),
    r"Couldn't automatically determine type": (
        "Give the variable a type. If you have not changed the cell, the kernel cannot read this "
        'Rust\'s standard library: see "Which Rust" in docs/setup.md.'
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


def loader_complaint(last_words: str) -> str:
    """Why a cell would not load. evcxr says only that it failed, so it is loaded again here."""
    cell = re.search(r"LOAD_AND_RUN (\S+) .*dlopen failed", last_words)
    if not cell:
        return ""
    load = [sys.executable, "-c", "import ctypes, sys; ctypes.CDLL(sys.argv[1])", cell[1]]
    environment = os.environ | toolchain_settings()
    result = subprocess.run(load, env=environment, capture_output=True, text=True, check=False)
    return result.stderr.partition("OSError: ")[2].strip()


def explained(last_words: str, otherwise: str = "") -> str:
    """These words, followed by their cause and its remedy if those are known."""
    cause = f"{last_words.strip()}\n{loader_complaint(last_words)}".strip()
    remedy = next((fix for sign, fix in REMEDIES.items() if re.search(sign, cause)), otherwise)
    return f"{cause}\n{remedy}".strip()


def death_message(status: int, log: str) -> str:
    """The message for a kernel that wrote `log`, and then ended with this status."""
    ending = f"signal {-status}" if status < 0 else f"status {status}"
    # A backtrace would bury the cause.
    last_words = log.split("Stack backtrace:")[0]
    return explained(f"The Rust kernel died with {ending}.\n{last_words}", OTHERWISE)
