"""Run cells on the Rust kernel.

To evcxr a panic, a failed assertion or a `?` error is not a failure: it only prints to standard
error, perhaps after the cell has ended. So every message is read, and any such output fails.
"""

import base64
import queue
import struct
import subprocess
import tempfile
import textwrap
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import nbformat
from jupyter_client.manager import KernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from kernel import NOTEBOOKS, dependency, prelude
from nbformat import NotebookNode
from remedies import obituary, remedy

# The first start may build the crate.
TIMEOUT_S = 3600
# Output travels apart from the news that a cell has ended, so linger for it.
LINGER_S = 0.4
# Figures have two pixels to a point.
PIXELS = 2
PNG_WIDTH_OFFSET = 16


class NotebookError(Exception):
    """A notebook failed, or is out of date."""


def wrapped(text: str) -> str:
    """Break long lines, such as captions, between words; a browser would break them anywhere."""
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
        return NotebookError(obituary(status, self.log.read()))

    def reset(self) -> None:
        """Forget every variable and item. This is much quicker than starting a new kernel."""
        if self.used:
            self.run(f":clear\n{dependency()}\n{prelude()}")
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
        raise self.silence()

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
                shown.append(displayed(content["data"]))
        if complaints:
            raise NotebookError(f"{complaints}{remedy(complaints) or ''}".strip())
        stream = [nbformat.v4.new_output("stream", text=wrapped(printed))] if printed else []
        return stream + shown


@contextmanager
def session() -> Iterator[Session]:
    manager = KernelManager(kernel_name="pencilbeam")
    with tempfile.TemporaryFile("a+", errors="replace") as log:
        manager.start_kernel(cwd=str(NOTEBOOKS), stdout=subprocess.DEVNULL, stderr=log)
        running = Session(manager, log)
        try:
            running.connect()
            yield running
        finally:
            running.client.stop_channels()
            manager.shutdown_kernel(now=True)
