"""Write the kernel's spec, with all that it needs to start outside make, as from an editor."""

import json
import os
import sys

from kernel import CRATE

SPEC = CRATE / "target" / "jupyter" / "kernels" / "pencilbeam" / "kernel.json"
# What finds the kernel, the compilers and netCDF.
SETTINGS = (
    *("PENCILBEAM_CACHE", "PATH", "NETCDF", "NETCDF_DIR", "HDF5_DIR", "CC", "CXX"),
    *("CARGO_HOME", "RUSTUP_HOME", "RUSTUP_TOOLCHAIN"),
)


def main() -> None:
    # In argv, since clients differ in how they merge a spec's `env` with their own.
    settings = [f"{name}={os.environ[name]}" for name in SETTINGS if name in os.environ]
    start = [sys.executable, str(CRATE / "notebooks" / "runner" / "kernel.py")]
    spec = {
        "argv": ["/usr/bin/env", *settings, *start, "{connection_file}"],
        "display_name": "Rust (pencilbeam)",
        "language": "rust",
        "interrupt_mode": "message",
    }
    SPEC.parent.mkdir(parents=True, exist_ok=True)
    SPEC.write_text(json.dumps(spec, indent=2) + "\n")


if __name__ == "__main__":
    main()
