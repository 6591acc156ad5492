//! Each method alone, and each kind of ladder step alone, against chains that are nearly complete.
//! The judge is the deterministic Schreier-Sims algorithm.
//!
//! The module hangs under `ladder`, so that it can force a step that the ladder would not choose.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::Rng as _;
use rand::seq::IndexedRandom;

use super::{CosetStep, joined, normalising};
use crate::chain::{Chain, Level};
use crate::construct::sims;
use crate::orbit::{Orbits, Tree};
use crate::perm::{Element, Rng, Word, seeded};
use crate::proof::claim::{Claim, Stop, Verdict};
use crate::proof::small_stabiliser::{self, Witnesses};
use crate::proof::{normal_subgroup, planner, prove, schreier_generators};
use crate::testing::{self, Sample, affine_line, cyclic, dihedral, psl, symmetric};
use crate::{Algorithm, Certainty, Control, Error, Query};

type Method = fn(&Claim, &mut Rng) -> Verdict;

const METHODS: [(&str, Method); 4] = [
    ("schreier-generators", |claim, _| {
        schreier_generators::verify(claim)
    }),
    ("small-stabiliser", |claim, _| {
        let witnesses = Witnesses::within(3e6, claim)?;
        small_stabiliser::verify(claim, &witnesses.ok_or(Stop::Declined)?)
    }),
    ("ladder", super::verify),
    ("planner", planner::verify),
];

/// Seeds for a test; `SCHREIER_TEST_ROUNDS` multiplies them for a longer hunt.
pub(super) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SCHREIER_TEST_ROUNDS").map_or(1, |text| text.parse().unwrap())
}

pub(super) fn complete(degree: usize, generators: &[Element], prefix: &[u32]) -> Chain {
    sims::build(degree, generators, prefix, &Control::new()).unwrap()
}

/// A random element, often raised to a power so that it generates little.
pub(super) fn random_element(chain: &Chain, rng: &mut Rng) -> Element {
    let power = *[1, 1, 1, 2, 3, 4, 6].choose(rng).unwrap();
    let word = Word::of(chain.random_word(rng).letters().repeat(power));
    word.evaluate(chain.degree(), &Control::new()).unwrap()
}

/// Grows by up to `tries` random elements, and is proper unless the group is trivial.
fn proper_subgroup(group: &Chain, tries: usize, rng: &mut Rng) -> Chain {
    let mut subgroup = complete(group.degree(), &[], &[]);
    for _ in 0..tries {
        let generators = [subgroup.generators(), &[random_element(group, rng)]].concat();
        let larger = complete(group.degree(), &generators, &[]);
        if subgroup.order() < larger.order() && larger.order() < group.order() {
            subgroup = larger;
        }
    }
    subgroup
}

/// The action on the right cosets of `subgroup`, each named by its least base images.
fn on_cosets(sample: &Sample, subgroup: &Chain) -> Sample {
    let least = |mut images: Vec<u32>| {
        for tree in subgroup.levels().iter().map(Level::tree) {
            let best = tree.points().iter().min_by_key(|&&p| images[p as usize]);
            let mut points: Vec<u32> = (0..images.len() as u32).collect();
            tree.transversal(*best.unwrap()).apply(&mut points);
            images = points.iter().map(|&p| images[p as usize]).collect();
        }
        images
    };
    let name = format!("{} over order {}", sample.name, subgroup.order());
    let start = least((0..sample.degree() as u32).collect());
    testing::action(name, start, sample.tables.len(), |which, coset| {
        let table = &sample.tables[which];
        least(coset.iter().map(|&p| table[p as usize]).collect())
    })
}

fn with_fixed_points(sample: &Sample, degree: usize) -> Sample {
    let mut longer = sample.clone();
    for table in &mut longer.tables {
        table.extend(table.len() as u32..degree as u32);
    }
    longer
}

/// A group on the cosets of a random subgroup, with point 0 for the subgroup itself. Further orbits
/// may show a factor that the cosets hide.
fn random_action(rng: &mut Rng) -> Sample {
    let mut sample = match rng.random_range(0..12) {
        0 => symmetric(rng.random_range(4..8)),
        1 => psl(2, *[7, 11, 13].choose(rng).unwrap()),
        2 => cyclic(2).wreath(&symmetric(rng.random_range(3..6))),
        3 => dihedral(4).wreath(&cyclic(rng.random_range(2..4))),
        4 => symmetric(3).wreath(&symmetric(3)),
        5 => affine_line(*[13, 25, 27, 37].choose(rng).unwrap(), 2),
        6 => testing::affine_special_linear(2, *[3, 5].choose(rng).unwrap()),
        7 => testing::special_linear(2, *[5, 7].choose(rng).unwrap()),
        8 => symmetric(4).times(&affine_line(5, 2)),
        9 => psl(2, 5).times(&psl(2, 5)),
        10 => affine_line(16, 3).times(&cyclic(rng.random_range(2..21))),
        _ => testing::affine_special_linear(3, 2),
    };
    if rng.random() {
        sample = sample.random_subgroup(rng.random_range(2..5), rng);
    }
    let group = complete(sample.degree(), &sample.elements(), &[]);
    let subgroup = proper_subgroup(&group, rng.random_range(0..5), rng);
    if group.order() > subgroup.order() * 200u32 || group.order() == subgroup.order() {
        return random_action(rng);
    }
    let cosets = on_cosets(&sample, &subgroup);
    let twist = cyclic(rng.random_range(2..4)).random_subgroup(sample.tables.len(), rng);
    let action = match rng.random_range(0..8) {
        0 | 1 => cosets,
        2 => cosets.beside(&sample),
        3 => cosets.times(&cyclic(2)),
        4 => cosets.times(&cyclic(17)),
        _ => cosets.beside(&twist),
    };
    // Deduction is only tried above degree 100.
    with_fixed_points(&action, rng.random_range(0..2) * 101)
}

/// The complete chain of a random action, and a proven subgroup of its first stabiliser.
pub(super) fn random_claim(rng: &mut Rng) -> (String, Chain, Chain) {
    let sample = random_action(rng);
    let whole = complete(sample.degree(), &sample.elements(), &[0]);
    let below = match rng.random_range(0..6) {
        0 => whole.below(1),
        1 => proper_subgroup(&whole.below(1), 1, rng),
        _ => proper_subgroup(&whole.below(1), 8, rng),
    };
    (sample.name, whole, below)
}

pub(super) fn stacked(top: &Level, below: &Chain) -> Chain {
    let levels = [std::slice::from_ref(top), below.levels()].concat();
    Chain::from_levels(below.degree(), levels)
}

/// Holds verdicts to the truth, and counts them by method.
#[derive(Default)]
pub(super) struct Judge(BTreeMap<(&'static str, bool), u32>);

impl Judge {
    /// `whole` is the complete chain of the first level's group, from the same point.
    pub(super) fn hear(
        &mut self,
        method: &'static str,
        verdict: Verdict,
        chains: [&Chain; 2],
        case: &str,
    ) {
        let ([chain, whole], control) = (chains, &Control::new());
        match &verdict {
            Ok(()) => assert_eq!(chain.order(), whole.order(), "{method} accepted {case}"),
            Err(Stop::Missing(element)) => {
                let holds = |of: &Chain| of.below(1).contains(element, control).unwrap();
                assert!(holds(whole) && !holds(chain), "{method} refused {case}");
            }
            Err(Stop::Declined) => return,
            Err(Stop::Failed(error)) => panic!("{method} failed on {case}: {error}"),
        }
        *self.0.entry((method, verdict.is_ok())).or_default() += 1;
    }

    fn hear_all(&mut self, chains: [&Chain; 2], case: &str, rng: &mut Rng) {
        let (control, base) = (&Control::new(), chains[1].base());
        for (method, verify) in METHODS {
            let known_base = rng.random_bool(0.2).then_some(&base[..]);
            let claim = Claim::new(chains[0], 0, known_base, 2, control);
            // A method that runs out of budget must decline, not accept.
            let budget = *[f64::INFINITY, f64::INFINITY, 1e3, 3e4]
                .choose(rng)
                .unwrap();
            let verdict = claim.attempt(budget, || verify(&claim, rng));
            let verdict = verdict.and_then(|ended| ended.ok_or(Stop::Declined));
            self.hear(method, verdict, chains, case);
        }
    }

    pub(super) fn expect_both_verdicts(&self, methods: &[&'static str]) {
        for key in methods.iter().flat_map(|&m| [(m, true), (m, false)]) {
            assert!(self.0.get(&key) >= Some(&20), "few {key:?}: {:?}", self.0);
        }
    }
}

#[test]
fn each_method_tells_a_stabiliser_from_its_large_subgroups() {
    let mut judge = Judge::default();
    for seed in seeds(1500) {
        let rng = &mut seeded(seed);
        let (name, whole, below) = random_claim(rng);
        let chain = stacked(&whole.levels()[0], &below);
        judge.hear_all([&chain, &whole], &format!("{name}, seed {seed}"), rng);
    }
    judge.expect_both_verdicts(&METHODS.map(|(name, _)| name));
}

/// The ladder takes the shortest steps, so a later check often covers for an earlier one. Here any
/// element is a step, and each step must be right by itself.
#[test]
fn each_step_is_accepted_only_if_it_adds_nothing_to_the_stabiliser() {
    let (mut judge, control) = (Judge::default(), &Control::new());
    for seed in seeds(3000) {
        let rng = &mut seeded(seed);
        let (name, whole, below) = random_claim(rng);
        let case = &format!("{name}, seed {seed}");
        let mut rung = Level::with_tree(below.generators().to_vec(), Tree::trivial(0));
        for _ in 0..12 {
            let step = &random_element(&whole, rng);
            if rung.tree().contains(step.image(0)) {
                continue;
            }
            let Ok(larger) = joined(&Claim::new(&whole, 0, None, 0, control), &rung, step) else {
                panic!("nothing limits a step");
            };
            let chain = stacked(&larger, &below);
            let truth = complete(whole.degree(), larger.generators(), &[0]);
            let (claim, chains) = (&Claim::new(&chain, 0, None, 0, control), [&chain, &truth]);
            if normalising::seems_to_apply(&rung, &step.into()) {
                let verdict = normalising::verify(claim, &rung, step);
                judge.hear("normalising", verdict, chains, case);
            }
            let points = larger.tree().points().iter().copied();
            let suborbits = Orbits::through(whole.degree(), below.generators(), points);
            let cosets = CosetStep::new(claim, &rung, step, &suborbits, rng);
            let verdict = cosets.and_then(|cosets| cosets.verify(rng));
            let deduced = claim.methods().contains("deduction");
            let method = if deduced { "deduction" } else { "cosets" };
            judge.hear(method, verdict, chains, case);
            if chain.order() == truth.order() && rng.random() {
                rung = larger;
            }
        }
    }
    judge.expect_both_verdicts(&["normalising", "cosets", "deduction"]);
}

/// In A4, about one search in a thousand ends at a subgroup of order 2, which is not normal.
#[test]
fn a_normal_subgroup_gives_a_true_rung() {
    let (mut judge, control) = (Judge::default(), &Control::new());
    let a4 = complete(4, &psl(2, 3).elements(), &[0]);
    for seed in seeds(10_000) {
        let rng = &mut seeded(seed);
        let (name, whole, below) = match seed % 10 {
            0 => random_claim(rng),
            _ => ("A4".into(), a4.clone(), a4.below(1)),
        };
        let chain = stacked(&whole.levels()[0], &below);
        let case = &format!("{name}, seed {seed}");
        match normal_subgroup::verify(&Claim::new(&chain, 0, None, 2, control), 1, rng) {
            Ok(rung) => {
                let truth = complete(whole.degree(), rung.generators(), &[0]);
                judge.hear("normal", Ok(()), [&stacked(&rung, &below), &truth], case);
            }
            Err(stop) => judge.hear("normal", Err(stop), [&chain, &whole], case),
        }
    }
    judge.expect_both_verdicts(&["normal"]);
}

/// One long cycle and many transpositions, in one generator. If the length is odd, a single Schreier
/// generator is not trivial: that of the edge farthest from the root, whose rows are not stored.
#[test]
fn the_small_stabiliser_method_reaches_the_last_edge() {
    let control = &Control::new();
    for length in [4200, 4201] {
        let swaps = (0..8400).map(|point| length + (point ^ 1));
        let generators = vec![Element::from_table(
            (1..length).chain([0]).chain(swaps).collect(),
        )];
        let tree = Tree::breadth_first(0, generators.clone(), control).unwrap();
        let chain = Chain::from_levels(
            generators[0].degree(),
            vec![Level::with_tree(generators, tree)],
        );
        let claim = &Claim::new(&chain, 0, None, 0, control);
        let witnesses = Witnesses::within(f64::MAX, claim).ok().flatten().unwrap();
        let verdict = small_stabiliser::verify(claim, &witnesses);
        assert_eq!(verdict.is_ok(), length % 2 == 0);
    }
}

/// Cores share the points of a check, so the two points are put in each share.
#[test]
fn a_check_sees_two_points_anywhere() {
    let (mut judge, rng) = (Judge::default(), &mut seeded(0));
    for place in [3, 4094, 4096, 8998] {
        let sample = with_fixed_points(&cyclic(3), place).beside(&cyclic(2));
        let whole = complete(9000, &with_fixed_points(&sample, 9000).elements(), &[0]);
        let chain = Chain::from_levels(9000, whole.levels()[..1].to_vec());
        assert_eq!(whole.order(), 6u32.into());
        judge.hear_all([&chain, &whole], &format!("points at {place}"), rng);
    }
}

/// Levels above the damaged one are tried side by side with it, on a false assumption.
#[test]
fn a_proof_mends_a_chain_that_is_damaged_at_any_depth() {
    let control = &Control::new();
    for seed in seeds(200) {
        let rng = &mut seeded(seed);
        let sample = with_fixed_points(&random_action(rng), rng.random_range(0..2) * 1000);
        let prefix = [rng.random_range(0..sample.degree() as u32)];
        let whole = complete(sample.degree(), &sample.elements(), &prefix);
        let mut levels = whole.levels().to_vec();
        for _ in 0..2 {
            let depth = rng.random_range(1..=levels.len());
            let rest = levels.split_off(depth);
            let rest = complete(
                whole.degree(),
                rest.first().map_or(&[], Level::generators),
                &[],
            );
            levels.extend_from_slice(proper_subgroup(&rest, 4, rng).levels());
        }
        let (chain, base) = (Chain::from_levels(whole.degree(), levels), whole.base());
        let known_base = rng.random_bool(0.2).then_some(&base[..]);
        let proven = prove(chain, known_base, rng, control).unwrap();
        assert_eq!(proven.order(), whole.order(), "seed {seed}");
    }
}

/// The first level holds at once, while another core is still busy refuting the second.
#[test]
fn a_level_does_not_count_before_those_below_it() {
    let (control, sample) = (&Control::new(), cyclic(50_001).beside(&cyclic(2)));
    let generators = with_fixed_points(&sample, 50_004).elements();
    let chain = Chain::from_strong_generators(50_004, &[50_003, 0], &generators, control).unwrap();
    for seed in seeds(20) {
        let proven = prove(chain.clone(), None, &mut seeded(seed), control).unwrap();
        assert_eq!(proven.order(), 100_002u32.into());
    }
}

/// With no error bound, some random chains stay incomplete.
fn careless(seed: u64) -> Query {
    Query {
        certainty: Certainty::Probable,
        error_bits: 0,
        seed,
        ..Query::default()
    }
}

#[test]
fn neither_a_wrong_guess_nor_a_false_statement_reaches_a_later_answer() {
    let (control, plain) = (&Control::new(), &Query::default());
    let sample = psl(2, 31).times(&cyclic(2)).times(&cyclic(2));
    let (order, mut wrong_guesses) = (sample.order(), 0);
    for seed in seeds(150) {
        let guess = sample.group();
        let guess = guess.chain(Algorithm::Random, &[], &careless(seed), control);
        let guess = guess.unwrap();
        if guess.order() == order {
            continue;
        }
        wrong_guesses += 1;
        for (statement, algorithm) in
            (0..4).flat_map(|s| [(s, Algorithm::Auto), (s, Algorithm::Random)])
        {
            let (group, mut query) = (sample.group(), careless(seed));
            match statement {
                0 => query.stated_order = Some(guess.order()),
                1 => query.stated_order_bound = Some(guess.order()),
                2 => (query.stated_base, query.certainty) = (Some(guess.base()), Certainty::Proven),
                _ => {}
            }
            if let Ok(chain) = group.chain(algorithm, &[5, 33], &query, control) {
                let evidence = chain.evidence();
                let is_certain = evidence.proven && evidence.rests_on.is_empty();
                assert!(!is_certain || chain.order() == order, "seed {seed}");
                assert_eq!(group.proven_order().is_some(), is_certain, "seed {seed}");
            }
            let answer = group.order(plain, control).unwrap();
            assert!(answer.evidence.proven && answer.evidence.rests_on.is_empty());
            assert_eq!(answer.value, order, "seed {seed}");
        }
    }
    assert!(wrong_guesses >= 3, "only {wrong_guesses} wrong guesses");
}

/// Each request for memory in turn is refused, or cancels the proof of an incomplete chain.
#[test]
fn an_interrupted_proof_fails_or_is_right() {
    let sample = psl(2, 211).beside(&cyclic(2));
    let whole = complete(sample.degree(), &sample.elements(), &[0]);
    let below = proper_subgroup(&whole.below(1), 8, &mut seeded(1));
    let chain = stacked(&whole.levels()[0], &below);
    for cancels in [false, true] {
        for allowed in 0.. {
            let (asked, switch) = (Arc::new(AtomicUsize::new(0)), Control::new());
            let count = Arc::clone(&asked);
            let control = switch.clone().with_memory_guard(move |_| {
                let is_time = count.fetch_add(1, Ordering::Relaxed) == allowed;
                if is_time && cancels {
                    switch.cancel();
                }
                cancels || !is_time
            });
            match prove(chain.clone(), None, &mut seeded(2), &control) {
                Ok(proven) => assert_eq!(proven.order(), whole.order()),
                Err(error) => assert!(matches!(error, Error::Cancelled | Error::Limit(_))),
            }
            if asked.load(Ordering::Relaxed) <= allowed {
                assert!(allowed > 10, "the proof hardly asked for memory");
                break;
            }
        }
    }
}
