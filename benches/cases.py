"""The groups of the benchmark, one or two of each kind that is hard for some method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import groups as g


@dataclass(frozen=True)
class Case:
    name: str
    tier: str
    kind: str
    build: Callable[[], g.Group]


def line(prime: int, tier: str) -> Case:
    kind = "tiny two-point stabiliser"
    return Case(f"PSL(2,{prime})", tier, kind, lambda: g.projective_line(prime))


def polygon(prime: int, tier: str) -> Case:
    return Case(f"D({prime})", tier, "deep tree", lambda: g.dihedral(prime))


SMALL, MILLION, LARGE, HUGE = "small-base", "million", "large-base", "ten-million"

LINES = [line(10007, "growth"), line(100003, SMALL), line(1000003, MILLION)]
POLYGONS = [polygon(100003, SMALL), polygon(1000003, MILLION)]

CASES = [
    LINES[1],
    Case("PSL(4,43)", SMALL, "classical", lambda: g.projective_space(4, 43)),
    Case("ASL(7,5)", SMALL, "affine", lambda: g.affine_space(7, 5)),
    Case(
        "PSL(2,449)-pairs",
        SMALL,
        "high rank",
        lambda: g.on_pairs(g.projective_line(449)),
    ),
    Case(
        "PSL(2,61)-regular", SMALL, "regular", lambda: g.on_itself(61, both_sides=False)
    ),
    Case("PSL(2,61)^2", SMALL, "diagonal", lambda: g.on_itself(61, both_sides=True)),
    POLYGONS[0],
    Case(
        "PSL(3,23)-copies",
        SMALL,
        "180 orbits",
        lambda: g.copies(g.projective_space(3, 23), 180),
    ),
    Case(
        "PSL(3,149)x2",
        SMALL,
        "a factor on two points",
        lambda: g.with_factor_on_two_points(g.projective_space(3, 149)),
    ),
    LINES[2],
    Case("GL(20,2)", MILLION, "base of 20", lambda: g.binary_space(20)),
    POLYGONS[1],
    Case("Sym(20000)", LARGE, "giant", lambda: g.symmetric(20000)),
    Case("Sym(300)-pairs", LARGE, "subsets", lambda: g.on_pairs(g.symmetric(300))),
    Case("Sym(200)wr2", LARGE, "product action", lambda: g.square(g.symmetric(200))),
    Case(
        "Sym(40)wrSym(50)",
        LARGE,
        "wreath",
        lambda: g.wreath(g.symmetric(40), g.symmetric(50)),
    ),
    Case("Syl2(Sym(1024))", LARGE, "2-group", lambda: g.binary_tree(10)),
    line(10000019, HUGE),
]


@cache
def built(case: Case, seed: int) -> g.Group:
    return g.disguised(case.build(), seed)
