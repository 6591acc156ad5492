"""Measures the daemon as a service: many clients, a long proof beside short requests, a restart.

Every answer is checked. The exit code is 1 if a target is missed.
"""

import argparse
import json
import math
import os
import random
import select
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import groups as g
from contestants import WrongAnswer, check, packed

CLIENTS = 64
WAVES = 10
REQUESTS_A_ROUND = 8
PATIENCE_SECONDS = 600.0
TARGET_RATIO = 20


class Client:
    def __init__(self, port: int) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.replies = self.socket.makefile("rb")

    def send(self, method: str, **params: Any) -> None:
        request = {"jsonrpc": "2.0", "id": method, "method": method, "params": params}
        self.socket.sendall(json.dumps(request).encode() + b"\n")

    def has_reply(self) -> bool:
        return bool(select.select([self.socket], [], [], 0)[0])

    def receive(self) -> Any:
        response = json.loads(self.replies.readline())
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

    def resident_mib(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

    def processor_ticks(self) -> int:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rsplit(") ")[-1].split()
        return int(fields[11]) + int(fields[12])


@contextmanager
def serving(binary: str, *flags: str) -> Iterator[Daemon]:
    """A daemon that is killed at the end."""
    command = [binary, "serve", "--tcp", "127.0.0.1:0", "--log-level", "warn", *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            line = next(line for line in process.stderr if "listening" in line)
            yield Daemon(process.pid, int(line.rsplit(":")[-1]))
        finally:
            process.kill()


def check_order(result: Any, group: g.Group) -> None:
    check("order", (result["order"], result["proven"]), (str(group.order), True))


def small_groups() -> list[g.Group]:
    """None of them holds a transposition."""
    lines = [g.projective_line(prime) for prime in (7, 31, 101)]
    others = [g.dihedral(53), g.binary_space(5), g.copies(lines[0], 3)]
    return [g.disguised(group, seed) for group in lines + others for seed in range(20)]


def mixed_round(client: Client, group: g.Group, rng: random.Random) -> None:
    handle = client.create(group)
    for _ in range(REQUESTS_A_ROUND - 2):
        match rng.randrange(4):
            case 0:
                check_order(client.call("group.order", handle=handle), group)
            case 1:
                perms = [
                    packed(g.product(*rng.choices(group.generators, k=2))),
                    "(1,2)",
                ]
                answer = client.call(
                    "group.contains", handle=handle, permutations=perms
                )
                check("members", answer["members"], [True, False])
            case 2:
                answer = client.call("group.is_primitive", handle=handle)
                check("primitive", answer["primitive"], group.primitive)
            case _:
                base = [rng.randint(1, group.degree)]
                answer = client.call("group.change_base", handle=handle, base=base)
                check_order(answer, group)
                check("base", answer["base"][:1], base)
    client.call("group.release", handle=handle)


def soak(binary: str, requests: int) -> bool:
    groups = small_groups()
    rounds = math.ceil(requests / (WAVES * CLIENTS * REQUESTS_A_ROUND))
    with serving(binary) as daemon, ThreadPoolExecutor(CLIENTS) as pool:
        clients = [Client(daemon.port) for _ in range(CLIENTS)]

        def work(seed: int) -> None:
            rng = random.Random(seed)
            for _ in range(rounds):
                mixed_round(clients[seed % CLIENTS], rng.choice(groups), rng)

        started, in_use, resident = time.perf_counter(), [], []
        for wave in range(WAVES):
            list(pool.map(work, range(wave * CLIENTS, (wave + 1) * CLIENTS)))
            in_use.append(clients[0].call("server.info")["memory"] / 2**20)
            resident.append(daemon.resident_mib())
        seconds = time.perf_counter() - started
    total = rounds * WAVES * CLIENTS * REQUESTS_A_ROUND
    print(f"{CLIENTS} clients, {total} requests in {seconds:.1f} s, no wrong answer")
    print("  MiB in use after each tenth:", *(f"{mib:.1f}" for mib in in_use))
    print("  MiB resident:", *(f"{mib:.0f}" for mib in resident))
    first, second = resident[: WAVES // 2], resident[WAVES // 2 :]
    return in_use[-1] <= in_use[0] + 1 and max(second) <= 1.25 * max(first)


def latencies(port: int, pause: float, go_on: Callable[[int], bool]) -> list[float]:
    """Of membership tests in a small group whose chain is ready, in milliseconds, ascending."""
    client, group = Client(port), g.projective_line(101)
    handle, member = client.create(group), packed(g.product(*group.generators))
    client.call("group.order", handle=handle)
    times: list[float] = []
    while go_on(len(times)):
        started = time.perf_counter()
        answer = client.call("group.contains", handle=handle, permutation=member)
        times.append(1000 * (time.perf_counter() - started))
        check("member", answer["member"], True)
        if pause:
            time.sleep(pause)
    client.close()
    return sorted(times)


def beside_a_proof(binary: str, large: g.Group, pause: float) -> bool:
    with serving(binary) as daemon:
        prover = Client(daemon.port)
        handle = prover.create(large)
        idle = latencies(daemon.port, pause, lambda count: count < 2000)
        prover.send("group.order", handle=handle)
        busy = latencies(daemon.port, pause, lambda _: not prover.has_reply())
        check_order(prover.receive(), large)
    return compare(f"Small requests {1000 * pause:g} ms apart, one proof", idle, busy)


def with_every_core_busy(binary: str) -> bool:
    """Deterministic Schreier-Sims would take many minutes at this degree."""
    with serving(binary) as daemon:
        idle = latencies(daemon.port, 0, lambda count: count < 2000)
        provers = [Client(daemon.port) for _ in os.sched_getaffinity(0)]
        handle = provers[0].create(g.projective_line(100003))
        for prover in provers:
            prover.send("group.sgs", handle=handle, algorithm="sims")
        busy = latencies(daemon.port, 0, lambda count: count < 20000)
        check("finished", any(prover.has_reply() for prover in provers), False)
    return compare("Small requests 0 ms apart, a proof for each core", idle, busy)


def compare(title: str, idle: list[float], busy: list[float]) -> bool:
    print(title)
    tails = []
    for label, times in (("idle", idle), ("busy", busy)):
        median, tail = times[len(times) // 2], times[len(times) * 99 // 100]
        print(f"  {label}: {len(times)}, median {median:.3f} ms, 99% {tail:.3f} ms")
        tails.append(tail)
    print(f"  ratio {tails[1] / tails[0]:.1f} (target: at most {TARGET_RATIO})")
    return tails[1] <= TARGET_RATIO * tails[0]


def leaving(binary: str, large: g.Group) -> bool:
    delays = []
    for head_start in (0.1, 0.4, 0.8):
        with serving(binary) as daemon:
            client = Client(daemon.port)
            client.send("group.order", handle=client.create(large))
            time.sleep(head_start)
            client.close()
            left = last_busy = time.perf_counter()
            ticks = daemon.processor_ticks()
            while time.perf_counter() < min(last_busy + 0.3, left + PATIENCE_SECONDS):
                time.sleep(0.01)
                if ticks != (ticks := daemon.processor_ticks()):
                    last_busy = time.perf_counter()
            delays.append(last_busy - left)
    print(f"A proof stops {max(delays):.2f} s after its client leaves (target: 1 s)")
    return max(delays) <= 1


def restart(binary: str, large: g.Group) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        with serving(binary, "--state-dir", folder) as daemon:
            client = Client(daemon.port)
            handle = client.create(large)
            started = time.perf_counter()
            check_order(client.call("group.order", handle=handle), large)
            proof = time.perf_counter() - started
        started = time.perf_counter()
        with serving(binary, "--state-dir", folder) as daemon:
            client, listening = Client(daemon.port), time.perf_counter()
            check_order(client.call("group.order", handle=handle), large)
            answered = time.perf_counter()
    again = answered - started
    print(f"Proof {proof:.2f} s; after a kill, start and answer {1000 * again:.1f} ms")
    print(f"  of which the request {1000 * (answered - listening):.1f} ms")
    print(f"  ratio {proof / again:.0f} (target: at least {TARGET_RATIO})")
    return proof >= TARGET_RATIO * again


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", required=True, help="a release build of schreier")
    parser.add_argument("--requests", type=int, default=100_000)
    parser.add_argument("--prime", type=int, default=1000003, help="for PSL(2, p)")
    args = parser.parse_args()
    large = g.disguised(g.projective_line(args.prime), 1)
    print(f"The large group is PSL(2,{args.prime}).")
    met = [
        soak(args.binary, args.requests),
        beside_a_proof(args.binary, large, pause=0),
        beside_a_proof(args.binary, large, pause=0.001),
        with_every_core_busy(args.binary),
        leaving(args.binary, large),
        restart(args.binary, large),
    ]
    print("All targets are met." if all(met) else "A target is missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
