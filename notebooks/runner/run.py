"""Execute notebooks on the Rust kernel and store their outputs, or check the stored ones.

To evcxr a panic, a failed assertion or a `?` error is not a failure: it only prints to standard
error, perhaps after the cell has ended. So every message is read, and any such output fails.
"""

import argparse
import queue
import subprocess
import sys
import textwrap
import threading
import time
import tomllib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import KernelManager
from kernel import BUILDS, CRATE, remove_compiled_cells
from nbformat import NotebookNode

MAX_BYTES = 3_000_000
# The first start builds the crate.
TIMEOUT_S = 3600
# Output travels apart from the news that a cell has ended, so linger for it.
LINGER_S = 0.4
LAST_WORDS = "end of notebook"


class NotebookError(Exception):
    """A notebook failed, or is out of date."""


def wrapped(text: str) -> str:
    """Break long lines, such as captions, between words; a browser would break them anywhere."""
    lines = text.split("\n")
    return "\n".join(textwrap.fill(line, 100) if len(line) > 100 else line for line in lines)


class Session:
    """A running kernel."""

    def __init__(self, manager: KernelManager) -> None:
        self.manager = manager
        self.client = manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(timeout=TIMEOUT_S)
        self.used = False

    def reset(self) -> None:
        """Forget every variable and item. This is much quicker than starting a new kernel."""
        if self.used:
            for command in (":clear", ":load_config --quiet"):
                self.run(command)
        self.used = True

    def messages(self, code: str, last_words: str = "") -> Iterator[dict[str, Any]]:
        """What the kernel says until it has run `code`, and has printed `last_words`."""
        request = self.client.execute(code, allow_stdin=False)
        deadline, busy = time.monotonic() + TIMEOUT_S, True
        while self.manager.is_alive() and time.monotonic() < deadline:
            try:
                message = self.client.get_iopub_msg(timeout=LINGER_S)
            except queue.Empty:
                if busy or last_words:
                    continue
                return
            content = message["content"]
            if message["parent_header"].get("msg_id") == request:
                busy = busy and content.get("execution_state") != "idle"
            if last_words and content.get("text", "").strip() == last_words:
                last_words = ""
            else:
                yield message
        raise NotebookError("the kernel died or hung")

    def run(self, code: str, last_words: str = "") -> list[NotebookNode]:
        """A cell's outputs: all that it printed, then what it displayed."""
        printed, complaints, shown = "", "", []
        for message in self.messages(code, last_words):
            kind, content = message["msg_type"], message["content"]
            if kind == "error":
                complaints += "\n".join(content["traceback"]) + "\n"
            elif kind == "stream" and content["name"] == "stderr":
                complaints += content["text"]
            elif kind == "stream":
                printed += content["text"]
            elif kind in ("execute_result", "display_data"):
                if len(content["data"]) > 1:
                    complaints += "it displays several things, of which a reader would see one\n"
                shown.append(nbformat.v4.new_output("display_data", data=content["data"]))
        if complaints:
            raise NotebookError(complaints.strip())
        stream = [nbformat.v4.new_output("stream", text=wrapped(printed))] if printed else []
        return stream + shown


@contextmanager
def session() -> Iterator[Session]:
    manager = KernelManager(kernel_name="pencilbeam")
    manager.start_kernel(cwd=str(CRATE / "notebooks"), stdout=subprocess.DEVNULL)
    try:
        running = Session(manager)
        try:
            yield running
        finally:
            running.client.stop_channels()
    finally:
        manager.shutdown_kernel(now=True)


def execute(notebook: NotebookNode, kernel: Session) -> None:
    """Replace every code cell's outputs."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    kernel.reset()
    for count, cell in enumerate(cells, start=1):
        try:
            cell.outputs, cell.execution_count = kernel.run(cell.source), count
        except NotebookError as error:
            raise NotebookError(f"code cell {count} failed:\n{error}") from None
    # Standard error keeps its order, so no complaint can follow this line.
    kernel.run(f'eprintln!("{LAST_WORDS}");', LAST_WORDS)


def locked_versions(folder: Path) -> set[str]:
    packages = tomllib.loads((folder / "Cargo.lock").read_text())["package"]
    return {
        f"{package['name']} {package['version']}" for package in packages if "source" in package
    }


def refresh(path: Path, kernel: Session, check: bool) -> None:
    stored = path.read_text(encoding="utf-8")
    notebook = nbformat.reads(stored, as_version=4)
    execute(notebook, kernel)
    fresh = nbformat.writes(notebook) + "\n"
    if len(fresh.encode()) > MAX_BYTES:
        raise NotebookError("it is over 3 MB; show fewer or smaller pictures")
    if fresh != stored:
        if check:
            raise NotebookError("its stored outputs are stale; run `make notebooks`")
        draft = path.with_suffix(".draft")
        draft.write_text(fresh, encoding="utf-8")
        draft.replace(path)


def refresh_all(paths: list[Path], check: bool) -> None:
    """Share the notebooks between two kernels, since a kernel mostly uses one core."""
    waiting, built = deque(paths), threading.Event()

    def next_path() -> Path | None:
        # The last notebooks take longest, so they go first.
        with suppress(IndexError):
            return waiting.pop()
        return None

    def work(first: bool) -> None:
        # The second kernel starts from a copy of the first one's build.
        if not first and not (built.wait() and waiting):
            return
        try:
            with session() as kernel:
                built.set()
                while path := next_path():
                    print(f"Running {path}", flush=True)
                    try:
                        refresh(path, kernel, check)
                    except NotebookError as error:
                        raise NotebookError(f"{path}: {error}") from None
        finally:
            waiting.clear()
            built.set()

    with ThreadPoolExecutor() as pool:
        list(pool.map(work, [True, False]))
    if unlocked := locked_versions(BUILDS / "0") - locked_versions(CRATE):
        raise NotebookError(f"the kernel used versions outside Cargo.lock: {sorted(unlocked)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="compare in place of storing")
    parser.add_argument("notebooks", nargs="+", type=Path)
    arguments = parser.parse_args()
    if not BUILDS.exists():
        print("The kernel's first start builds the crate: about 4 minutes on two cores.")
    try:
        refresh_all(arguments.notebooks, arguments.check)
    except (NotebookError, RuntimeError) as error:
        sys.exit(str(error))
    finally:
        remove_compiled_cells(BUILDS)


if __name__ == "__main__":
    main()
