"""The daemon over a long time: many requests, and many kills."""

import math
import os
import random
import signal
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import groups as g
from contestants import WrongAnswer, check, packed
from service import Client, line, serving

CLIENTS = 64
WAVES = 10
QUESTIONS_A_ROUND = 6
GROUPS_KEPT = 20
MOST_CHANGES_A_LIFE = 10

# A request about the handle HANDLE, and some fields that its result must have.
Question = tuple[bytes, dict[str, Any]]


def small_groups() -> list[g.Group]:
    """None of them holds a transposition."""
    lines = [g.projective_line(prime) for prime in (7, 31, 101)]
    others = [g.dihedral(53), g.binary_space(5), g.copies(lines[0], 3)]
    return [g.disguised(group, seed) for group in lines + others for seed in range(20)]


def questions_about(group: g.Group, rng: random.Random) -> list[Question]:
    order = {"order": str(group.order), "proven": True}

    def ask(method: str, **params: Any) -> bytes:
        return line(method, handle="HANDLE", **params)

    def four() -> list[Question]:
        perms = [packed(g.product(*rng.choices(group.generators, k=2))), "(1,2)"]
        base = [rng.randint(1, group.degree)]
        return [
            (ask("group.order"), order),
            (ask("group.contains", permutations=perms), {"members": [True, False]}),
            (ask("group.is_primitive"), {"primitive": group.primitive}),
            (ask("group.change_base", base=base, format="packed"), order),
        ]

    return [question for _ in range(10) for question in four()]


def soak(binary: str, requests: int) -> bool:
    """In each round every client makes a group, asks about it, and releases it."""
    rng = random.Random(1)
    scripts = [
        (
            line("group.create", generators=[packed(p) for p in group.generators]),
            questions_about(group, rng),
        )
        for group in small_groups()
    ]
    release: Question = (line("group.release", handle="HANDLE"), {})

    def one_round(clients: list[Client]) -> None:
        chosen, expected = rng.choices(scripts, k=CLIENTS), []
        for client, (create, _) in zip(clients, chosen):
            client.socket.sendall(create)
        for client, (_, questions) in zip(clients, chosen):
            asked = [*rng.choices(questions, k=QUESTIONS_A_ROUND), release]
            text = b"".join(text for text, _ in asked)
            handle = client.receive()["handle"].encode()
            client.socket.sendall(text.replace(b"HANDLE", handle))
            # The id is the method, and is the eighth part between quotes.
            expected.append({text.split(b'"')[7].decode(): own for text, own in asked})
        for client, by_id in zip(clients, expected):
            for _ in range(QUESTIONS_A_ROUND + 1):
                response = client.response()
                result = response.get("result")
                if (
                    result is None
                    or not by_id[response["id"]].items() <= result.items()
                ):
                    raise WrongAnswer(response)

    a_round = CLIENTS * (QUESTIONS_A_ROUND + 2)
    rounds = math.ceil(requests / (WAVES * a_round))
    with serving(binary) as daemon:
        clients = [Client(daemon.port) for _ in range(CLIENTS)]
        started, in_use, resident = time.perf_counter(), [], []
        for _ in range(WAVES):
            for _ in range(rounds):
                one_round(clients)
            in_use.append(clients[0].call("server.info")["memory"] / 2**20)
            resident.append(daemon.resident_mib())
        seconds = time.perf_counter() - started
    total = rounds * WAVES * a_round
    print(f"{CLIENTS} clients, {total} requests in {seconds:.1f} s, no wrong answer")
    print("  MiB in use after each tenth:", *(f"{mib:.1f}" for mib in in_use))
    print("  MiB resident:", *(f"{mib:.0f}" for mib in resident))
    first, second = resident[: WAVES // 2], resident[WAVES // 2 :]
    return in_use[-1] <= in_use[0] + 1 and max(second) <= 1.25 * max(first)


@dataclass
class Promises:
    """What the daemon has acknowledged. A change under way at a kill promises nothing."""

    # For each handle, fields that group.info must give.
    held: dict[str, dict[str, Any]] = field(default_factory=dict)
    released: list[str] = field(default_factory=list)
    made: int = 0
    acknowledged: int = 0
    seconds_a_change: float = 0.001

    def check(self, client: Client) -> None:
        for handle, promised in self.held.items():
            info = client.call(
                "group.info", handle=handle, with_generators=True, format="cycles"
            )
            check("what was stored", {key: info.get(key) for key in promised}, promised)
        while self.released:
            client.send("group.info", handle=self.released.pop())
            check("a release", client.response().get("error", {}).get("code"), -32001)

    def collect(self, client: Client, changes: int, then: Callable[[], None]) -> None:
        """Works until the daemon dies, and calls `then` after that many changes."""
        fatal = self.acknowledged + changes

        def call(method: str, **params: Any) -> Any:
            started = time.perf_counter()
            result = client.call(method, **params)
            self.acknowledged += 1
            self.seconds_a_change = time.perf_counter() - started
            if self.acknowledged == fatal:
                then()
            return result

        while True:
            self.made += 1
            name, generators = str(self.made), ["(1,2,3)", f"(4,{self.made + 4})"]
            handle = call("group.create", generators=generators)["handle"]
            promised: dict[str, Any] = {"generators": generators}
            self.held[handle] = promised
            call("group.name", handle=handle, name=name)
            promised["names"] = [name]
            call("group.order", handle=handle)
            promised["order"] = "6"
            while len(self.held) > GROUPS_KEPT:
                oldest = next(iter(self.held))
                for name in self.held.pop(oldest).get("names", []):
                    call("group.unname", name=name)
                call("group.release", handle=oldest)
                self.released.append(oldest)


def kills(binary: str, count: int, before: str | None) -> bool:
    """The earlier release `before`, if given, writes the folder for the first tenth."""
    rng, promises, started = random.Random(1), Promises(), time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        for life in range(count + 1):
            chosen = before if before and life < count // 10 else binary
            with serving(chosen, "--state-dir", folder) as daemon:
                client = Client(daemon.port)
                promises.check(client)
                if life == count:
                    break
                delay = rng.uniform(0, 3 * promises.seconds_a_change)
                killer = threading.Timer(delay, os.kill, [daemon.pid, signal.SIGKILL])
                changes = rng.randint(1, MOST_CHANGES_A_LIFE)
                try:
                    promises.collect(client, changes, killer.start)
                except ConnectionError:
                    client.close()
                killer.join()
        is_sound = not os.path.exists(f"{folder}/damaged")
    seconds = time.perf_counter() - started
    print(
        f"{count} kills in {seconds:.0f} s, {promises.acknowledged} changes, none lost"
    )
    if before:
        print(f"  the first {count // 10} with {before}")
    return is_sound
