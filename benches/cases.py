"""The groups of the benchmark, one or two of each kind that is hard for some method."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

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


SMALL, LINEAR, LARGE, HARD = "small-base", "linear", "large-base", "hard"
MILLION, HUGE = "million", "ten-million"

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
    Case("SL(3,43)-vectors", SMALL, "vectors", lambda: g.on_vectors(3, 43)),
    Case(
        "PGammaL(2,2^16)",
        SMALL,
        "field automorphisms",
        lambda: g.binary_line(16, 0b1_0000_0000_0010_1101),
    ),
    Case("PSL(10,3)", LINEAR, "projective", lambda: g.projective_space(10, 3)),
    Case("GL(17,2)", LINEAR, "base of 17", lambda: g.binary_space(17)),
    Case("AGL(16,2)", LINEAR, "affine", lambda: g.binary_affine_space(16)),
    Case("Sp(16,2)", LINEAR, "symplectic", lambda: g.binary_classical(8, False)),
    Case("O+(16,2)", LINEAR, "no coordinates", lambda: g.binary_classical(8, True)),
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
    Case(
        "PSL(2,809)-pairs",
        HARD,
        "high rank",
        lambda: g.on_pairs(g.projective_line(809)),
    ),
    Case(
        "5^300:(4xSym(300))",
        HARD,
        "translations under a giant",
        lambda: g.scaled_translations(5, 2, 300),
    ),
    Case("K(12x15)-edges", HARD, "wreath on edges", lambda: g.between_parts(15, 12)),
    Case("Grigorchuk(12)", HARD, "thin layers", lambda: g.grigorchuk(12)),
    Case(
        "Syl2(Sym(2048))x30",
        HARD,
        "30 generators",
        lambda: g.with_more_generators(g.binary_tree(11), 30),
    ),
    line(10000019, HUGE),
    Case("PSL(3,3163)", HUGE, "projective", lambda: g.projective_space(3, 3163)),
]


STORE = Path(__file__).resolve().parent.parent / "target" / "bench-groups"


@lru_cache(maxsize=2)
def built(case: Case, seed: int) -> g.Group:
    """Building a large group takes longer than proving it, so each is kept in a file."""
    source = Path(g.__file__).read_bytes() + Path(__file__).read_bytes()
    file = STORE / f"{case.name}-{seed}-{sha256(source).hexdigest()[:8]}"
    if file.exists():
        group: g.Group = pickle.loads(file.read_bytes())
        return group
    group = g.disguised(case.build(), seed)
    STORE.mkdir(parents=True, exist_ok=True)
    partial = file.with_name(f"{file.name}.part")
    partial.write_bytes(pickle.dumps(group))
    partial.replace(file)
    return group
