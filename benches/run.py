#!/usr/bin/env python3
"""Races schreier against GAP and other peers, checks every answer, and prints Markdown tables."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from cases import (
    CASES,
    HARD,
    HUGE,
    LARGE,
    LINEAR,
    LINES,
    MILLION,
    POLYGONS,
    SMALL,
    Case,
    built,
)
from contestants import (
    NoAnswer,
    Run,
    WrongAnswer,
    ask_daemon,
    gap_version,
    product_seconds,
    session_in_gap,
    session_names,
    size_in_gap,
    size_in_genss,
)

SESSIONS, GROWTH, BCFS = "sessions", "growth", "bcfs"
DEFAULT = [SMALL, LINEAR, MILLION, LARGE, HARD, SESSIONS, GROWTH, BCFS]
TABLES = {
    "gap": "`Size` in GAP, alone and with the package",
    "daemon": "the daemon's proven and probable order, primitivity and memory",
    "genss": "the proven order against genss, in the GAP that GAP_WITH_GENSS names",
    "before": "the proven order against the binary that SCHREIER_BEFORE names",
}
NEEDS = {"genss": "GAP_WITH_GENSS", "before": "SCHREIER_BEFORE"}

BCFS_HYPOTHESES: dict[str, dict[str, object]] = {
    "a base is known": {"known_base": [1, 2, 3]},
    "base size at most 3": {"base_size_bound": 3},
    "nothing is known": {},
}

Row = list[str]
IN_GAP = ["GAP alone, s", "With Schreier, s", "Ratio"]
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


def chosen(names: list[str]) -> list[Case]:
    return [case for case in CASES if case.name in names or case.tier in names]


def print_table(title: str, head: Row, rows: Iterable[Row]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(head)} |\n{'|---' * len(head)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


@dataclass
class Benchmark:
    binary: str
    seed: int
    cap: float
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

    def against(self, ours: float, peer: Callable[[float], float]) -> Row:
        """The peer's time, ours and the ratio. The peer runs to its end or to the cap."""
        try:
            theirs = peer(self.cap)
        except NoAnswer as outcome:
            stopped = str(outcome).startswith(">")
            return [str(outcome), figure(ours), f">{figure(self.cap / ours)}" * stopped]
        return [figure(theirs), figure(ours), figure(theirs / ours)]

    def gap(self, case: Case) -> Row:
        group = built(case, self.seed)
        ours = size_in_gap(group, self.own_cap, self.binary)
        return self.against(ours, lambda cap: size_in_gap(group, cap, None))

    def genss(self, case: Case) -> Row:
        group, ours = built(case, self.seed), self.prove(case).seconds
        return self.against(ours, lambda cap: size_in_genss(group, cap))

    def before(self, case: Case) -> Row:
        group, ours = built(case, self.seed), self.prove(case)

        def earlier(cap: float) -> float:
            binary = os.environ[NEEDS["before"]]
            return ask_daemon(binary, group, cap, "group.order").seconds

        return [*self.against(ours.seconds, earlier), figure(ours.peak_mib)]

    def session(self, name: str) -> Row:
        try:
            ours = session_in_gap(name, self.own_cap, self.binary)
        except NoAnswer as outcome:
            self.unanswered += 1
            return [name, "", str(outcome)]
        return [name, *self.against(ours, lambda cap: session_in_gap(name, cap, None))]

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

    def race(self, table: str, cases: list[Case]) -> None:
        times = ["Proven, s", "Probable, s", "Primitivity, s"]
        title, head, measure = {
            "gap": ("`Size` in GAP", IN_GAP, self.gap),
            "daemon": ("The daemon", [*times, "Peak, MiB", "Proof"], self.daemon),
            "genss": (
                "A proof against a guess",
                ["genss, s", "Proven, s", "Ratio"],
                self.genss,
            ),
            "before": (
                "Against an earlier build",
                ["Before, s", "Now, s", "Ratio", "Peak, MiB"],
                self.before,
            ),
        }[table]
        # GAP would take minutes to read ten million points.
        in_gap = table in ("gap", "genss")
        if cases := [case for case in cases if not (in_gap and case.tier == HUGE)]:
            rows = (self.row(case, case.kind, measure) for case in cases)
            print_table(title, ["Group", "Kind", "Degree", *head], rows)

    def report(self, names: list[str], tables: list[str]) -> None:
        for table in tables:
            self.race(table, chosen(names))
        sessions = [s for s in session_names() if s in names or SESSIONS in names]
        if sessions:
            rows = map(self.session, sessions)
            print_table("Whole sessions in GAP", ["Session", *IN_GAP], rows)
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
    known = [*DEFAULT, HUGE, *(case.name for case in CASES), *session_names()]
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
        "--table",
        action="append",
        choices=TABLES,
        help="for the groups, and may be repeated (default: gap and daemon); "
        + "; ".join(f"{name}: {meaning}" for name, meaning in TABLES.items()),
    )
    add(
        "--cap",
        type=float,
        default=60,
        help="stop a peer after this many seconds (default: 60)",
    )
    add(
        "--own-cap",
        type=float,
        default=600,
        help="likewise for schreier (default: 600)",
    )
    add("--no-race", action="store_true", help="leave out the table `gap`")
    add("--prepare", action="store_true", help="only build and store the groups")
    args = parser.parse_args()
    if unknown := [name for name in args.names if name not in known]:
        parser.error(f"unknown name {unknown[0]!r}; the names are: {' '.join(known)}")
    sys.set_int_max_str_digits(0)
    if args.prepare:
        for case in chosen(args.names):
            built(case, args.seed)
        return 0
    tables = args.table or ["gap", "daemon"]
    tables = [table for table in tables if not (args.no_race and table == "gap")]
    for table in tables:
        if table in NEEDS and NEEDS[table] not in os.environ:
            parser.error(f"the table {table} needs the variable {NEEDS[table]}")
    benchmark = Benchmark(args.binary, args.seed, args.cap, args.own_cap)
    print(conditions(args.seed))
    try:
        benchmark.report(args.names, tables)
    except WrongAnswer as error:
        print(f"WRONG ANSWER in the next row: {error}", file=sys.stderr)
        return 1
    return 1 if benchmark.unanswered else 0


if __name__ == "__main__":
    sys.exit(main())
