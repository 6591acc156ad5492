#!/usr/bin/env python3
"""Races schreier against GAP, checks every answer, and prints Markdown tables."""

import argparse
import math
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from cases import CASES, HUGE, LARGE, LINES, MILLION, POLYGONS, SMALL, Case, built
from contestants import (
    NoAnswer,
    Run,
    WrongAnswer,
    ask_daemon,
    gap_version,
    product_seconds,
    size_in_gap,
)

GROWTH, BCFS = "growth", "bcfs"
DEFAULT = [SMALL, MILLION, LARGE, GROWTH, BCFS]
LEAST_GAP_CAP = 3

BCFS_HYPOTHESES: dict[str, dict[str, object]] = {
    "a base is known": {"known_base": [1, 2, 3]},
    "base size at most 3": {"base_size_bound": 3},
    "nothing is known": {},
}

Row = list[str]
product_at = cache(product_seconds)


def figure(value: float) -> str:
    """Two significant digits, and never an exponent."""
    return f"{value:,.0f}" if value >= 10 else f"{value:#.2g}".rstrip(".")


def conditions(seed: int) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"Elapsed times of one run each, with seed {seed}, GAP {gap_version()} and "
        f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else 'this machine'}. "
        "`>` marks a run that was stopped."
    )


def print_table(title: str, head: Row, rows: Iterable[Row]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(head)} |\n{'|---' * len(head)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


@dataclass
class Benchmark:
    binary: str
    seed: int
    ratio: float
    gap_cap: float
    own_cap: float
    proofs: dict[Case, Run] = field(default_factory=dict)
    unanswered: int = 0

    def ask(self, case: Case, method: str, **params: object) -> Run:
        return ask_daemon(
            self.binary, built(case, self.seed), self.own_cap, method, **params
        )

    def prove(self, case: Case) -> Run:
        if case not in self.proofs:
            self.proofs[case] = self.ask(case, "group.order")
        return self.proofs[case]

    def row(self, case: Case, label: str, measure: Callable[[Case], Row]) -> Row:
        start = [case.name, label, f"{built(case, self.seed).degree:,}"]
        try:
            return start + measure(case)
        except NoAnswer as outcome:
            self.unanswered += 1
            return start + [str(outcome)]

    def race(self, case: Case) -> Row:
        group = built(case, self.seed)
        ours = size_in_gap(group, self.own_cap, self.binary)
        cap = min(self.gap_cap, max(LEAST_GAP_CAP, math.ceil(self.ratio * ours)))
        try:
            alone = size_in_gap(group, cap, None)
        except NoAnswer as outcome:
            stopped = str(outcome).startswith(">")
            return [
                str(outcome),
                figure(ours),
                f">{figure(cap / ours)}" * stopped,
            ]
        return [figure(alone), figure(ours), figure(alone / ours)]

    def daemon(self, case: Case) -> Row:
        proven = self.prove(case)
        probable = self.ask(case, "group.order", certainty="probable")
        primitive = self.ask(case, "group.is_primitive")
        figures = [proven.seconds, probable.seconds, primitive.seconds, proven.peak_mib]
        return [*map(figure, figures), ", ".join(proven.methods)]

    def growth(
        self, cases: list[Case], label: str, run: Callable[[Case], Run]
    ) -> Iterator[Row]:
        earlier: list[tuple[float, float]] = []

        def measure(case: Case) -> Row:
            result = run(case)
            # Families at one size differ by a point or two, and share the measurement.
            product = product_at(round(built(case, self.seed).degree, -3))
            now = (result.seconds / product, result.peak_mib)
            factors = (
                [f"{a / b:.1f}" for a, b in zip(now, earlier[-1])]
                if earlier
                else ["", ""]
            )
            earlier.append(now)
            times = [figure(result.seconds), figure(1000 * product), figure(now[0])]
            return [*times, factors[0], figure(result.peak_mib), factors[1]]

        return (self.row(case, label, measure) for case in cases)

    def proof_growth(self) -> Iterator[Row]:
        for family in (LINES[1:], POLYGONS):
            yield from self.growth(family, "proven", self.prove)

    def bcfs_growth(self) -> Iterator[Row]:
        for label, stated in BCFS_HYPOTHESES.items():

            def run(case: Case, stated: dict[str, object] = stated) -> Run:
                fixed = {
                    "algorithm": "bcfs",
                    "certainty": "probable",
                    "with_generators": False,
                }
                return self.ask(case, "group.sgs", **fixed, **stated)

            yield from self.growth(LINES, label, run)

    def report(self, names: list[str], with_gap: bool) -> None:
        cases = [case for case in CASES if case.name in names or case.tier in names]
        start = ["Group", "Kind", "Degree"]
        if with_gap and (raced := [case for case in cases if case.tier != HUGE]):
            head = [*start, "GAP alone, s", "With Schreier, s", "Ratio"]
            print_table(
                "`Size` in GAP", head, (self.row(c, c.kind, self.race) for c in raced)
            )
        if cases:
            head = [
                *start,
                "Proven, s",
                "Probable, s",
                "Primitivity, s",
                "Peak, MiB",
                "Proof",
            ]
            print_table(
                "The daemon", head, (self.row(c, c.kind, self.daemon) for c in cases)
            )
        head = [
            "Group",
            "Request",
            "Degree",
            "Time, s",
            "One product, ms",
            "Time in products",
        ]
        head += ["Growth", "Peak, MiB", "Growth"]
        if GROWTH in names:
            print_table("Growth with the degree", head, self.proof_growth())
        if BCFS in names:
            print_table("Growth of `bcfs`", head, self.bcfs_growth())


def main() -> int:
    known = [*DEFAULT, HUGE, *(case.name for case in CASES)]
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"Names: {' '.join(known)}"
    )
    add = parser.add_argument
    add(
        "names",
        nargs="*",
        default=DEFAULT,
        help=f"what to run (default: {' '.join(DEFAULT)})",
    )
    add("--binary", default="target/release/schreier", help="the schreier binary")
    add("--seed", type=int, default=1, help="shuffles the points (default: 1)")
    add(
        "--ratio",
        type=float,
        default=20,
        help="stop GAP alone once it is this many times slower (default: 20)",
    )
    add(
        "--cap",
        type=float,
        default=30,
        help="stop GAP alone after this many seconds in any case (default: 30)",
    )
    add(
        "--own-cap",
        type=float,
        default=600,
        help="likewise for schreier (default: 600)",
    )
    add("--no-race", action="store_true", help="leave out the race in GAP")
    args = parser.parse_args()
    if unknown := [name for name in args.names if name not in known]:
        parser.error(f"unknown name {unknown[0]!r}; the names are: {' '.join(known)}")
    sys.set_int_max_str_digits(0)
    benchmark = Benchmark(args.binary, args.seed, args.ratio, args.cap, args.own_cap)
    print(conditions(args.seed))
    try:
        benchmark.report(args.names, not args.no_race)
    except WrongAnswer as error:
        print(f"WRONG ANSWER in the next row: {error}", file=sys.stderr)
        return 1
    return 1 if benchmark.unanswered else 0


if __name__ == "__main__":
    sys.exit(main())
