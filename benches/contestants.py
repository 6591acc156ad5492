"""Runs one group through the daemon or through GAP, and checks what comes back."""

import json
import os
import re
import select
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from groups import Group, Perm

PACKAGE = Path(__file__).resolve().parent.parent / "gap"
DIGITS = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
START_UP_SECONDS = 120.0
SESSIONS = Path(__file__).resolve().with_name("sessions.g")
LOAD = f'SetPackagePath("Schreier", "{PACKAGE}"); LoadPackage("Schreier", false);;'


class WrongAnswer(Exception):
    pass


class NoAnswer(Exception):
    """The time ran out, or the process gave up; the text goes into the table."""


class Child:
    """A process that is talked to in lines."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        self.pid, self.input, self.output = (
            process.pid,
            process.stdin,
            process.stdout.fileno(),
        )
        self.pending = b""

    def send(self, line: bytes) -> None:
        self.input.write(line)
        self.input.write(b"\n")
        self.input.flush()

    def receive(self, seconds: float) -> str:
        deadline = time.monotonic() + seconds
        while b"\n" not in self.pending:
            if not select.select(
                [self.output], [], [], max(0, deadline - time.monotonic())
            )[0]:
                raise NoAnswer(f">{seconds:g}")
            if not (chunk := os.read(self.output, 1 << 20)):
                raise NoAnswer("failed")
            self.pending += chunk
        line, self.pending = self.pending.split(b"\n", 1)
        return line.decode()

    def peak_mib(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024


@contextmanager
def running(command: list[str], environment: dict[str, str]) -> Iterator[Child]:
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | environment,
        start_new_session=True,
    ) as process:
        try:
            yield Child(process)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def packed(perm: Perm) -> dict[str, list[str]]:
    """The packed form of protocol.md. Shifting one long integer does all points at once."""
    images = array("I", perm)
    if sys.byteorder == "big":
        images.byteswap()
    whole, size = int.from_bytes(images, "little"), images.itemsize
    shifts = range(0, len(perm).bit_length(), 6)
    lowest = (
        (whole >> shift).to_bytes(size * len(perm), "little")[::size]
        for shift in shifts
    )
    return {"planes": [plane.translate(DIGITS * 4).decode() for plane in lowest]}


def check(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise WrongAnswer(f"{what}: found {found!s:.60}, expected {expected!s:.60}")


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    methods: list[str]


def ask_daemon(
    binary: str, group: Group, cap: float, method: str, **params: object
) -> Run:
    """Times `group.create` and one question in a new daemon."""

    def message(method: str, **params: object) -> bytes:
        return json.dumps(
            {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
        ).encode()

    def call(request: bytes) -> Any:
        daemon.send(request)
        reply = json.loads(daemon.receive(cap))
        if "error" in reply:
            print(f"  {reply['error']['message']}", file=sys.stderr)
            raise NoAnswer("refused")
        return reply["result"]

    create = message(
        "group.create", generators=[packed(perm) for perm in group.generators]
    )
    with running([binary, "serve", "--stdio"], {}) as daemon:
        call(message("server.info"))
        start = time.perf_counter()
        result = call(message(method, handle=call(create)["handle"], **params))
        run = Run(
            time.perf_counter() - start, daemon.peak_mib(), result.get("methods", [])
        )
    if method == "group.is_primitive":
        check(method, result["primitive"], group.primitive)
    else:
        check(method, result["order"], str(group.order))
        if params.get("certainty") != "probable":
            check("proven", result["proven"], True)
    return run


def run_gap(
    program: str, cap: float, environment: dict[str, str], variable: str = "GAP"
) -> list[str]:
    """The words that `program` passes to `Say`, with `cap` counted from its `Say("ready")`.

    The environment variable of that name holds GAP's command.
    """
    prelude = """Say := function(words...)
      local stream;
      stream := OutputTextUser();
      SetPrintFormattingStatus(stream, false);
      PrintTo(stream, JoinStringsWithSeparator(List(words, String), " "), "\\n\\c");
    end;;
    """
    with tempfile.NamedTemporaryFile("w", suffix=".g") as script:
        script.write(f"{prelude}{program}\nQUIT;\n")
        script.flush()
        options = ["-A", "-q", "-b", "-r", "-o", "8g", "--quitonbreak", script.name]
        with running(
            shlex.split(os.environ.get(variable, "gap")) + options, environment
        ) as gap:
            check("GAP's first line", gap.receive(START_UP_SECONDS), "ready")
            return gap.receive(cap).split()


def gap_version() -> str:
    return run_gap('Say("ready"); Say(GAPInfo.Version);', START_UP_SECONDS, {})[0]


def time_order(
    group: Group, load: str, call: str, cap: float, binary: str, variable: str
) -> tuple[float, int]:
    program = f"""{load}
    G := Group(List({group.generators}, images -> PermList(images + 1)));;
    GASMAN("collect"); Say("ready");
    start := NanosecondsSinceEpoch();; size := {call};;
    Say(NanosecondsSinceEpoch() - start, HexStringInt(size));"""
    nanoseconds, size = run_gap(program, cap, {"SCHREIER_BIN": binary}, variable)
    return int(nanoseconds) / 1e9, int(size, 16)


def size_in_gap(group: Group, cap: float, binary: str | None) -> float:
    """The seconds that `Size` takes: with the package if `binary` is given, else in GAP alone."""
    load = LOAD if binary else ""
    seconds, size = time_order(group, load, "Size(G)", cap, binary or "", "GAP")
    check("Size in GAP", size, group.order)
    return seconds


def size_in_genss(group: Group, cap: float) -> float:
    """The seconds that genss takes for an order that it does not prove."""
    load = 'LoadPackage("genss", false);; SetInfoLevel(InfoOrb, 0);'
    call = "Size(StabilizerChain(G))"
    seconds, size = time_order(group, load, call, cap, "", "GAP_WITH_GENSS")
    if size != group.order:
        raise NoAnswer("wrong order")
    return seconds


def session_names() -> list[str]:
    return re.findall(r"^Sessions\.(\w+) :=", SESSIONS.read_text(), re.MULTILINE)


def session_in_gap(name: str, cap: float, binary: str | None) -> float:
    """The seconds that a session takes, with the package if `binary` is given."""
    program = f"""Read("{SESSIONS}"); session := Sessions.{name};;
    generators := session.generators();; {LOAD if binary else ""}
    GASMAN("collect"); Say("ready");
    start := NanosecondsSinceEpoch();; verdicts := session.run(Group(generators));;
    Say(NanosecondsSinceEpoch() - start, PositionProperty(verdicts, v -> v <> true));"""
    nanoseconds, wrong = run_gap(program, cap, {"SCHREIER_BIN": binary or ""})
    check(f"the first wrong step of {name}", wrong, "fail")
    return int(nanoseconds) / 1e9


def product_seconds(degree: int) -> float:
    """One product of random permutations in GAP's kernel: the best of five rounds."""
    count = max(10, 10**7 // degree)
    program = f"""Shuffled := {{}} -> PermList(Shuffle([1 .. {degree}]));;
    a := Shuffled();; b := Shuffled();; Say("ready");
    TimeProducts := function(number)
      local start, i, c;
      start := NanosecondsSinceEpoch();
      for i in [1 .. {count}] do c := a * b; od;
      return NanosecondsSinceEpoch() - start;
    end;;
    Say(Minimum(List([1 .. 5], TimeProducts)));"""
    return int(run_gap(program, START_UP_SECONDS, {})[0]) / count / 1e9
