"""Permutation groups whose order and primitivity are known from theory."""

import math
import random
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeVar

Perm = list[int]
"""The images of the points 0, 1, 2, ..."""
Vector = tuple[int, ...]
Point = TypeVar("Point", bound=Hashable)


@dataclass(frozen=True)
class Group:
    generators: list[Perm]
    order: int
    primitive: bool

    @property
    def degree(self) -> int:
        return len(self.generators[0])


def product(first: Perm, second: Perm) -> Perm:
    return list(map(second.__getitem__, first))


def disguised(group: Group, seed: int) -> Group:
    """The same group on shuffled points, with generators mixed by Nielsen moves."""
    rng = random.Random(seed)
    generators = list(group.generators)
    for step in range(2 * len(generators)):
        changed = step % len(generators)
        other = (changed + rng.randrange(1, len(generators))) % len(generators)
        generators[changed] = product(generators[changed], generators[other])
    names = list(range(group.degree))
    rng.shuffle(names)
    named = [0] * group.degree
    for point, name in enumerate(names):
        named[name] = point
    renamed = [product(product(named, perm), names) for perm in generators]
    return replace(group, generators=renamed)


def on_orbit(start: Point, moves: Sequence[Callable[[Point], Point]]) -> list[Perm]:
    """What `moves` do to the orbit of `start`."""
    points, places = [start], {start: 0}
    perms: list[Perm] = [[] for _ in moves]
    for point in points:
        for move, perm in zip(moves, perms):
            image = move(point)
            perm.append(places.setdefault(image, len(points)))
            if perm[-1] == len(points):
                points.append(image)
    return perms


def inverses_modulo(prime: int) -> list[int]:
    inverses = [0, 1]
    for x in range(2, prime):
        inverses.append(-(prime // x) * inverses[prime % x] % prime)
    return inverses


def special_linear_order(dimension: int, prime: int) -> int:
    bases = math.prod(pow(prime, dimension) - pow(prime, i) for i in range(dimension))
    return int(bases // (prime - 1))


def special_linear_moves(
    dimension: int, prime: int
) -> list[Callable[[Vector], Vector]]:
    """A transvection and a signed shift, whose conjugates give every elementary matrix."""
    sign = 1 if dimension % 2 else -1
    return [
        lambda v: ((v[0] + v[1]) % prime, *v[1:]),
        lambda v: (*v[1:], sign * v[0] % prime),
    ]


def projective_line(prime: int) -> Group:
    """PSL(2, p), from x + 1 and -1/x. The last point is infinity."""
    shift = [*range(1, prime), 0, prime]
    flip = [prime - inverse for inverse in inverses_modulo(prime)] + [0]
    return Group([shift, flip], special_linear_order(2, prime) // 2, True)


def projective_space(dimension: int, prime: int) -> Group:
    """PSL(d, p) on the lines through the origin."""
    inverses = inverses_modulo(prime)

    def on_lines(move: Callable[[Vector], Vector]) -> Callable[[Vector], Vector]:
        def image(line: Vector) -> Vector:
            vector = move(line)
            scale = inverses[next(filter(None, vector))]
            return vector if scale == 1 else tuple([x * scale % prime for x in vector])

        return image

    moves = [on_lines(move) for move in special_linear_moves(dimension, prime)]
    start: Vector = (1,) + (0,) * (dimension - 1)
    order = special_linear_order(dimension, prime) // math.gcd(dimension, prime - 1)
    return Group(on_orbit(start, moves), order, True)


def binary_space(dimension: int) -> Group:
    """GL(d, 2) on the nonzero vectors, as bit patterns."""
    vectors = range(1, 1 << dimension)
    transvection = [(v ^ (v >> 1 & 1)) - 1 for v in vectors]
    shift = [(v >> 1 | (v & 1) << (dimension - 1)) - 1 for v in vectors]
    return Group([transvection, shift], special_linear_order(dimension, 2), True)


def binary_affine_space(dimension: int) -> Group:
    """AGL(d, 2) on the vectors, as bit patterns."""
    linear = binary_space(dimension)
    generators = [[0, *(x + 1 for x in perm)] for perm in linear.generators]
    generators.append([v ^ 1 for v in range(1 << dimension)])
    return Group(generators, linear.order << dimension, True)


def binary_reflections(half: int, mirrors: list[int]) -> list[Callable[[int], int]]:
    """Transvections for the form that pairs each of the low `half` bits with a high one."""

    def reflection(mirror: int) -> Callable[[int], int]:
        dual = mirror >> half | mirror % (1 << half) << half
        return lambda v: v ^ mirror if (v & dual).bit_count() % 2 else v

    return [reflection(mirror) for mirror in mirrors]


def binary_classical(half: int, orthogonal: bool) -> Group:
    """Sp(2m, 2) on the nonzero vectors, or O+(2m, 2) on the singular ones, for m from 3."""
    low = (1 << half) - 1

    def rotate(bits: int) -> int:
        return bits >> 1 | (bits & 1) << (half - 1)

    # GL(m, 2) on two dual halves; a reflection in a nonsingular vector; one in a singular vector.
    moves: list[Callable[[int], int]] = [
        lambda v: rotate(v & low) | rotate(v >> half) << half,
        lambda v: v ^ (v >> 1 & 1) ^ (v >> half & 1) << (half + 1),
        *binary_reflections(half, [1 | 1 << half] + [1] * (not orthogonal)),
    ]
    order = pow(2, half * half) * math.prod(pow(4, i) - 1 for i in range(1, half + 1))
    if orthogonal:
        order //= pow(2, half - 1) * (pow(2, half) + 1)
    return Group(on_orbit(1, moves), order, True)


def binary_line(degree: int, modulus: int) -> Group:
    """PGammaL(2, 2^f), for a primitive `modulus` of that degree. The last point is infinity."""
    size, powers = 1 << degree, [1]
    while len(powers) < size - 1:
        powers.append(min(powers[-1] << 1, powers[-1] << 1 ^ modulus))
    logarithms = {power: exponent for exponent, power in enumerate(powers)}

    def raised(factor: int, summand: int) -> list[int]:
        exponents = (factor * logarithms[x] + summand for x in range(1, size))
        return [powers[exponent % (size - 1)] for exponent in exponents]

    generators = [
        [x ^ 1 for x in range(size)] + [size],
        [0, *raised(1, 1), size],
        [0, *raised(2, 0), size],
        [size, *raised(-1, 0), 0],
    ]
    return Group(generators, degree * size * (size * size - 1), True)


def on_vectors(dimension: int, prime: int) -> Group:
    """SL(d, p) on the nonzero vectors, for an odd p."""
    start: Vector = (1,) + (0,) * (dimension - 1)
    generators = on_orbit(start, special_linear_moves(dimension, prime))
    return Group(generators, special_linear_order(dimension, prime), False)


def affine_space(dimension: int, prime: int) -> Group:
    """ASL(d, p) on the vectors."""
    moves = special_linear_moves(dimension, prime)
    moves.append(lambda v: ((v[0] + 1) % prime, *v[1:]))
    origin: Vector = (0,) * dimension
    order = pow(prime, dimension) * special_linear_order(dimension, prime)
    return Group(on_orbit(origin, moves), order, True)


def on_itself(prime: int, both_sides: bool) -> Group:
    """T = PSL(2, p) on its own elements; from both sides, that is T x T in diagonal action."""

    def up_to_sign(*entries: int) -> Vector:
        return min(
            tuple(x % prime for x in entries), tuple(-x % prime for x in entries)
        )

    moves: list[Callable[[Vector], Vector]] = [
        lambda m: up_to_sign(m[0], m[0] + m[1], m[2], m[2] + m[3]),
        lambda m: up_to_sign(-m[1], m[0], -m[3], m[2]),
        lambda m: up_to_sign(m[0] + m[2], m[1] + m[3], m[2], m[3]),
        lambda m: up_to_sign(m[2], m[3], -m[0], -m[1]),
    ]
    sides = 2 if both_sides else 1
    order = pow(special_linear_order(2, prime) // 2, sides)
    return Group(
        on_orbit(up_to_sign(1, 0, 0, 1), moves[: 2 * sides]), order, both_sides
    )


def dihedral(prime: int) -> Group:
    reflections = [[(axis - x) % prime for x in range(prime)] for axis in (0, 1)]
    return Group(reflections, 2 * prime, True)


def symmetric(degree: int) -> Group:
    cycle, swap = [*range(1, degree), 0], [1, 0, *range(2, degree)]
    return Group([cycle, swap], math.factorial(degree), True)


def on_pairs(group: Group) -> Group:
    """On unordered pairs. The stabiliser of one must be maximal, as in Sym(n) and PSL(2, p)."""
    pairs = list(combinations(range(group.degree), 2))
    places = {pair: place for place, pair in enumerate(pairs)}
    generators = [
        [places[min(perm[a], perm[b]), max(perm[a], perm[b])] for a, b in pairs]
        for perm in group.generators
    ]
    return replace(group, generators=generators)


def copies(group: Group, count: int) -> Group:
    """The same action on several orbits at once."""
    starts = range(0, count * group.degree, group.degree)
    generators = [
        [start + x for start in starts for x in perm] for perm in group.generators
    ]
    return Group(generators, group.order, False)


def with_factor_on_two_points(perfect: Group) -> Group:
    """G x C2. No generator shows the factor: the first merely swaps two more points as well."""
    n, (first, *others) = perfect.degree, perfect.generators
    generators = [first + [n + 1, n]] + [perm + [n, n + 1] for perm in others]
    return Group(generators, 2 * perfect.order, False)


def wreath(inner: Group, top: Group) -> Group:
    """The imprimitive wreath product with a transitive `top`."""
    size = inner.degree
    within = [perm + list(range(size, size * top.degree)) for perm in inner.generators]
    between = [
        [b * size + x for b in perm for x in range(size)] for perm in top.generators
    ]
    return Group(within + between, pow(inner.order, top.degree) * top.order, False)


def square(inner: Group) -> Group:
    """G wr C2 in product action, for a primitive G that is not regular."""
    size = inner.degree
    within = [
        [b * size + x for b in range(size) for x in perm] for perm in inner.generators
    ]
    transpose = [x * size + b for b in range(size) for x in range(size)]
    return Group([*within, transpose], 2 * inner.order * inner.order, True)


def binary_tree(depth: int) -> Group:
    """The Sylow 2-subgroup of Sym(2^depth)."""
    swap = Group([[1, 0]], 2, True)
    return swap if depth == 1 else wreath(binary_tree(depth - 1), swap)


def scaled_translations(prime: int, unit: int, count: int) -> Group:
    """p^k : (C x Sym(k)), where the primitive root `unit` multiplies all k residues at once."""
    group = wreath(Group([[*range(1, prime), 0]], prime, True), symmetric(count))
    starts = range(0, group.degree, prime)
    scaling = [start + x * unit % prime for start in starts for x in range(prime)]
    return Group([*group.generators, scaling], group.order * (prime - 1), False)


def between_parts(size: int, parts: int) -> Group:
    """The group of a complete multipartite graph with at least three parts, on its edges alone."""
    vertices = wreath(symmetric(size), symmetric(parts))

    def on_edges(perm: Perm) -> Callable[[frozenset[int]], frozenset[int]]:
        return lambda edge: frozenset(perm[end] for end in edge)

    moves = [on_edges(perm) for perm in vertices.generators]
    return replace(vertices, generators=on_orbit(frozenset([0, size]), moves))


def grigorchuk(depth: int) -> Group:
    """Grigorchuk's group on the leaves of a tree, whose first branching is the lowest bit."""

    def directed(resting: int) -> Perm:
        # After the first zero bit, flip the next one, but not at every third depth.
        firsts = (((leaf + 1) & ~leaf).bit_length() for leaf in range(1 << depth))
        return [
            leaf ^ 1 << first if first < depth and first % 3 != resting else leaf
            for leaf, first in enumerate(firsts)
        ]

    generators = [[leaf ^ 1 for leaf in range(1 << depth)], directed(0), directed(1)]
    return Group(generators, 4 * pow(32, 1 << (depth - 3)), False)


def with_more_generators(group: Group, count: int) -> Group:
    """The same group, with so many generators in all."""
    rng, generators = random.Random(count), list(group.generators)
    while len(generators) < count:
        word = product(generators[-1], rng.choice(generators))
        generators.append(product(word, rng.choice(group.generators)))
    return replace(group, generators=generators)
