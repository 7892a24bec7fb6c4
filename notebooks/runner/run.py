"""Execute notebooks on the Rust kernel and store their outputs, or check the stored ones."""

import argparse
import subprocess
import sys
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import nbformat
from crate import CRATE, SETUP
from nbformat import NotebookNode
from session import NotebookError, Session, session
from stamps import Runs, toolchain

MAX_BYTES = 3_000_000
# As `evcxr_jupyter --install` has it.
STOCK_KERNEL = {"display_name": "Rust", "language": "rust", "name": "rust"}
# While one kernel compiles a cell on one core, the other computes.
KERNELS = 2


def execute(notebook: NotebookNode, kernel: Session) -> None:
    """Replace every code cell's outputs."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    outputs = kernel.run([cell.source for cell in cells])
    for index, cell in enumerate(cells):
        cell.outputs = outputs[index]
        cell.execution_count = index + 1


def refresh(path: Path, kernel: Session, check: bool) -> bytes:
    """Returns the notebook as it is now stored."""
    stored = path.read_bytes()
    notebook = nbformat.reads(stored.decode(), as_version=4)
    execute(notebook, kernel)
    notebook.metadata.kernelspec = STOCK_KERNEL
    fresh = f"{nbformat.writes(notebook)}\n".encode()
    if len(fresh) > MAX_BYTES:
        raise NotebookError("it is over 3 MB; show fewer or smaller pictures")
    if fresh != stored:
        if check:
            raise NotebookError("its stored outputs are stale; run `make notebooks`")
        draft = path.with_suffix(".draft")
        draft.write_bytes(fresh)
        draft.replace(path)
    return fresh


def refresh_all(paths: list[Path], check: bool, runs: Runs) -> None:
    """Hand the notebooks to the kernels in order. A failure leaves those not yet begun."""
    waiting = deque(paths)

    def next_path() -> Path | None:
        with suppress(IndexError):
            return waiting.popleft()
        return None

    def work() -> None:
        try:
            with session() as kernel:
                while path := next_path():
                    print(f"Running {path}", flush=True)
                    start = time.monotonic()
                    try:
                        runs.record(path, refresh(path, kernel, check))
                    except NotebookError as error:
                        raise NotebookError(f"{path}: {error}") from None
                    print(f"Ran {path} in {time.monotonic() - start:.0f} s", flush=True)
        finally:
            waiting.clear()

    runs.forget(paths)
    with ThreadPoolExecutor() as pool:
        try:
            for worker in [pool.submit(work) for _ in paths[:KERNELS]]:
                worker.result()
        finally:
            waiting.clear()


def update(paths: list[Path]) -> None:
    """Build the binary, and run the notebooks that are stale."""
    runs = Runs(CRATE, toolchain())
    stale = [path for path in paths if not runs.is_fresh(path)]
    # The kernels start meanwhile: they read the crate's source, then wait for cargo's lock.
    with ThreadPoolExecutor() as pool:
        binary = pool.submit(subprocess.run, [*SETUP, "build"], cwd=CRATE, check=True)
        try:
            refresh_all(stale, check=False, runs=runs)
        finally:
            binary.result()
    if not stale:
        print("These notebooks and their figures are up to date.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="compare in place of storing")
    mode.add_argument("--update", action="store_true", help=update.__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    arguments = parser.parse_args()
    try:
        if arguments.update:
            update(arguments.notebooks)
        else:
            refresh_all(arguments.notebooks, arguments.check, Runs(CRATE, toolchain()))
    except (NotebookError, RuntimeError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
