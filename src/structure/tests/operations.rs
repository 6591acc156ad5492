//! Chains, stabilisers, words and random elements of a structure, against the deterministic chain.

use std::collections::HashMap;
use std::sync::Arc;

use rand::seq::SliceRandom;

use super::*;
use crate::chain::Chain;
use crate::perm::program::Listing;
use crate::{Group, StabiliserChain};

fn by_sims(generators: &[Perm], degree: usize, prefix: &[u32]) -> Chain {
    let control = Control::new();
    let generators = Element::inputs(generators, degree, &control).unwrap();
    sims::build(degree, &generators, prefix, &control).unwrap()
}

fn run(program: &Listing, generators: &[Perm]) -> Perm {
    let mut slots = generators.to_vec();
    let value = |slots: &[Perm], &(slot, inverted): &(usize, bool)| match inverted {
        true => slots[slot].inverse(),
        false => slots[slot].clone(),
    };
    for line in &program.lines {
        slots.push(line.iter().map(|factor| value(&slots, factor)).product());
    }
    value(&slots, &program.results[0])
}

/// Holds everything that `found` offers to the deterministic chain of `group`.
pub(super) fn exercise(found: Structure, group: &Sample, rng: &mut Rng) {
    let (control, degree, generators) = (Control::new(), group.degree() + 1, group.perms());
    let found = Arc::new(found);
    let mut prefix: Vec<u32> = (0..degree as u32).collect();
    prefix.shuffle(rng);
    prefix.truncate(*[0, 1, 2, 3, degree / 2, degree].choose(rng).unwrap());
    let chain = StabiliserChain::sparse(&found, &prefix, rng.random(), &control).unwrap();
    let base = chain.base();
    assert!(base.starts_with(&prefix));
    let judge = by_sims(&generators, degree, &base);
    assert_eq!(chain.orbit_lengths(), judge.orbit_lengths(), "{group:?}");
    let is_member = |perm: &Perm| judge.contains(&Element::from_perm(perm, degree), &control);
    let is_member = |perm: &Perm| is_member(perm).unwrap();
    assert!(chain.strong_generators().iter().all(is_member));

    let member = found.random(rng, &control).unwrap();
    assert!(is_member(&member), "{group:?}");
    let points = BTreeSet::from([0, rng.random_range(1..degree as u32)]);
    for perm in [member.clone(), cycle(points) * &member] {
        let sifted = chain.sift(&perm, &control).unwrap();
        assert_eq!(sifted.member, is_member(&perm));
        assert!(is_member(&(perm.inverse() * &sifted.residue)));
        let fixed = |&point: &u32| sifted.residue.image(point) == point;
        assert!(base[..sifted.level].iter().all(fixed));
        if let Some(level) = judge.levels().get(sifted.level) {
            assert!(!level.tree().contains(sifted.residue.image(level.point())));
        }
    }

    if !base.is_empty() {
        let level = rng.random_range(0..base.len());
        let orbit = chain.basic_orbit(level);
        let expected = judge.levels()[level].tree().points();
        assert_eq!(BTreeSet::from_iter(&orbit), BTreeSet::from_iter(expected));
        let target = *orbit.choose(rng).unwrap();
        let element = chain.transversal_element(level, target, &control).unwrap();
        let images = base[..=level]
            .iter()
            .map(|&p| element.as_ref().unwrap().image(p));
        assert!(images.eq(base[..level].iter().copied().chain([target])));
    }

    let fixed = &prefix[..prefix.len().min(rng.random_range(0..4))];
    let stabiliser = found.stabiliser(fixed, rng, &control).unwrap();
    assert_eq!(stabiliser.order, judge.below(fixed.len()).order());
    let generated = by_sims(&stabiliser.generators, degree, &[]);
    assert_eq!(generated.order(), stabiliser.order, "{group:?}");
    for generator in &stabiliser.generators {
        assert!(is_member(generator) && fixed.iter().all(|&p| generator.image(p) == p));
    }

    let words = found.spell(std::slice::from_ref(&member), rng, &control);
    let program = Listing::from_generators(&words.unwrap(), generators.len());
    let program = program.unwrap_or_else(|| panic!("no word by {:?}", found.methods()));
    assert_eq!(run(&program, &generators), member, "{:?}", found.methods());

    let orders = found.sections().into_iter().map(|(section, times)| {
        let order: BigUint = match section {
            Section::Alternating(n) => (3..=n).product(),
            Section::Cyclic(prime) => prime.into(),
            Section::Chain(_, own) | Section::Generated(own, _) => {
                let span = own.iter().map(Perm::degree).max().unwrap();
                by_sims(&own, span, &[]).order()
            }
        };
        order.pow(times as u32)
    });
    assert_eq!(orders.product::<BigUint>(), found.order());
}

#[test]
fn random_elements_are_uniform() {
    let sum_zero = kernel_of(&cyclic(2).wreath(&cyclic(8)), &[1, 0], 2);
    let groups = [
        ("short-cycles", symmetric(5)),
        ("short-cycles", alternating(5)),
        ("cyclic", cyclic(4).beside(&cyclic(6)).beside(&cyclic(9))),
        ("direct-factors", symmetric(3).times(&dihedral(5))),
        ("block-kernel", symmetric(3).wreath(&symmetric(2))),
        ("block-kernel", cyclic(2).wreath(&alternating(4))),
        ("set-action", symmetric(5).on_points(2, true)),
        ("solvable-layers", gupta_sidki(&[1, 2], 2)),
        ("", sum_zero),
    ];
    let (rng, control) = (&mut seeded(1), Control::new());
    for (method, group) in groups {
        let found = recognised(&group, rng).unwrap_or_else(|| panic!("missed {}", group.name));
        let methods = found.methods();
        assert!(methods.iter().any(|m| m.contains(method)), "{methods:?}");
        let order = usize::try_from(found.order()).unwrap();
        let (mut counts, each) = (HashMap::new(), 30);
        for _ in 0..each * order {
            *counts
                .entry(found.random(rng, &control).unwrap())
                .or_insert(0) += 1;
        }
        assert_eq!(counts.len(), order, "{}", group.name);
        let squares = counts.values().map(|&n| (n as f64 - each as f64).powi(2));
        let excess = squares.sum::<f64>() / each as f64 - (order - 1) as f64;
        assert!(
            excess.abs() < 4.5 * (2.0 * order as f64).sqrt(),
            "{}",
            group.name
        );
    }
}

fn large_groups() -> Vec<Sample> {
    let rng = &mut seeded(1);
    let groups = [
        alternating(3001),
        symmetric(70).on_points(2, true),
        symmetric(5).wreath(&symmetric(300)),
        symmetric(4).wreath(&symmetric(79)),
        symmetric(30).wreath(&symmetric(30)),
        cyclic(2).wreath(&psl(2, 503)),
        product_action(&symmetric(40), &cyclic(2)),
    ];
    groups.iter().map(|group| disguised(group, rng)).collect()
}

#[test]
fn a_long_chain_takes_little_more_than_its_points() {
    let (query, control) = (Query::default(), Control::new());
    for sample in large_groups() {
        let group = sample.group();
        let chain = group.chain(
            Algorithm::Auto,
            &[700 % sample.degree() as u32, 5, 99],
            &query,
            &control,
        );
        let chain = chain.unwrap();
        let generators = chain.strong_generators();
        let moves: usize = generators.iter().map(|g| g.moved().count()).sum();
        assert!(moves < 40 * sample.degree(), "{}: {moves}", sample.name);
        let member = &group.random_elements(1, &query, &control).unwrap().value[0];
        assert!(chain.sift(member, &control).unwrap().member);
    }
}

#[test]
fn a_stabiliser_has_few_generators_and_needs_no_dense_chain() {
    let (query, control) = (Query::default(), Control::new());
    for sample in large_groups() {
        let group = sample.group();
        let fixing = group.stabiliser(&[11], &query, &control).unwrap().value;
        assert!(fixing.generators().len() <= 20, "{}", sample.name);
        let order = fixing.proven_order().unwrap().value;
        let whole = group.order(&query, &control).unwrap().value;
        assert!(&order * sample.degree() == whole, "{}", sample.name);
        let afresh = Group::new(fixing.generators().to_vec(), None).unwrap();
        assert!(afresh.order(&query, &control).unwrap().value == order);
        let member = &fixing.random_elements(1, &query, &control).unwrap().value[0];
        assert_eq!(member.image(11), 11);
        assert!(
            group
                .program_for(member, &query, &control)
                .unwrap()
                .value
                .is_some()
        );
        assert!(
            group.memory_bytes() < 1000 * sample.degree(),
            "{}",
            sample.name
        );
    }
}

#[test]
fn a_seed_draws_the_same_elements_whatever_was_asked_between() {
    let (query, control) = (Query::default(), Control::new());
    let group = symmetric(5).wreath(&symmetric(20)).group();
    let draw = || group.random_elements(2, &query, &control).unwrap().value;
    let first = draw();
    group.chain(Algorithm::Auto, &[], &query, &control).unwrap();
    group.stabiliser(&[3], &query, &control).unwrap();
    assert_eq!(draw(), first);
}

#[test]
fn an_extension_looks_for_a_structure_again() {
    let (query, control) = (Query::default(), Control::new());
    let group = symmetric(40).group();
    group.branching(&[], false, &query, &control).unwrap();
    let larger = group.extended(&[cycle([0, 40])], &query, &control).unwrap();
    let order = larger.order(&query, &control).unwrap();
    assert_eq!(order.value, (1..=41u32).product::<BigUint>());
    assert_eq!(order.evidence.methods, ["short-cycles"]);
}

#[test]
fn a_draft_is_completed_whatever_was_proposed() {
    let (rng, control) = (&mut seeded(1), Control::new());
    for sample in [
        symmetric(4).wreath(&symmetric(3)),
        dihedral(1000),
        psl(2, 31),
    ] {
        let judge = by_sims(&sample.perms(), sample.degree(), &[]);
        for proposed in 0..3 {
            let points: Vec<u32> = (0..sample.degree() as u32).rev().collect();
            let mut draft = Draft::along(points.clone(), &control).unwrap();
            for generator in sample.perms().into_iter().take(proposed) {
                draft.add(generator, &control).unwrap();
            }
            let random = || {
                Ok(judge
                    .random_word(rng)
                    .evaluate(judge.degree(), &control)?
                    .to_perm())
            };
            let chain = draft.complete(&judge.order(), random, &control).unwrap();
            let expected = by_sims(&sample.perms(), sample.degree(), &points).orbit_lengths();
            assert!(
                chain
                    .orbit_lengths()
                    .iter()
                    .map(|&n| n as usize)
                    .eq(expected)
            );
            let generators: Vec<Perm> = chain.generators_from(0).cloned().collect();
            let labels = Element::inputs(&generators, sample.degree(), &control).unwrap();
            let tree = crate::orbit::Tree::breadth_first(points[0], labels, &control).unwrap();
            assert!(tree.depth() < 40, "{}: {}", sample.name, tree.depth());
        }
    }
}
