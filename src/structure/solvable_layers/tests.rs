//! Portraits against tables, and the relations with no random elements to help them.

use super::arithmetic::Member;
use super::*;
use crate::perm::{Traced, seeded};
use crate::structure::survey::{Constituent, Split, Towers};
use crate::structure::tests::{disguised, grigorchuk, gupta_sidki, iterated};
use crate::testing::{Sample, cyclic, dihedral, symmetric};

/// The layers of a solvable group from its generators and the relations alone.
fn closed(group: &Sample, rng: &mut Rng) -> Layers {
    let (control, degree) = (&Control::new(), group.degree());
    let generators = Traced::inputs(&group.perms());
    let orbits = Split::by_orbits(&generators, control).unwrap();
    let sampler = ProductReplacement::tracing(degree, &generators, rng, control).unwrap();
    let constituents = Constituent::all(&orbits, &sampler, rng, control)
        .unwrap()
        .unwrap();
    let towers = Towers::new(&orbits, &constituents, rng, control).unwrap();
    let piece = Piece { degree, generators };
    let storeys = Storeys::new(&piece, &towers, &mut Solver::new(rng, control)).unwrap();
    assert!(storeys.reach_the_top(), "{}", group.name);
    let mut layers = Layers::new(storeys.arithmetic(), &[]);
    for generator in group.elements() {
        layers.add_generator(generator, control).unwrap();
    }
    layers.close(control).unwrap();
    layers
}

fn order(layers: &Layers) -> BigUint {
    let orders = layers.layers.iter();
    (orders.map(|layer| BigUint::from(layer.prime).pow(layer.basis.len() as u32))).product()
}

#[test]
fn relations_find_all_that_the_generators_leave_out() {
    let rng = &mut seeded(1);
    for whole in [
        iterated(&cyclic(2), 5).beside(&dihedral(16)),
        iterated(&cyclic(3), 3),
        iterated(&cyclic(5), 2),
        iterated(&cyclic(2), 2).wreath(&symmetric(3)),
        cyclic(49),
    ] {
        for count in [1, 2, 2, 3] {
            let mut group = whole.random_subgroup(count, rng);
            group
                .tables
                .push(whole.tables[whole.tables.len() - 1].clone());
            let group = Split::by_supports(&group.perms(), &Control::new())
                .and_then(|split| split.pieces(&Traced::inputs(&group.perms()), &Control::new()));
            for Piece { degree, generators } in group.unwrap() {
                let tables = generators.iter().map(|g| g.images(degree)).collect();
                let name = whole.name.clone();
                let group = Sample { name, tables };
                assert_eq!(order(&closed(&group, rng)), group.order(), "{group:?}");
            }
        }
    }
    let tall = disguised(&grigorchuk(10), rng);
    assert_eq!(order(&closed(&tall, rng)), BigUint::from(1u32) << 642);
}

#[test]
fn portraits_multiply_as_their_tables_do() {
    let (rng, control) = (&mut seeded(1), &Control::new());
    for group in [
        grigorchuk(10).beside(&grigorchuk(3)).beside(&grigorchuk(2)),
        gupta_sidki(&[1, 2], 7).beside(&cyclic(3)),
        gupta_sidki(&[1, 2, 3, 4], 3),
        gupta_sidki(&[1, 0, 3, 0, 0, 3], 3),
    ] {
        let group = disguised(&group, rng);
        let Layers {
            layers, arithmetic, ..
        } = closed(&group, rng);
        let by = arithmetic.conjugator(group.elements().remove(0));
        let perm = |member: &Member| arithmetic.table(member).to_perm();
        assert!(layers.len() >= arithmetic.upper.len() + 2);
        for (depth, layer) in layers.iter().enumerate().skip(arithmetic.upper.len()) {
            let (basis, prime) = (&layer.basis, layer.prime);
            let (a, b) = (&basis[0], &basis[basis.len() - 1]);
            let conjugate = arithmetic.conjugate(b, &by, depth, control).unwrap();
            assert_eq!(perm(&conjugate), perm(b).conjugate_by(&by.table.to_perm()));
            let commutator = arithmetic.commutator(a, b, depth, control).unwrap();
            assert_eq!(perm(&commutator), perm(a).commutator(&perm(b)));
            let power = arithmetic.power(b, prime, depth, control).unwrap();
            assert_eq!(perm(&power), perm(b).pow(prime));
            let divided = arithmetic.multiply(basis, &[(0, prime - 1)], depth, b.clone(), control);
            let exponent = if prime == 2 { 1 } else { -1 };
            assert_eq!(perm(&divided.unwrap()), perm(a).pow(exponent) * perm(b));
        }
    }
}
