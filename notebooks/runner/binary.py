"""Build the binary, unless it was built from sources with these contents.

Cargo goes by dates: it rebuilds for a file that was only touched, and misses one that was put back
from an older copy.
"""

import shlex
import subprocess
from pathlib import Path

from stamps import LIBRARY, Digests, digests, read_stamp, write_stamp

BINARY = ("target/release/pencilbeam",)


def build(root: Path, tools: Digests, command: list[str]) -> None:
    path = root / "target" / "binary.json"
    stamp = read_stamp(path)
    sources = digests(root, LIBRARY)
    if stamp == {"sources": sources, "tools": tools, "binary": digests(root, BINARY)}:
        return
    for name, before in stamp.get("sources", {}).items():
        source = root / name
        if sources.get(name, before) != before and source.stat().st_mtime <= path.stat().st_mtime:
            source.touch()
    print(shlex.join(command), flush=True)
    subprocess.run(command, cwd=root, check=True)
    write_stamp(path, {"sources": sources, "tools": tools, "binary": digests(root, BINARY)})
