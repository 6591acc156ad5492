use std::collections::HashMap;

use super::*;
use crate::testing::{mathieu11, psl, symmetric};
use crate::{BigUint, Certainty};

fn order(group: &Group) -> BigUint {
    let order = group.order(&Query::default(), &Control::new());
    order.unwrap().value
}

fn random(group: &Group, count: usize) -> Vec<Perm> {
    let drawn = group.random_elements(count, &Query::default(), &Control::new());
    drawn.unwrap().value
}

/// Checks that a random element's program evaluates to it, and gives its number of factors.
fn check_program(group: &Group) -> usize {
    let element = random(group, 1).remove(0);
    let answer = group.program_for(&element, &Query::default(), &Control::new());
    let program = answer.unwrap().value.unwrap();
    let mut slots = group.generators().to_vec();
    for line in &program {
        slots.push(product(&slots, line.iter().copied()));
    }
    assert_eq!(slots.last(), Some(&element));
    program.iter().map(Vec::len).sum()
}

#[test]
fn programs_evaluate_to_their_element_wherever_the_chain_came_from() {
    let (query, control) = (&Query::default(), &Control::new());
    for sample in samples(60) {
        check_program(&sample.group());
        let group = sample.group();
        chain(&group, Algorithm::Knuth, &[]);
        check_program(&group);
        let stabiliser = group.stabiliser(&[2], query, control).unwrap().value;
        check_program(&stabiliser);
        let more = [Perm::identity(), sample.perms().remove(0)];
        check_program(&stabiliser.extended(&more, query, control).unwrap());
    }
    let outsider = fano()
        .program_for(&perm(&[&[1, 2]]), query, control)
        .unwrap();
    assert!(outsider.value.is_none() && outsider.evidence.proven);
}

#[test]
fn a_stabiliser_inherits_its_proof() {
    let (query, control) = (&Query::default(), &Control::new());
    for sample in samples(400) {
        let group = sample.group();
        let stabiliser = group
            .stabiliser(&[4, 1, 4, 9999], query, control)
            .unwrap()
            .value;
        let lengths = chain(&group, Algorithm::Auto, &[4, 1]).orbit_lengths();
        let expected = order(&group) / (lengths[0] * lengths[1]);
        assert_eq!(stabiliser.proven_order().unwrap().value, expected);
        let afresh = super::group(stabiliser.generators());
        assert_eq!(order(&afresh), expected);
        assert!(
            afresh
                .generators()
                .iter()
                .all(|g| g.image(4) == 4 && g.image(1) == 1)
        );
    }
}

#[test]
fn a_stabiliser_inherits_no_proof_from_a_guess_or_a_statement() {
    let probable = Query {
        certainty: Certainty::Probable,
        ..Query::default()
    };
    let stated = Query {
        stated_order: Some(7920u32.into()),
        ..Query::default()
    };
    for query in [probable, stated] {
        let answer = mathieu11()
            .group()
            .stabiliser(&[0], &query, &Control::new());
        assert!(answer.unwrap().value.proven_order().is_none());
    }
}

#[test]
fn an_extension_starts_from_the_chain_and_is_right() {
    let (query, control) = (&Query::default(), &Control::new());
    for sample in samples(60) {
        let (perms, far) = (sample.perms(), perm(&[&[100, 101]]));
        let small = group(&perms[..1]);
        order(&small);
        let whole = small.extended(&perms[1..], query, control).unwrap();
        assert_eq!(order(&whole), sample.order(), "{}", sample.name);
        let same = whole.extended(&random(&whole, 2), query, control).unwrap();
        assert_eq!(same.proven_order().unwrap().value, sample.order());
        let wider = whole.extended(&[far], query, control).unwrap();
        assert!(wider.proven_order().is_none());
        assert_eq!(order(&wider), sample.order() * 2u32);
    }
    let line = psl(2, 31);
    let small = group(&line.perms()[..1]);
    order(&small);
    let whole = small.extended(&line.perms()[1..], query, control).unwrap();
    assert!(whole.memory_bytes() > small.memory_bytes());
}

#[test]
fn subgroups_and_equality() {
    let (query, control) = (&Query::default(), &Control::new());
    let (whole, again) = (symmetric(7).group(), adjacent_transpositions(7));
    let proven = |answer: crate::Result<crate::Answer<bool>>| {
        let answer = answer.unwrap();
        assert!(answer.evidence.proven);
        answer.value
    };
    assert!(proven(fano().is_subgroup_of(&whole, query, control)));
    assert!(!proven(whole.is_subgroup_of(&fano(), query, control)));
    assert!(proven(whole.equals(&again, query, control)));
    assert!(!proven(whole.equals(&fano(), query, control)));
    assert!(!proven(fano().equals(&whole, query, control)));
    assert!(!proven(
        symmetric(8).group().is_subgroup_of(&whole, query, control)
    ));
    assert!(proven(group(&[]).is_subgroup_of(
        &group(&[]),
        query,
        control
    )));
}

#[test]
fn random_elements_are_uniform() {
    let mut counts: HashMap<Perm, f64> = HashMap::new();
    for element in random(&fano(), 168 * 100) {
        *counts.entry(element).or_default() += 1.0;
    }
    assert_eq!(counts.len(), 168);
    let chi_squared: f64 = counts.values().map(|n| (n - 100.0).powi(2) / 100.0).sum();
    // Four standard deviations around the 167 degrees of freedom.
    assert!((94.0..240.0).contains(&chi_squared), "{chi_squared}");
}

#[test]
fn base_images_determine_an_element() {
    let (query, control) = (&Query::default(), &Control::new());
    let group = mathieu11().group();
    let find = |points: &[u32], images: &[u32]| {
        let answer = group.element_with_images(points, images, query, control);
        answer.unwrap().value
    };
    for element in random(&group, 20) {
        let base = [7, 50, 2, 9, 0];
        let found = find(&base, &base.map(|point| element.image(point)));
        assert_eq!((found.element, found.is_base), (Some(element), true));
    }
    let partial = find(&[0, 1], &[5, 0]);
    let element = partial.element.unwrap();
    assert!(!partial.is_base && element.image(0) == 5 && element.image(1) == 0);
    assert_eq!(find(&[0, 1, 2, 3, 4], &[0, 1, 2, 3, 5]).element, None);
    assert_eq!(find(&[0, 1], &[3, 3]).element, None);
    assert_eq!(find(&[0], &[50]).element, None);
    assert!(
        group
            .element_with_images(&[0], &[], query, control)
            .is_err()
    );
}
