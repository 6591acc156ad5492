"""Measures the daemon as a service: many clients, many kills, and some clients against others.

Every answer is checked. The exit code is 1 if a target is missed.
"""

import argparse
import functools
import os
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import groups as g
from contestants import check, packed
from endurance import kills, soak
from service import Client, Daemon, check_order, serving

TARGET_RATIO = 20
CROWD = (300007, 300017, 300023, 300043, 300073, 300089, 300109, 300119)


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
            delays.append(daemon.seconds_until_idle())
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


def timed_proof(daemon: Daemon, group: g.Group) -> float:
    client = Client(daemon.port)
    handle, started = client.create(group), time.perf_counter()
    check_order(client.call("group.order", handle=handle), group)
    return time.perf_counter() - started


def beside_a_deaf_client(binary: str, large: g.Group) -> bool:
    """It asks for 100 results of 16 MB. The proof starts once the daemon rests."""
    flags, alone, beside = ("--max-memory", "1G", "--max-stall", "1h"), [], []
    for _ in range(2):
        with serving(binary, *flags) as daemon:
            alone.append(timed_proof(daemon, large))
        with serving(binary, *flags) as daemon:
            deaf = Client(daemon.port)
            handle = deaf.create(g.dihedral(10007))
            for seed in range(100):
                deaf.send("group.random", handle=handle, count=400, random_seed=seed)
            daemon.seconds_until_idle()
            time.sleep(0.5)
            held = Client(daemon.port).call("server.info")["memory"] / 2**20
            beside.append(timed_proof(daemon, large))
    ratio = min(beside) / min(alone)
    print(f"A proof alone {min(alone):.2f} s, beside a client that never reads", end="")
    print(f" and holds {held:.0f} MiB {min(beside):.2f} s")
    print(f"  ratio {ratio:.2f} (target: at most 1.5)")
    return ratio <= 1.5


def in_a_crowd(binary: str, limit_mib: int = 256) -> bool:
    """Each proof takes over a third of the memory."""
    groups = [g.projective_line(prime) for prime in CROWD]
    with serving(binary, "--max-memory", f"{limit_mib}M") as daemon:
        clients = [Client(daemon.port) for _ in groups]
        handles = [client.create(group) for client, group in zip(clients, groups)]
        started = time.perf_counter()
        for client, handle in zip(clients, handles):
            client.send("group.order", handle=handle)
        for client, group in zip(clients, groups):
            check_order(client.receive(), group)
        seconds = time.perf_counter() - started
        ratio = daemon.resident_mib("VmHWM") / limit_mib
    print(
        f"{len(groups)} proofs at once in {limit_mib} MiB: {seconds:.1f} s, none refused"
    )
    print(f"  resident at most {ratio:.2f} times the limit (target: 1.15)")
    return ratio <= 1.15


def timed(
    binary: str, generators: list[Any], method: str, **params: Any
) -> tuple[Any, float, float]:
    """On a new daemon: the result, the seconds it took, and those until the daemon rests."""
    with serving(binary) as daemon:
        client = Client(daemon.port)
        handle = client.call("group.create", generators=generators)["handle"]
        started = time.perf_counter()
        client.send(method, handle=handle, **params)
        result = client.response().get("result")
        answered = time.perf_counter() - started
        return result, answered, answered + daemon.seconds_until_idle()


def long_order(binary: str, degree: int) -> bool:
    generators = [[*range(2, degree + 1), 1], "(1,2)"]
    result, whole, _ = timed(binary, generators, "group.order")
    prime, factorial, printed = 2**61 - 1, 1, 0
    for factor in range(1, degree + 1):
        factorial = factorial * factor % prime
    for start in range(0, len(result["order"]), 100):
        digits = result["order"][start : start + 100]
        printed = (printed * 10 ** len(digits) + int(digits)) % prime
    check("the order modulo a prime", printed, factorial)
    late = max(
        timed(binary, generators, "group.order", time_limit=limit)[2] - limit
        for limit in (whole * tenths / 10 for tenths in (1, 3, 5, 7, 9))
    )
    print(f"The order of Sym({degree}) takes {whole:.2f} s (target: 1 s)")
    print(f"  and stops at most {late:.2f} s after a time limit (target: 0.5 s)")
    return whole <= 1 and late <= 0.5


def long_branching(binary: str) -> bool:
    """Its labels take 3.6 GB, and the time limits fall while they are being made."""
    generators = [packed(perm) for perm in g.dihedral(30011).generators]
    ask = functools.partial(timed, binary, generators, "group.branching")
    late = max(ask(with_labels=True, time_limit=t)[2] - t for t in (0.1, 0.3, 0.9))
    print(f"A labelled branching stops {late:.2f} s after a time limit (target: 0.5 s)")
    return late <= 0.5


def main() -> int:
    parts: dict[str, Callable[[], bool]] = {
        "soak": lambda: soak(args.binary, args.requests),
        "kills": lambda: kills(args.binary, args.kills, args.before),
        "deaf": lambda: beside_a_deaf_client(args.binary, large()),
        "crowd": lambda: in_a_crowd(args.binary),
        "order": lambda: long_order(args.binary, args.degree),
        "branching": lambda: long_branching(args.binary),
        "short": lambda: beside_a_proof(args.binary, large(), pause=0),
        "paced": lambda: beside_a_proof(args.binary, large(), pause=0.001),
        "busy": lambda: with_every_core_busy(args.binary),
        "leaving": lambda: leaving(args.binary, large()),
        "restart": lambda: restart(args.binary, large()),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", required=True, help="a release build of schreier")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--requests", type=int, default=1_000_000)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--prime", type=int, default=1000003, help="for PSL(2, p)")
    parser.add_argument("--degree", type=int, default=1_000_000, help="for Sym(n)")
    parser.add_argument(
        "--before",
        default=os.environ.get("SCHREIER_BEFORE"),
        help="an earlier release, whose state folder must open [default: $SCHREIER_BEFORE]",
    )
    args = parser.parse_args()

    @functools.cache
    def large() -> g.Group:
        print(f"The large group is PSL(2,{args.prime}).")
        return g.disguised(g.projective_line(args.prime), 1)

    missed = [name for name in args.only if not parts[name]()]
    print(f"Missed: {', '.join(missed)}." if missed else "All targets are met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
