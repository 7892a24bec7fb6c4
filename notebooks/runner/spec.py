"""Write the kernel's specs, with all that it needs to start outside make, as from an editor."""

import json
import os
import sys
from pathlib import Path

from crate import CRATE

KERNELS = CRATE / "target" / "jupyter" / "kernels"
# The notebooks ask for `rust`. The other name can be installed beside a stock kernel.
DISPLAY_NAMES = {"rust": "Rust", "pencilbeam": "Rust (pencilbeam)"}
# What finds the kernel, the compilers and netCDF.
SETTINGS = (
    "PENCILBEAM_CACHE",
    "PATH",
    "NETCDF",
    "NETCDF_DIR",
    "HDF5_DIR",
    "CMAKE",
    "CC",
    "CXX",
    "CFLAGS",
    "CPPFLAGS",
    "PKG_CONFIG_PATH",
    "CARGO_HOME",
    "CARGO_BUILD_BUILD_DIR",
    "CARGO_BUILD_TARGET",
    "RUSTFLAGS",
    "RUSTUP_HOME",
    "RUSTUP_TOOLCHAIN",
    "RUST_SRC_PATH",
)


def write_specs(kernels: Path) -> None:
    # In argv, since clients differ in how they merge a spec's `env` with their own.
    settings = [f"{name}={os.environ[name]}" for name in SETTINGS if name in os.environ]
    # -E ignores the editor's PYTHONPATH and its like, and -B leaves no bytecode in the checkout.
    start = [sys.executable, "-E", "-B", str(CRATE / "notebooks" / "runner" / "kernel.py")]
    for name, display_name in DISPLAY_NAMES.items():
        spec = {
            "argv": ["/usr/bin/env", *settings, *start, "{connection_file}"],
            "display_name": display_name,
            "language": "rust",
            "interrupt_mode": "message",
        }
        (kernels / name).mkdir(parents=True, exist_ok=True)
        (kernels / name / "kernel.json").write_text(json.dumps(spec, indent=2) + "\n")


if __name__ == "__main__":
    write_specs(KERNELS)
