//! Groups with many kinds of block structure.

use crate::Perm;
use crate::perm::seeded;
use crate::testing::{self, Sample, cyclic, dihedral, psl, symmetric};

pub(super) fn from_perms(
    name: &str,
    degree: usize,
    perms: impl IntoIterator<Item = Perm>,
) -> Sample {
    Sample {
        name: name.into(),
        tables: perms.into_iter().map(|perm| perm.images(degree)).collect(),
    }
}

pub(super) fn swap(a: u32, b: u32) -> Perm {
    Perm::from_cycles(&[vec![a, b]]).unwrap()
}

pub(super) fn adjacent_swaps(degree: u32) -> Sample {
    let swaps = (1..degree).map(|point| swap(point - 1, point));
    from_perms("adjacent swaps", degree as usize, swaps)
}

/// The direct product, on pairs of points.
fn grid(rows: &Sample, columns: &Sample) -> Sample {
    let name = format!("{} by {}", rows.name, columns.name);
    let count = rows.tables.len();
    let apply = |which: usize, &(row, column): &(u32, u32)| match which.checked_sub(count) {
        None => (rows.tables[which][row as usize], column),
        Some(which) => (row, columns.tables[which][column as usize]),
    };
    testing::action(name, (0, 0), count + columns.tables.len(), apply)
}

fn elementary_abelian(prime: u32, dimension: usize) -> Sample {
    (1..dimension).fold(cyclic(prime), |group, _| grid(&group, &cyclic(prime)))
}

/// The plane over the integers modulo `p`, with a rotation of order 4: primitive if p = 3 mod 4.
fn square_lattice(p: u32) -> Sample {
    let apply = |which, &(x, y): &(u32, u32)| [((x + 1) % p, y), (y, (p - x) % p)][which];
    testing::action(format!("{p}^2:4"), (0, 0), 2, apply)
}

/// Transitive groups of many kinds, with conjugates and subgroups of them.
pub(super) fn transitive_samples() -> Vec<Sample> {
    let mut kinds = testing::menagerie();
    kinds.extend([
        cyclic(2),
        cyclic(49),
        dihedral(105),
        square_lattice(11),
        square_lattice(13),
        elementary_abelian(2, 8),
        elementary_abelian(3, 4),
        adjacent_swaps(40),
        adjacent_swaps(15).on_points(2, true),
        adjacent_swaps(14).wreath(&adjacent_swaps(5)),
        cyclic(2).wreath(&adjacent_swaps(24)),
        cyclic(2).wreath(&cyclic(31)),
        cyclic(4).wreath(&dihedral(6)),
        psl(2, 5).wreath(&cyclic(7)),
        grid(&symmetric(9), &dihedral(12)),
        grid(&psl(2, 7), &elementary_abelian(2, 3)),
    ]);
    let rng = &mut seeded(1);
    let mut samples = Vec::new();
    for kind in kinds.iter().filter(|kind| kind.degree() <= 400) {
        samples.extend([kind.clone(), kind.shuffled(rng)]);
        let subgroups = [1, 2, 2, 14].map(|count| kind.random_subgroup(count, rng));
        samples.extend(subgroups);
    }
    let first_orbit = |sample: &Sample| sample.on_points(1, false);
    let transitive = samples.iter().map(first_orbit);
    let mut transitive: Vec<Sample> = transitive.filter(|sample| sample.degree() > 1).collect();
    transitive.extend([adjacent_swaps(60), dihedral(96).shuffled(rng)]);
    transitive
}
