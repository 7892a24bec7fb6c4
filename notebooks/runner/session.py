"""Run cells on the Rust kernel.

To evcxr a panic, a failed assertion or a `?` error is not a failure: it only prints to standard
error, perhaps after the cell has ended. So every message is read, and any such output fails.
Printed lines may also come after their cell has ended, so each cell first prints a divider.
"""

import base64
import queue
import re
import struct
import subprocess
import tempfile
import textwrap
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import nbformat
from crate import NOTEBOOKS, dependency, prelude
from jupyter_client.manager import KernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from nbformat import NotebookNode
from remedies import death_message, explained

# The first start may build the crate.
TIMEOUT_S = 3600
POLL_S = 1
DIVIDER = "(the runner's divider)"
# Each stream keeps its order, so nothing can follow this cell's dividers.
LAST_CELL = f'eprintln!("{DIVIDER}");'
# evcxr's commands must come before any code.
COMMANDS = re.compile(r"(?:(?: *:|!|//).*\n|\s*\n)*")
# Figures have two pixels to a point.
PIXELS = 2
PNG_WIDTH_OFFSET = 16
# How a figure's HTML ends, after its caption.
INLINE_PICTURE = re.compile(r"\n<img [^>]*>$")


class NotebookError(Exception):
    """A notebook failed, or is out of date."""


def wrapped(text: str) -> str:
    """Break long lines between words; a browser would break them anywhere."""
    lines = text.split("\n")
    return "\n".join(textwrap.fill(line, 100) if len(line) > 100 else line for line in lines)


def displayed(data: dict[str, str]) -> NotebookNode:
    """An output. A picture carries the width to show it at."""
    metadata = {}
    if "image/png" in data:
        png = base64.b64decode(data["image/png"])
        (width,) = struct.unpack_from(">I", png, PNG_WIDTH_OFFSET)
        metadata["image/png"] = {"width": width // PIXELS}
    output: NotebookNode = nbformat.v4.new_output("display_data", data=data, metadata=metadata)
    return output


def parts_of(data: dict[str, str]) -> list[dict[str, str]]:
    """What to store of a display. A figure comes with its picture in other forms, which go."""
    if "image/png" not in data:
        return [data]
    # Viewers that sanitise a notebook would drop the picture from the caption's HTML.
    if picture := INLINE_PICTURE.search(data.get("text/html", "")):
        return [{"text/html": picture.string[: picture.start()]}, {"image/png": data["image/png"]}]
    return [{kind: content for kind, content in data.items() if kind != "text/plain"}]


def divided(source: str) -> str:
    """A cell that prints the divider before it does anything else."""
    return COMMANDS.sub(lambda found: f'{found[0]}println!("{DIVIDER}");\n', f"{source}\n", count=1)


@dataclass
class Transcript:
    """What the kernel has said while running some cells."""

    printed: str = ""
    complaints: str = ""
    # For each cell.
    shown: list[list[NotebookNode]] = field(default_factory=list)

    def add(self, message: dict[str, Any]) -> None:
        kind, content = message["msg_type"], message["content"]
        if kind == "error":
            self.complaints += "\n".join(content["traceback"]) + "\n"
        elif kind == "stream" and content["name"] == "stderr":
            self.complaints += content["text"]
        elif kind == "stream":
            self.printed += content["text"]
        elif kind in ("execute_result", "display_data"):
            parts = parts_of(content["data"])
            if any(len(part) > 1 for part in parts):
                self.complaints += "it displays several things, of which a reader would see one\n"
            self.shown[-1].extend(map(displayed, parts))


class Session:
    """A running kernel."""

    def __init__(self, manager: KernelManager, log: IO[str]) -> None:
        self.manager = manager
        self.log = log
        self.client = manager.client()
        self.used = False

    def connect(self) -> None:
        self.client.start_channels()
        try:
            self.client.wait_for_ready(timeout=TIMEOUT_S)
        except RuntimeError:
            raise self.silence() from None

    def silence(self) -> NotebookError:
        """Why the kernel does not answer."""
        assert isinstance(self.manager.provisioner, LocalProvisioner)
        assert self.manager.provisioner.process
        status = self.manager.provisioner.process.poll()
        if status is None:
            return NotebookError("The Rust kernel has not answered for an hour. Run make again.")
        self.log.seek(0)
        return NotebookError(death_message(status, self.log.read()))

    def receive(self) -> dict[str, Any]:
        deadline = time.monotonic() + TIMEOUT_S
        while self.manager.is_alive() and time.monotonic() < deadline:
            with suppress(queue.Empty):
                message: dict[str, Any] = self.client.get_iopub_msg(timeout=POLL_S)
                return message
        raise self.silence()

    def execute(self, code: str, transcript: Transcript) -> None:
        """Run one cell, and note what the kernel says until it is idle."""
        request = self.client.execute(code, allow_stdin=False)
        transcript.shown.append([])
        while True:
            message = self.receive()
            transcript.add(message)
            is_idle = message["content"].get("execution_state") == "idle"
            if is_idle and message["parent_header"].get("msg_id") == request:
                return

    def failure(self, what: str, transcript: Transcript) -> NotebookError:
        """The error for a complaint, once the rest of it has come."""
        with suppress(queue.Empty):
            while True:
                transcript.add(self.client.get_iopub_msg(timeout=POLL_S))
        complaints = transcript.complaints.replace(f"{DIVIDER}\n", "")
        return NotebookError(f"{what} failed:\n{explained(complaints)}")

    def reset(self) -> None:
        """Forget every variable and item. This is much quicker than starting a new kernel."""
        if self.used:
            transcript = Transcript()
            self.execute(f":clear\n{dependency()}\n{prelude()}", transcript)
            if transcript.complaints:
                raise self.failure("resetting the kernel", transcript)
        self.used = True

    def run(self, sources: list[str]) -> list[list[NotebookNode]]:
        """Run cells afresh. Each one's outputs are all that it printed, then what it displayed."""
        self.reset()
        transcript = Transcript()
        for count, source in enumerate(sources, start=1):
            self.execute(divided(source), transcript)
            if transcript.complaints:
                raise self.failure(f"code cell {count}", transcript)

        self.execute(divided(LAST_CELL), transcript)
        while not transcript.complaints:
            transcript.add(self.receive())
        if transcript.complaints != f"{DIVIDER}\n":
            raise self.failure(f"code cell {len(sources)}", transcript)
        while transcript.printed.count(DIVIDER) <= len(sources):
            transcript.add(self.receive())

        printed = transcript.printed.split(f"{DIVIDER}\n")[1:-1]
        return [
            ([nbformat.v4.new_output("stream", text=wrapped(text))] if text else []) + shown
            for text, shown in zip(printed, transcript.shown[:-1], strict=True)
        ]


@contextmanager
def session(folder: Path = NOTEBOOKS) -> Iterator[Session]:
    """A kernel that works in `folder`."""
    manager = KernelManager(kernel_name="pencilbeam")
    with tempfile.TemporaryFile("a+", errors="replace") as log:
        manager.start_kernel(cwd=str(folder), stdout=subprocess.DEVNULL, stderr=log)
        running = Session(manager, log)
        try:
            running.connect()
            yield running
        finally:
            running.client.stop_channels()
            manager.shutdown_kernel(now=True)
