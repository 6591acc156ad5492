//! Each check is fed a subgroup, or a partition, that is too small.

use super::super::coordinates::{Coordinates, Shape};
use super::super::lie::{Family, Lie};
use super::super::socle::Space;
use super::super::translations::TranslationSearch;
use super::super::twins::{only_orthogonal_has_centraliser, only_symplectic_has_order};
use super::samples::*;
use crate::normal::{Job, commute};
use crate::perm::{Element, Word};
use crate::testing::{affine_special_linear, cyclic, psl, symmetric};
use crate::{Control, Group, Perm, Query};

fn elements_of(group: &Group, count: usize) -> Vec<Perm> {
    let elements = group.random_elements(count, &Query::default(), &Control::new());
    elements.unwrap().value
}

/// Those of many random elements that pass for a translation.
fn translations(group: &Group, prime: u32, dimension: usize) -> Vec<Perm> {
    let control = Control::new();
    let space = Space { prime, dimension };
    let search = TranslationSearch::new(group, space, &mut Job::new(0, &control)).unwrap();
    let mut elements = elements_of(group, 2000);
    elements.retain(|perm| {
        let element = Element::from_perm(perm, group.degree());
        search
            .spin(&Word::from(&element), &control)
            .unwrap()
            .is_some()
    });
    elements.sort_by_key(|perm| perm.images(group.degree()));
    elements.dedup();
    elements
}

#[test]
fn only_translations_span_the_socle() {
    // Both have other regular elementary abelian subgroups, which are not normal.
    assert_eq!(
        translations(&affine_special_linear(2, 3).group(), 3, 2).len(),
        8
    );
    let found = translations(&affine_special_linear(3, 2).group(), 2, 3);
    assert!((1..8).contains(&found.len()));
    assert!(found.iter().all(|a| found.iter().all(|b| commute(a, b))));
    assert_eq!(
        translations(&semilinear_line_of_eight().group(), 2, 3).len(),
        7
    );
    assert!(translations(&psl(2, 7).group(), 2, 3).is_empty());
}

#[test]
fn a_normal_abelian_subgroup_that_is_not_transitive_is_too_small() {
    // Its centre and its base group are abelian and normal, and have orbits of 3 of the 9 points.
    let group = cyclic(3).wreath(&cyclic(3)).group();
    assert!(translations(&group, 3, 2).is_empty());
}

#[test]
fn coordinates_must_tell_points_apart_and_be_preserved() {
    let control = Control::new();
    let shape = Shape {
        letters: 5,
        places: 2,
    };
    assert!(Coordinates::new(shape, (0..25).map(|point| point % 5).collect()).is_none());
    assert!(Coordinates::new(shape, (0..24).collect()).is_none());

    let group = product_action(&symmetric(5), &cyclic(2)).group();
    let job = &mut Job::new(0, &control);
    let coordinates = Coordinates::propose(&group, shape, 0, job)
        .unwrap()
        .unwrap();
    assert!(coordinates.action(&group, &control).unwrap().is_some());
    // The coordinates of a subgroup do not serve a larger group, wherever the new element acts.
    for point in 0..24 {
        let swap = Perm::from_cycles(&[vec![point, point + 1]]).unwrap();
        let larger = Group::new([group.generators(), &[swap]].concat(), None).unwrap();
        assert!(coordinates.action(&larger, &control).unwrap().is_none());
    }
}

const SYMPLECTIC: Lie = Lie {
    family: Family::Symplectic,
    rank: 3,
    q: 3,
    prime: 3,
};

#[test]
fn only_the_symplectic_group_has_its_witness() {
    let has_witness = |group: Group, rank| {
        let orders = elements_of(&group, 400)
            .into_iter()
            .map(|g| u64::try_from(g.order()).unwrap());
        orders
            .into_iter()
            .any(|order| only_symplectic_has_order(order, Lie { rank, ..SYMPLECTIC }))
    };
    for rank in [3, 4] {
        assert!(has_witness(symplectic(rank as usize).group(), rank));
        assert!(!has_witness(orthogonal(rank as usize).group(), rank));
    }
}

#[test]
fn a_centraliser_that_is_too_small_or_is_none_proves_nothing() {
    let control = Control::new();
    let job = &mut Job::new(0, &control);
    for (sample, is_orthogonal) in [(orthogonal(3), true), (symplectic(3), false)] {
        let group = sample.group();
        let mut witnesses = |involution: &Perm, members: &[Perm]| {
            let dense = |perm: &Perm| Element::from_perm(perm, group.degree());
            let members: Vec<Element> = members.iter().map(dense).collect();
            only_orthogonal_has_centraliser(&group, &dense(involution), &members, SYMPLECTIC, job)
                .unwrap()
        };
        let random = elements_of(&group, 60);
        let even = random.iter().filter(|g| !g.order().bit(0));
        let mut found = false;
        for involution in even.take(20).map(|g| g.pow(g.order() / 2u32)) {
            let rotations = random.iter().map(|g| (g, involution.commutator(g)));
            let odd = rotations.filter(|(_, rotation)| rotation.order().bit(0));
            let centraliser: Vec<Perm> = odd
                .map(|(g, c)| g * &c.pow(c.order() / 2u32))
                .take(4)
                .collect();
            found |= witnesses(&involution, &centraliser);
            assert!(!witnesses(
                &involution,
                &centraliser[..centraliser.len().min(1)]
            ));
            assert!(!witnesses(&involution, group.generators()));
        }
        assert!(!witnesses(&Perm::identity(), group.generators()));
        assert_eq!(found, is_orthogonal);
    }
}
