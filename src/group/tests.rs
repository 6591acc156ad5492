use rand::Rng as _;
use rand::seq::SliceRandom;

use super::*;
use crate::testing::{self, menagerie};

fn probable() -> Query {
    Query {
        certainty: Certainty::Probable,
        ..Query::default()
    }
}

#[test]
fn published_orders() {
    let orders = [
        (testing::mathieu11(), 7920u64),
        (testing::psl(2, 101), 515_100),
        (testing::psl(6, 2), 20_158_709_760),
        (testing::dihedral(5000), 10_000),
        (testing::symmetric(12), 479_001_600),
    ];
    for (sample, order) in orders {
        let answer = sample
            .group()
            .order(&Query::default(), &Control::new())
            .unwrap();
        assert_eq!(answer.value, order.into(), "{}", sample.name);
        assert!(answer.evidence.proven && answer.evidence.rests_on.is_empty());
    }
}

#[test]
fn both_certainties_agree_with_schreier_sims() {
    let (rng, control) = (&mut seeded(1), &Control::new());
    for whole in menagerie() {
        for sample in [whole.shuffled(rng), whole.random_subgroup(2, rng)] {
            let (group, order) = (sample.group(), sample.order());
            assert_eq!(
                group.order(&probable(), control).unwrap().value,
                order,
                "{}",
                sample.name
            );
            let proven = group.order(&Query::default(), control).unwrap();
            assert_eq!(
                (proven.value, proven.evidence.proven),
                (order, true),
                "{}",
                sample.name
            );
        }
    }
}

#[test]
fn a_probable_chain_is_proven_before_it_serves_a_proven_request() {
    let (group, control) = (testing::psl(3, 7).group(), &Control::new());
    assert!(!group.order(&probable(), control).unwrap().evidence.proven);
    assert_eq!(group.proven_order(), None);
    let answer = group
        .contains(&[Perm::identity()], &Query::default(), control)
        .unwrap();
    assert!(answer.evidence.proven && !answer.evidence.methods.is_empty());
}

#[test]
fn base_change_keeps_the_group_for_any_prefix() {
    let (rng, control) = (&mut seeded(2), &Control::new());
    for sample in menagerie() {
        let (group, query) = (sample.group(), &Query::default());
        let mut chain = group.chain(Algorithm::Auto, &[], query, control).unwrap();
        for _ in 0..3 {
            let mut prefix: Vec<u32> = (0..sample.degree() as u32 + 2).collect();
            prefix.shuffle(rng);
            prefix.truncate(rng.random_range(1..9));
            chain = chain.change_base(&prefix, 5, control).unwrap();
            let direct = group
                .chain(Algorithm::Sims, &chain.base(), query, control)
                .unwrap();
            assert!(chain.base().starts_with(&prefix), "{}", sample.name);
            assert_eq!(
                chain.orbit_lengths(),
                direct.orbit_lengths(),
                "{}",
                sample.name
            );
            for generator in group.generators().iter().chain(&chain.strong_generators()) {
                assert!(chain.sift(generator, control).unwrap().member);
                assert!(direct.sift(generator, control).unwrap().member);
            }
        }
    }
}

#[test]
fn a_longer_permutation_is_no_member_and_keeps_its_residue() {
    let (group, control) = (testing::cyclic(3).group(), &Control::new());
    let chain = group
        .chain(Algorithm::Auto, &[], &Query::default(), control)
        .unwrap();
    let longer = Perm::from_cycles(&[vec![0, 1, 2], vec![7, 8]]).unwrap();
    let sifted = chain.sift(&longer, control).unwrap();
    assert_eq!((sifted.member, sifted.level), (false, 1));
    assert_eq!(sifted.residue.cycles(), [[7, 8]]);
    assert_eq!(
        group
            .contains(&[longer], &Query::default(), control)
            .unwrap()
            .value,
        [false]
    );
}

#[test]
fn statements_are_named_checked_and_forgotten() {
    let control = &Control::new();
    let ask = |change: &dyn Fn(&mut Query)| {
        let (group, mut query) = (testing::mathieu11().group(), Query::default());
        change(&mut query);
        let answer = group.order(&query, control);
        if answer
            .as_ref()
            .is_ok_and(|answer| !answer.evidence.rests_on.is_empty())
        {
            assert_eq!(group.proven_order(), None);
        }
        let plain = group.order(&Query::default(), control).unwrap();
        assert_eq!(
            (plain.value, plain.evidence.rests_on.len()),
            (7920u32.into(), 0)
        );
        answer
            .map(|answer| answer.evidence.rests_on.join(" "))
            .map_err(|e| e.to_string())
    };
    let number = |n: u32| Some(BigUint::from(n));
    assert_eq!(ask(&|q| q.stated_order = number(7920)).unwrap(), "order");
    assert_eq!(
        ask(&|q| q.stated_order_bound = number(7920)).unwrap(),
        "order_bound"
    );
    assert_eq!(ask(&|q| q.stated_order_bound = number(8000)).unwrap(), "");
    assert_eq!(
        ask(&|q| q.stated_base = Some(vec![3, 4, 5, 6])).unwrap(),
        "base"
    );
    for wrong in [0, 990, 3960, 15840] {
        assert!(
            ask(&|q| q.stated_order = number(wrong))
                .unwrap_err()
                .contains("7920")
        );
    }
    assert!(
        ask(&|q| q.stated_order_bound = number(990))
            .unwrap_err()
            .contains("bound is false")
    );
    assert!(
        ask(&|q| q.stated_base = Some(vec![3, 4, 5]))
            .unwrap_err()
            .contains("base is false")
    );
}

#[test]
fn a_stopped_computation_leaves_the_group_usable() {
    let (group, query) = (testing::psl(3, 7).group(), &Query::default());
    for stage in ["random chain", "proof"] {
        let switch = Control::new();
        let control = switch.clone().with_progress(move |at| {
            if at.stage == stage {
                switch.cancel();
            }
        });
        assert_eq!(
            group.order(query, &control),
            Err(Error::Cancelled),
            "{stage}"
        );
        assert!(group.proven_order().is_none());
    }
    group.forget_chains();
    let starved = Control::new().with_memory_guard(|_| false);
    assert!(matches!(group.order(query, &starved), Err(Error::Limit(_))));
    assert_eq!(
        group.order(query, &Control::new()).unwrap().value,
        1_876_896u32.into()
    );
}

#[test]
fn a_forgotten_chain_is_rebuilt_from_the_order() {
    let (group, query, control) = (
        testing::psl(4, 3).group(),
        &Query::default(),
        &Control::new(),
    );
    let order = group.order(query, control).unwrap();
    group.forget_chains();
    assert_eq!(
        (group.memory_bytes(), group.proven_order()),
        (0, Some(order))
    );
    let answer = group.contains(group.generators(), query, control).unwrap();
    assert_eq!(answer.value, [true, true]);
    assert!(answer.evidence.methods.contains(&"known-order".into()));
}
