//! Every method must accept each level of a complete chain, and refuse each incomplete one.

use std::collections::BTreeMap;

use rand::Rng as _;
use rand::seq::SliceRandom;

use super::claim::{Claim, Stop, Verdict};
use super::*;
use crate::chain::Level;
use crate::perm::{Word, seeded};
use crate::testing::{self, Sample, menagerie};

type Method = fn(&Claim, &mut Rng) -> Verdict;

const METHODS: [(&str, Method); 5] = [
    ("schreier-generators", |claim, _| {
        schreier_generators::verify(claim)
    }),
    ("small-stabiliser", |claim, _| {
        let witnesses = small_stabiliser::Witnesses::within(1e8, claim)?;
        small_stabiliser::verify(claim, &witnesses.ok_or(Stop::Declined)?)
    }),
    ("ladder", ladder::verify),
    ("normal-subgroup", |claim, rng| {
        let whole_orbit = claim.level().tree().len() - 1;
        let product = normal_subgroup::verify(claim, whole_orbit, rng)?;
        claim.require_generators(|point| product.tree().to_root(point))
    }),
    ("planner", planner::verify),
];

/// Rounds of random groups; raise it through the environment for a longer hunt.
fn rounds() -> u64 {
    std::env::var("SCHREIER_TEST_ROUNDS").map_or(2, |text| text.parse().unwrap())
}

fn samples(rng: &mut Rng) -> Vec<Sample> {
    let variants = |whole: Sample| [whole.shuffled(rng), whole.random_subgroup(2, rng)];
    menagerie().into_iter().flat_map(variants).collect()
}

fn complete_chain(sample: &Sample, rng: &mut Rng) -> Chain {
    let mut prefix: Vec<u32> = (0..sample.degree() as u32).collect();
    prefix.shuffle(rng);
    prefix.truncate(rng.random_range(0..3));
    let (order, control) = (sample.order(), &Control::new());
    let chain = ProvenChain::with_order(
        sample.degree(),
        &sample.elements(),
        &prefix,
        &order,
        rng,
        control,
    );
    chain.unwrap().chain
}

/// The chain from `level` on, with the levels below replaced by the complete chain of `generators`.
fn with_stabiliser(chain: &Chain, level: usize, generators: &[Element]) -> Chain {
    let below = sims::build(chain.degree(), generators, &[], &Control::new()).unwrap();
    let levels = [&chain.levels()[level..=level], below.levels()].concat();
    Chain::from_levels(chain.degree(), levels)
}

/// Generators for subgroups of a level's stabiliser, large ones above all.
fn subgroups(chain: &Chain, level: usize, rng: &mut Rng) -> Vec<Vec<Element>> {
    let stabiliser = chain.below(level + 1);
    let evaluate = |word: Word| word.evaluate(chain.degree(), &Control::new()).unwrap();
    let mut random = |count: usize, power: usize| -> Vec<Element> {
        let words = (0..count).map(|_| stabiliser.random_word(rng).letters().repeat(power));
        words.map(|letters| evaluate(Word::of(letters))).collect()
    };
    let mut subgroups = vec![
        Vec::new(),
        random(1, 1),
        random(2, 1),
        random(6, 2),
        random(6, 3),
    ];
    let generators = stabiliser.generators();
    for dropped in 0..generators.len().min(4) {
        subgroups.push([&generators[..dropped], &generators[dropped + 1..]].concat());
    }
    let next = stabiliser.levels().get(1).map(Level::generators);
    subgroups.extend(next.map(<[_]>::to_vec));
    subgroups
}

/// Holds every method to the truth on the first level of `chain`, and counts the outcomes.
fn judge(
    chain: &Chain,
    whole: &Chain,
    name: &str,
    rng: &mut Rng,
    tally: &mut BTreeMap<String, u32>,
) {
    let control = &Control::new();
    let complete = chain.order() == whole.order();
    let base = whole.base();
    for (method, verify) in METHODS {
        let known_base = rng.random_bool(0.2).then_some(&base[..]);
        let claim = Claim::new(chain, 0, known_base, 2, control);
        let outcome = match verify(&claim, rng) {
            Ok(()) => {
                assert!(complete, "{method} accepted an incomplete chain of {name}");
                "accepts"
            }
            Err(Stop::Missing(element)) => {
                let point = chain.base()[0];
                assert_eq!(element.image(point), point, "{method} on {name}");
                assert!(
                    whole.contains(&element, control).unwrap(),
                    "{method} on {name}"
                );
                assert!(
                    !chain.below(1).contains(&element, control).unwrap(),
                    "{method} on {name}"
                );
                "refuses"
            }
            Err(Stop::Declined) => continue,
            Err(Stop::Failed(error)) => panic!("{method} on {name}: {error}"),
        };
        for used in claim.methods() {
            *tally.entry(format!("{used} {outcome}")).or_default() += 1;
        }
    }
}

#[test]
fn each_method_accepts_exactly_the_complete_levels() {
    let mut tally = BTreeMap::new();
    for round in 0..rounds() {
        let rng = &mut seeded(round);
        for sample in samples(rng) {
            let chain = complete_chain(&sample, rng);
            for level in 0..chain.levels().len().min(4) {
                let (whole, name) = (
                    chain.below(level),
                    format!("{} (round {round})", sample.name),
                );
                judge(&whole, &whole, &name, rng, &mut tally);
                for generators in subgroups(&chain, level, rng) {
                    judge(
                        &with_stabiliser(&chain, level, &generators),
                        &whole,
                        &name,
                        rng,
                        &mut tally,
                    );
                }
            }
        }
    }
    let methods = "schreier-generators small-stabiliser normal-subgroup normalising-generators \
                   sims-verification deduction";
    for method in methods.split(' ') {
        for outcome in ["accepts", "refuses"] {
            let count = tally.get(&format!("{method} {outcome}"));
            assert!(
                count >= Some(&5),
                "{method} hardly ever {outcome}: {tally:?}"
            );
        }
    }
}

#[test]
fn a_factor_that_shows_on_two_points_is_found() {
    let (rng, control) = (&mut seeded(7), &Control::new());
    let perfect = [
        testing::psl(2, 211),
        testing::psl(3, 11),
        testing::psl(2, 11).on_itself(false),
        testing::psl(2, 11).on_itself(true),
        testing::psl(2, 23).on_points(2, true),
        testing::special_linear(3, 5),
    ];
    for sample in perfect {
        // The group times C2, with the stabiliser of the group alone below.
        let (plain, hiding) = (
            sample.times(&testing::cyclic(2)),
            sample.beside(&testing::cyclic(2)),
        );
        let degree = plain.degree();
        let without = sims::build(
            degree,
            &plain.elements()[..sample.tables.len()],
            &[0],
            control,
        )
        .unwrap();
        let whole = sims::build(degree, &hiding.elements(), &[0], control).unwrap();
        assert_eq!(whole.order(), without.order() * 2u32);
        let chain = with_stabiliser(&whole, 0, without.below(1).generators());
        judge(&chain, &whole, &sample.name, rng, &mut BTreeMap::new());
        assert_eq!(
            prove(chain, None, rng, control).unwrap().order(),
            whole.order()
        );
    }
}

#[test]
fn proving_completes_a_chain_of_bare_generators() {
    let (rng, control) = (&mut seeded(8), &Control::new());
    for sample in samples(rng) {
        let bare = Chain::from_strong_generators(sample.degree(), &[], &sample.elements(), control);
        let proven = prove(bare.unwrap(), None, rng, control).unwrap();
        assert_eq!(proven.order(), sample.order(), "{}", sample.name);
    }
}

#[test]
fn a_chain_short_of_the_bound_is_not_proven_by_it() {
    let sample = testing::mathieu11();
    let chain = complete_chain(&sample, &mut seeded(9));
    let order = sample.order();
    let (proven, stated) = (Bound::Proven(&order, &[]), Bound::Stated(&order, "order"));
    assert!(ProvenChain::reaching(&with_stabiliser(&chain, 0, &[]), proven).is_none());
    let premise = |bound| ProvenChain::reaching(&chain, bound).map(|c| c.below(1).rests_on());
    assert_eq!(premise(proven), Some(None));
    assert_eq!(premise(stated), Some(Some("order")));
}
