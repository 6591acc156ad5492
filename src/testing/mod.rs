//! Groups of known order for the unit tests.

use std::collections::HashMap;
use std::hash::Hash;

use num_bigint::BigUint;
use rand::Rng as _;
use rand::seq::SliceRandom;

use crate::perm::{Element, Rng};
use crate::{Control, Group, Perm};

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) name: String,
    /// Image lists of one length.
    pub(crate) tables: Vec<Vec<u32>>,
}

/// The permutations that `generators` maps induce on the orbit of `start`.
pub(crate) fn action<T: Clone + Eq + Hash>(
    name: String,
    start: T,
    generators: usize,
    apply: impl Fn(usize, &T) -> T,
) -> Sample {
    let mut numbers = HashMap::from([(start.clone(), 0)]);
    let mut orbit = vec![start];
    let mut tables = vec![Vec::new(); generators];
    let mut done = 0;
    while done < orbit.len() {
        for (which, table) in tables.iter_mut().enumerate() {
            let image = apply(which, &orbit[done]);
            table.push(*numbers.entry(image.clone()).or_insert_with(|| {
                orbit.push(image);
                orbit.len() as u32 - 1
            }));
        }
        done += 1;
    }
    Sample { name, tables }
}

fn from_maps(name: String, degree: u32, maps: &[&dyn Fn(u32) -> u32]) -> Sample {
    let tables = maps
        .iter()
        .map(|map| (0..degree).map(map).collect())
        .collect();
    Sample { name, tables }
}

pub(crate) fn cyclic(n: u32) -> Sample {
    from_maps(format!("C{n}"), n, &[&|x| (x + 1) % n])
}

pub(crate) fn dihedral(n: u32) -> Sample {
    from_maps(
        format!("D{n}"),
        n,
        &[&|x| (n - x) % n, &|x| (n + 1 - x) % n],
    )
}

pub(crate) fn symmetric(n: u32) -> Sample {
    from_maps(
        format!("S{n}"),
        n,
        &[&|x| (x + 1) % n, &|x| if x < 2 { 1 - x } else { x }],
    )
}

/// The maps x + 1 and `multiplier` * x modulo `n`, to which the multiplier must be coprime.
pub(crate) fn affine_line(n: u32, multiplier: u32) -> Sample {
    let scale = |x| (u64::from(x) * u64::from(multiplier) % u64::from(n)) as u32;
    from_maps(
        format!("{n}:<{multiplier}>"),
        n,
        &[&|x| (x + 1) % n, &scale],
    )
}

pub(crate) fn mathieu11() -> Sample {
    let second = [0, 1, 6, 9, 5, 3, 10, 2, 8, 4, 7];
    from_maps(
        "M11".into(),
        11,
        &[&|x| (x + 1) % 11, &|x| second[x as usize]],
    )
}

/// A transvection, a signed rotation of the coordinates, and a translation.
fn affine_map(which: usize, vector: &[u64], p: u64) -> Vec<u64> {
    let mut image = vector.to_vec();
    match which {
        0 => image[0] = (vector[0] + vector[1]) % p,
        1 => {
            if vector.len().is_multiple_of(2) {
                image[0] = (p - vector[0]) % p;
            }
            image.rotate_left(1);
        }
        _ => image[0] = (vector[0] + 1) % p,
    }
    image
}

fn unit_vector(dimension: usize) -> Vec<u64> {
    (0..dimension).map(|i| u64::from(i == 0)).collect()
}

/// SL(d, p) on the nonzero vectors.
pub(crate) fn special_linear(d: usize, p: u64) -> Sample {
    action(format!("SL({d},{p})"), unit_vector(d), 2, |which, v| {
        affine_map(which, v, p)
    })
}

/// ASL(d, p) on all vectors.
pub(crate) fn affine_special_linear(d: usize, p: u64) -> Sample {
    action(format!("ASL({d},{p})"), unit_vector(d), 3, |which, v| {
        affine_map(which, v, p)
    })
}

/// PSL(d, p) on the projective points.
pub(crate) fn psl(d: usize, p: u64) -> Sample {
    action(format!("PSL({d},{p})"), unit_vector(d), 2, |which, v| {
        let image = affine_map(which, v, p);
        let leading = BigUint::from(*image.iter().find(|&&x| x != 0).unwrap());
        let scale = u64::try_from(leading.modinv(&p.into()).unwrap()).unwrap();
        image.iter().map(|x| x * scale % p).collect()
    })
}

impl Sample {
    pub(crate) fn degree(&self) -> usize {
        self.tables[0].len()
    }

    pub(crate) fn perms(&self) -> Vec<Perm> {
        let perm = |table: &Vec<u32>| Perm::from_images(table.clone()).unwrap();
        self.tables.iter().map(perm).collect()
    }

    pub(crate) fn elements(&self) -> Vec<Element> {
        Element::inputs(&self.perms(), self.degree(), &Control::new()).unwrap()
    }

    pub(crate) fn group(&self) -> Group {
        Group::new(self.perms(), Some(self.degree())).unwrap()
    }

    /// By the deterministic Schreier-Sims algorithm.
    pub(crate) fn order(&self) -> BigUint {
        let chain =
            crate::construct::sims::build(self.degree(), &self.elements(), &[], &Control::new());
        chain.unwrap().order()
    }

    /// On the orbit of the first `k` points, as a set or as a tuple.
    pub(crate) fn on_points(&self, k: u32, as_set: bool) -> Self {
        let name = format!(
            "{} on {k}-{}",
            self.name,
            if as_set { "sets" } else { "tuples" }
        );
        action(
            name,
            (0..k).collect(),
            self.tables.len(),
            |which, points: &Vec<u32>| {
                let mut image: Vec<u32> = points
                    .iter()
                    .map(|&p| self.tables[which][p as usize])
                    .collect();
                if as_set {
                    image.sort_unstable();
                }
                image
            },
        )
    }

    /// On its own elements: from the right, or from both sides.
    pub(crate) fn on_itself(&self, both_sides: bool) -> Self {
        let (perms, count) = (self.perms(), self.tables.len());
        let name = format!("{} on itself ({both_sides})", self.name);
        let generators = count * (1 + usize::from(both_sides));
        action(name, Perm::identity(), generators, |which, x| {
            match which.checked_sub(count) {
                None => x.then(&perms[which]),
                Some(left) => perms[left].then(x),
            }
        })
    }

    /// Each generator joined to its namesake in `other`, on further points: a subdirect product.
    pub(crate) fn beside(&self, other: &Self) -> Self {
        let padded = |sample: &Self, which: usize| {
            let identity = || (0..sample.degree() as u32).collect();
            sample.tables.get(which).cloned().unwrap_or_else(identity)
        };
        let tables = (0..self.tables.len().max(other.tables.len())).map(|which| {
            let shifted = padded(other, which)
                .into_iter()
                .map(|p| p + self.degree() as u32);
            padded(self, which).into_iter().chain(shifted).collect()
        });
        Self {
            name: format!("{} beside {}", self.name, other.name),
            tables: tables.collect(),
        }
    }

    /// The direct product, on disjoint points.
    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut delayed = other.clone();
        let identity: Vec<u32> = (0..other.degree() as u32).collect();
        delayed
            .tables
            .splice(..0, vec![identity; self.tables.len()]);
        self.beside(&delayed)
    }

    /// The wreath product in its imprimitive action.
    pub(crate) fn wreath(&self, top: &Self) -> Self {
        let (size, degree) = (self.degree() as u32, (self.degree() * top.degree()) as u32);
        let inner = self
            .tables
            .iter()
            .map(|t| t.iter().copied().chain(size..degree).collect());
        let outer = top.tables.iter();
        let outer = outer.map(|t| {
            (0..degree)
                .map(|x| t[(x / size) as usize] * size + x % size)
                .collect()
        });
        Self {
            name: format!("{} wr {}", self.name, top.name),
            tables: inner.chain(outer).collect(),
        }
    }

    /// The subgroup of `count` random words.
    pub(crate) fn random_subgroup(&self, count: usize, rng: &mut Rng) -> Self {
        let perms = self.perms();
        let tables = (0..count).map(|_| {
            let length = rng.random_range(1..30);
            let factors: Vec<_> = (0..length)
                .map(|_| &perms[rng.random_range(0..perms.len())])
                .collect();
            let word = factors
                .into_iter()
                .fold(Perm::identity(), |word, g| word.then(g));
            let power =
                (1..rng.random_range(1..5)).fold(word.clone(), |power, _| power.then(&word));
            power.images(self.degree())
        });
        Self {
            name: format!("a subgroup of {}", self.name),
            tables: tables.collect(),
        }
    }

    /// A conjugate group with mixed generators.
    pub(crate) fn shuffled(&self, rng: &mut Rng) -> Self {
        let mut perms = self.perms();
        for _ in 0..4 * (perms.len() - 1) {
            perms.shuffle(rng);
            perms[0] = perms[0].then(&perms[1]);
        }
        let mut names: Vec<u32> = (0..self.degree() as u32).collect();
        names.shuffle(rng);
        let rename = Perm::from_images(names).unwrap();
        let conjugate = |g: &Perm| rename.inverse().then(g).then(&rename).images(self.degree());
        Self {
            name: self.name.clone(),
            tables: perms.iter().map(conjugate).collect(),
        }
    }
}

/// Many kinds of group, all small enough for the deterministic algorithm.
pub(crate) fn menagerie() -> Vec<Sample> {
    let needle = cyclic(2);
    vec![
        cyclic(1),
        cyclic(60),
        dihedral(101),
        dihedral(48),
        symmetric(7),
        mathieu11(),
        mathieu11().on_points(2, false),
        affine_line(101, 2),
        affine_line(211, 4),
        affine_line(81, 4),
        psl(2, 31),
        psl(2, 101),
        psl(2, 17).on_points(2, true),
        psl(3, 7),
        psl(4, 3),
        psl(6, 2),
        special_linear(2, 11),
        special_linear(3, 5),
        affine_special_linear(2, 7),
        affine_special_linear(4, 2),
        psl(2, 7).on_itself(false),
        psl(2, 7).on_itself(true),
        symmetric(4).on_itself(true),
        symmetric(8).on_points(3, true),
        psl(3, 5).beside(&needle),
        psl(2, 7).on_itself(false).beside(&needle),
        affine_line(31, 3).times(&needle),
        psl(2, 13).beside(&psl(2, 13)).beside(&cyclic(3)),
        psl(2, 5).on_itself(false).times(&symmetric(4)),
        dihedral(30).beside(&dihedral(12)),
        cyclic(2).wreath(&psl(2, 7)),
        cyclic(3).wreath(&cyclic(3)).wreath(&cyclic(3)),
        symmetric(4).wreath(&symmetric(3)),
        symmetric(3).wreath(&cyclic(3)).on_points(2, false),
    ]
}
