"""A daemon on loopback, and a client of it."""

import json
import select
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import groups as g
from contestants import WrongAnswer, check, packed

PATIENCE_SECONDS = 600.0


def line(method: str, **params: Any) -> bytes:
    """A request whose id is its method."""
    request = {"jsonrpc": "2.0", "id": method, "method": method, "params": params}
    return json.dumps(request).encode() + b"\n"


class Client:
    def __init__(self, port: int) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.replies = self.socket.makefile("rb")

    def send(self, method: str, **params: Any) -> None:
        self.socket.sendall(line(method, **params))

    def has_reply(self) -> bool:
        return bool(select.select([self.socket], [], [], 0)[0])

    def response(self) -> Any:
        text = self.replies.readline()
        if not text.endswith(b"\n"):
            raise ConnectionError("the daemon has gone")
        return json.loads(text)

    def receive(self) -> Any:
        response = self.response()
        if "result" not in response:
            raise WrongAnswer(response)
        return response["result"]

    def call(self, method: str, **params: Any) -> Any:
        self.send(method, **params)
        return self.receive()

    def create(self, group: g.Group) -> str:
        generators = [packed(perm) for perm in group.generators]
        return str(self.call("group.create", generators=generators)["handle"])

    def close(self) -> None:
        self.replies.close()
        self.socket.close()


@dataclass(frozen=True)
class Daemon:
    pid: int
    port: int

    def resident_mib(self, field: str = "VmRSS") -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1024

    def processor_ticks(self) -> int:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rsplit(") ")[-1].split()
        return int(fields[11]) + int(fields[12])

    def seconds_until_idle(self) -> float:
        began = last_busy = time.perf_counter()
        ticks = self.processor_ticks()
        while time.perf_counter() < min(last_busy + 0.3, began + PATIENCE_SECONDS):
            time.sleep(0.01)
            if ticks != (ticks := self.processor_ticks()):
                last_busy = time.perf_counter()
        return last_busy - began


@contextmanager
def serving(binary: str, *flags: str) -> Iterator[Daemon]:
    """A daemon that is killed at the end."""
    command = [binary, "serve", "--tcp", "127.0.0.1:0", "--log-level", "error", *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            told = next(text for text in process.stderr if "listening" in text)
            yield Daemon(process.pid, int(told.rsplit(":")[-1]))
        finally:
            process.kill()


def check_order(result: Any, group: g.Group) -> None:
    check("order", (result["order"], result["proven"]), (str(group.order), True))
