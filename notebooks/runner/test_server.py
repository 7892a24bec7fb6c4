"""The kernel behind a real Jupyter server, which is asked what JupyterLab would ask it."""

import base64
import json
import re
import secrets
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

import websocket
from jupyter_client.session import Session

Json = dict[str, Any]

# Far longer than any step takes, even on a slow machine.
PATIENCE_S = 900
OWN_CHART = """
use pencilbeam::plot::*;
let mut chart = Chart::new("Mine", Axis::new("x"), Axis::new("y"));
chart.add("square", Style::Line, 0, [(0.0, 0.0), (1.0, 1.0), (2.0, 4.0)]);
"""
WITH_PLOTTERS = """
use pencilbeam::plotters::prelude::*;
evcxr_figure((300, 200), |page| {
    let mut axes = ChartBuilder::on(&page).caption("Mine", ("sans-serif", 20)).build_cartesian_2d(0..2, 0..4)?;
    axes.draw_series(LineSeries::new([(0, 0), (2, 4)], RED))?;
    Ok(())
})
"""


class Server(unittest.TestCase):
    """Its notebook lies in a folder with no `library` and no `evcxr.toml`."""

    def setUp(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.token = secrets.token_hex()
        self.log = folder / "log"
        command = [sys.executable, "-m", "jupyter_server", "--allow-root", "--ip=127.0.0.1"]
        command += ["--port=0", f"--IdentityProvider.token={self.token}"]
        with self.log.open("w") as log:
            server = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        self.addCleanup(server.wait)
        self.addCleanup(server.terminate)
        self.address = self.wait_for_address(server)
        self.kernel = f"kernels/{self.post('kernels', {'name': 'rust'})['id']}"

    def wait_for_address(self, server: subprocess.Popen[bytes]) -> str:
        deadline = time.monotonic() + PATIENCE_S
        while server.poll() is None and time.monotonic() < deadline:
            if found := re.search(r"http://(127\.0\.0\.1:[1-9]\d*)", self.log.read_text()):
                return found[1]
            time.sleep(0.2)
        self.fail(self.log.read_text())

    def post(self, path: str, body: Json) -> Any:
        url = f"http://{self.address}/api/{path}?token={self.token}"
        request = Request(url, json.dumps(body).encode())
        with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_S) as reply:
            return json.loads(reply.read() or "null")

    def connect(self) -> None:
        url = f"ws://{self.address}/api/{self.kernel}/channels?token={self.token}"
        opened = websocket.create_connection(url, PATIENCE_S, http_no_proxy=["127.0.0.1"])
        self.socket = self.enterContext(closing(opened))
        list(self.ask("kernel_info_request", {}))

    def ask(self, kind: str, content: Json) -> Iterator[Json]:
        """The kernel's messages about one request, until it is idle."""
        request = Session().msg(kind, content) | {"channel": "shell"}
        self.socket.send(json.dumps(request, default=str))
        while True:
            message = json.loads(self.socket.recv())
            state = message["content"].get("execution_state")
            self.assertNotIn(state, ("restarting", "dead"), self.log.read_text())
            if message["parent_header"].get("msg_id") == request["msg_id"]:
                if state == "idle":
                    return
                yield message["content"]

    def run_cell(self, code: str) -> Json:
        """What it displays."""
        contents = list(self.ask("execute_request", {"code": code}))
        complaints = [each for each in contents if "evalue" in each or each.get("name") == "stderr"]
        self.assertEqual(complaints, [])
        return next((content["data"] for content in contents if "data" in content), {})

    def assert_draws(self, code: str) -> None:
        picture = base64.b64decode(self.run_cell(code).get("image/png", ""))
        self.assertTrue(picture.startswith(b"\x89PNG"), code)

    def interrupt_a_cell(self) -> None:
        endless = 'println!("begun"); for _ in 0.. { std::thread::park(); };'
        errors = []
        for content in self.ask("execute_request", {"code": endless}):
            if content.get("text") == "begun\n":
                self.post(f"{self.kernel}/interrupt", {})
            errors.append(content.get("evalue", ""))
        # As notebook 1 and docs/setup.md say.
        self.assertRegex("".join(errors), "signal:? 9")

    def test_a_reader_restarts_draws_stops_and_goes_on(self) -> None:
        self.connect()
        for _ in range(3):
            self.post(f"{self.kernel}/restart", {})
            self.socket.close()
            self.connect()

        # With no `:dep`.
        self.assert_draws(f"{OWN_CHART}chart")
        self.assert_draws("Figure::new(1, [chart])")

        self.interrupt_a_cell()
        first_line = ':dep pencilbeam-notebooks = { path = "library" }'
        self.assert_draws(f"{first_line}{OWN_CHART}Figure::new(1, [chart])")
        self.assertRegex(self.run_cell(WITH_PLOTTERS)["text/html"], "(?s)<svg.*Mine.*<polyline")
        self.assertNotRegex(self.log.read_text(), "Broken pipe|restarting kernel")
