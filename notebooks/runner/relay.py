"""Pass requests from Jupyter on to evcxr, which has two faults that no setting of its own mends.

It exits if it cannot deliver a reply on the control channel. Jupyter's server asks there twice a
second while a kernel starts, and hangs up at the first answer, so a restart could kill the kernel.
Through the relay, evcxr has one client, which never hangs up.

It also answers nobody until it has loaded whatever its settings name, and Jupyter gives up after a
minute. So the crate is left out of those settings, and the relay asks for it afterwards.
"""

import json
import shutil
import threading
from pathlib import Path
from typing import Any

import zmq
from crate import CRATE, dependency
from jupyter_client.connect import write_connection_file
from jupyter_client.session import Session

Socket = zmq.Socket[bytes]

NEEDING_THE_CRATE = ("execute_request", "complete_request", "inspect_request")
# A client that has been silent for this long has finished connecting.
QUIET_S = 2.0


class Shell:
    """The channel that carries the cells."""

    def __init__(self, clients: Socket, kernel: Socket, session: Session, folder: Path) -> None:
        self.clients = clients
        self.kernel = kernel
        self.session = session
        self.folder = folder
        # None until the crate is first asked for, and False once that has failed.
        self.will_have_crate: bool | None = None

    def ask_for_crate(self) -> None:
        self.will_have_crate = True
        # With our lock file, type inference reads the versions that were built.
        shutil.copy(CRATE / "Cargo.lock", self.folder)
        self.session.send(self.kernel, "execute_request", {"code": dependency()})

    def pass_request(self) -> None:
        try:
            sender, request = self.session.recv(self.clients, mode=0)
        except ValueError:
            return  # It is not signed with this kernel's key.
        assert request
        if request["msg_type"] in NEEDING_THE_CRATE and not self.will_have_crate:
            self.ask_for_crate()
        if request["msg_type"] == "execute_request":
            # So that our notebooks' first line works in any folder.
            code = request["content"].get("code", "")
            request["content"]["code"] = code.replace(dependency(Path("library")), dependency())
        self.session.send(self.kernel, request, ident=sender)

    def pass_reply(self) -> None:
        frames = self.kernel.recv_multipart()
        addressee, parts = self.session.feed_identities(frames)
        if addressee:
            self.clients.send_multipart(frames)
        else:
            # It answers `ask_for_crate`, which fails if the reader presses Stop meanwhile.
            self.will_have_crate = self.session.deserialize(parts)["content"]["status"] == "ok"

    def run(self) -> None:
        # Until evcxr has started, it would overwrite the lock file.
        self.session.send(self.kernel, "kernel_info_request")
        self.kernel.recv_multipart()
        while True:
            readable, _, _ = zmq.select([self.clients, self.kernel], [], [], QUIET_S)
            if self.kernel in readable:
                self.pass_reply()
            if self.clients in readable:
                self.pass_request()
            if not readable and self.will_have_crate is None:
                self.ask_for_crate()


def start(connection_file: Path, folder: Path) -> Path:
    """Listens where Jupyter expects the kernel, and returns a connection file for evcxr."""
    public: dict[str, Any] = json.loads(connection_file.read_text())
    context = zmq.Context()

    def address(port: object) -> str:
        return f"tcp://{public['ip']}:{port}"

    clients = {name: context.socket(zmq.ROUTER) for name in ("shell_port", "control_port")}
    for name, socket in clients.items():
        socket.bind(address(public[name]))

    # Free ports are chosen for the two that are left out.
    kept = {name: public[name] for name in ("ip", "iopub_port", "stdin_port", "hb_port")}
    key = public["key"].encode()
    path, private = write_connection_file(str(folder / "connection.json"), key=key, **kept)
    kernel = {name: context.socket(zmq.DEALER) for name in clients}
    for name, socket in kernel.items():
        socket.connect(address(dict(private)[name]))

    shell = Shell(clients["shell_port"], kernel["shell_port"], Session(key=key), folder)
    control = (clients["control_port"], kernel["control_port"])
    threading.Thread(target=shell.run, daemon=True).start()
    threading.Thread(target=zmq.proxy, args=control, daemon=True).start()
    return Path(path)
